using RationalPure.Core;

namespace RationalPure.Operators.Analysis;

/// <summary>What the caller says of a matrix, and allows for it.</summary>
internal sealed record AnalysisSettings
{
    /// <summary>M, or null for the identity.</summary>
    public SymmetricOperator? Mass { get; init; }

    /// <summary>The caller's solver; null for the automatic choice.</summary>
    public IShiftedSolver? Solver { get; init; }

    /// <summary>An interval that the caller says holds the spectrum.</summary>
    public Interval? Spectrum { get; init; }

    /// <summary>Vectors that the caller says are null.</summary>
    public IReadOnlyList<IReadOnlyList<double>> NullVectors { get; init; } = [];

    public bool DropsNullSpace { get; init; }

    public bool AllowsIndefinite { get; init; }

    /// <summary>Whether the function is a ready fit, which holds only on its interval: no row is then left out, and no shift added.</summary>
    public bool IsForReadyFit { get; init; }

    public bool MentionsNullSpace => DropsNullSpace || NullVectors.Count > 0;
}
