namespace RationalPure.Import;

/// <summary>The sizes past which any file is refused.</summary>
internal static class Limits
{
    /// <summary>The most rows of a table or a matrix, and the most entries of a vector.</summary>
    public const int Rows = 50_000_000;

    /// <summary>The most entries of a matrix.</summary>
    public const int Entries = 500_000_000;
}
