namespace RationalPure.Operators;

/// <summary>Σ weight·(A + shift·M)⁻¹ with each inverse replaced by a fixed number of cycles: linear and symmetric.</summary>
internal interface IFixedCycles
{
    int Cycles { get; }

    /// <summary>A bound on the share of the error that one cycle leaves, for any of the shifts.</summary>
    double Contraction(SolveMonitor monitor);

    /// <summary>Overwrites <paramref name="result"/>, which may be the load itself.</summary>
    void Apply(double[] load, double[] result);

    /// <summary>The same, but linear to double precision even where <see cref="Apply"/> saves time by single.</summary>
    void ApplyInDouble(double[] load, double[] result) => Apply(load, result);
}
