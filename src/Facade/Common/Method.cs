namespace RationalPure;

/// <summary>The algorithm that chooses the atoms and their coefficients.</summary>
public enum Method
{
    /// <summary>Adds an atom and moves all of them: near the best that the dictionary can do. The default.</summary>
    Refined,

    /// <summary>OGA's atoms with the best uniform coefficients.</summary>
    ImprovedOga,

    /// <summary>The orthogonal greedy algorithm, which minimises the L² error.</summary>
    Oga,

    /// <summary>The weak Chebyshev greedy algorithm.</summary>
    Wcga,
}
