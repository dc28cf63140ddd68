namespace RationalPure.Operators.Krylov;

/// <summary>Why reducing the residual of a random load rules out eigenvalues: such a load has a part along each eigenvector.</summary>
internal static class RandomLoad
{
    /// <summary>About the chance that a bound which was shown that way is wrong.</summary>
    public const double Chance = 1e-5;

    /// <summary>
    /// The chance that a uniform random vector has a given projection below t is at most this times t, by Ball's theorem
    /// on the slices of a cube.
    /// </summary>
    public const double Density = 1.42;
}
