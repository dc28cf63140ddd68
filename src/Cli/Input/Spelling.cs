namespace RationalPure.Cli;

/// <summary>Guesses what a mistyped name was meant to be.</summary>
internal static class Spelling
{
    /// <summary>The name that the fewest edits reach, if they are few beside its length, or one that the text starts.</summary>
    public static string? Nearest(string text, IEnumerable<string> names)
    {
        string typed = text[..Math.Min(text.Length, 40)].ToUpperInvariant();
        return names
            .Select(name => (Name: name, Edits: Distance(typed, name.ToUpperInvariant())))
            .Where(pair =>
                pair.Edits <= Math.Max(1, typed.TrimStart('-').Length / 3)
                || (typed.Length > 4 && pair.Name.StartsWith(text, StringComparison.Ordinal))
            )
            .OrderBy(pair => pair.Edits)
            .Select(pair => pair.Name)
            .FirstOrDefault();
    }

    /// <summary>Damerau and Levenshtein's: insertions, deletions, changes, and swaps of neighbours.</summary>
    private static int Distance(string from, string to)
    {
        int[][] edits =
        [
            .. Enumerable.Range(0, from.Length + 1).Select(i => Enumerable.Range(i, to.Length + 1).ToArray()),
        ];
        for (int i = 1; i <= from.Length; i++)
        {
            for (int j = 1; j <= to.Length; j++)
            {
                bool isSwap =
                    i > 1 && j > 1 && from[i - 1] != to[j - 1] && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1];
                int change = isSwap
                    ? edits[i - 2][j - 2] + 1
                    : edits[i - 1][j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1);
                edits[i][j] = Math.Min(change, Math.Min(edits[i - 1][j], edits[i][j - 1]) + 1);
            }
        }

        return edits[^1][^1];
    }
}
