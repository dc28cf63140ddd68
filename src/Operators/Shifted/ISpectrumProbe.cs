namespace RationalPure.Operators.Shifted;

/// <summary>The outcome of testing a lower bound on a spectrum.</summary>
internal enum Verdict
{
    Proved,
    Refuted,
    Undecided,
}

/// <summary>A solver's conjugate gradients, as <see cref="LeastEigenvalue"/> needs them. It serves one thread.</summary>
internal interface ISpectrumProbe : IDisposable
{
    /// <summary>About the chance that a proved bound is wrong.</summary>
    const double Chance = 1e-5;

    /// <summary>
    /// The chance that a uniform random vector has a given projection below t is at most this times t, by Ball's theorem
    /// on the slices of a cube.
    /// </summary>
    const double Density = 1.42;

    /// <summary>The most steps that are worth taking.</summary>
    int Patience { get; }

    /// <summary>Replaces a load by about A⁻¹ times it, or by a direction p with p·A·p ≤ 0. Returns the steps taken.</summary>
    int Invert(double[] vector, double reduction, SolveMonitor monitor);

    /// <summary>Tests whether A − bound·M is positive definite. If not, it writes a vector that shows so.</summary>
    Verdict Test(double bound, double[] refutation, SolveMonitor monitor);
}
