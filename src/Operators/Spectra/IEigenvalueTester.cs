namespace RationalPure.Operators.Spectra;

/// <summary>The outcome of testing a lower bound on a spectrum.</summary>
internal enum Verdict
{
    Proved,
    Refuted,
    Undecided,
}

/// <summary>A solver's conjugate gradients, as <see cref="LeastEigenvalue"/> needs them. It serves one thread.</summary>
internal interface IEigenvalueTester : IDisposable
{
    /// <summary>The most steps that one solve may take.</summary>
    int IterationLimit { get; }

    /// <summary>Replaces a load by about A⁻¹ times it, or by a direction p with p·A·p ≤ 0. Returns the steps taken.</summary>
    int Invert(double[] vector, double reduction, SolveMonitor monitor);

    /// <summary>Tests whether A − bound·M is positive definite. If not, it writes a vector that shows so.</summary>
    Verdict Test(double bound, double[] refutation, SolveMonitor monitor);
}
