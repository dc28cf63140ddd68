namespace RationalPure.Core.Refinement;

/// <summary>A least-squares error as a function of the atoms' positions alone: what a descent needs.</summary>
internal interface IProjection
{
    AtomSpace Space { get; }

    /// <summary>The root-mean-square error that the linear model cannot remove by any move.</summary>
    double Floor { get; }

    /// <summary>Fits the coefficients for these positions, and returns the root-mean-square error.</summary>
    double Fit(double[] positions, Linearisation kind);

    /// <summary>The linear model around the last fit.</summary>
    StepModel Linearise(double[] positions);

    void Move(double[] positions, ReadOnlySpan<double> move, ReadOnlySpan<bool> isFree);
}
