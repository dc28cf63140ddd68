namespace RationalPure.Core.Measuring;

/// <summary>Picks peaks of alternating sign: the reference of a Remez step, and the proof of a lower bound.</summary>
internal static class Alternation
{
    /// <summary>
    /// The <paramref name="count"/> alternating peaks whose least height is greatest, or null if there are fewer.
    /// </summary>
    public static Node[]? Select(ReadOnlySpan<Node> peaks, int count)
    {
        if (peaks.Length < count)
        {
            return null;
        }

        var chain = new List<Node>(peaks.Length);
        foreach (var peak in peaks)
        {
            if (chain.Count == 0 || chain[^1].Error > 0 != peak.Error > 0)
            {
                chain.Add(peak);
            }
            else if (Math.Abs(peak.Error) > Height(chain.Count - 1))
            {
                chain[^1] = peak;
            }
        }

        while (chain.Count > count)
        {
            int last = chain.Count - 1,
                lowest = Height(0) <= Height(last) ? 0 : last;
            for (int i = 1; i < last && chain.Count > count + 1; i++)
            {
                lowest = Height(i) < Height(lowest) ? i : lowest;
            }

            // An inner peak leaves with the lower of its neighbours, which would otherwise meet with one sign.
            bool inner = lowest > 0 && lowest < last;
            chain.RemoveRange(inner && Height(lowest - 1) < Height(lowest + 1) ? lowest - 1 : lowest, inner ? 2 : 1);
        }

        return chain.Count == count ? [.. chain] : null;

        double Height(int index) => Math.Abs(chain[index].Error);
    }
}
