namespace RationalPure.Core.Greedy;

/// <summary>The atoms that WCGA may take: those with |g(z*)| ≥ t·sup |g(z*)| at a point z* of largest error.</summary>
internal static class WeakCandidates
{
    private const int Bisections = 50;

    /// <summary>
    /// <paramref name="divisions"/> + 1 such parameters, ending with the one that attains the supremum.
    /// </summary>
    public static IEnumerable<double> At(Problem problem, double z, double weakness, int divisions)
    {
        var range = problem.GreedyRange;
        if (problem.Dictionary.IsPoles)
        {
            // z − (z − right)/t, written so that a tiny right end survives beside z.
            double left = Math.Max(range.Lower, range.Upper / weakness - z * (1 / weakness - 1));
            return Divide(left, range.Upper, divisions).Select(range.Clamp);
        }

        var scale = new ParameterScale(problem);
        int last = scale.ScanPoints;
        double[] sizes = [.. Enumerable.Range(0, last + 1).Select(i => SizeAt((double)i / last))];
        int top = Array.IndexOf(sizes, sizes.Max());
        double peak = Summit(Math.Max(top - 1.0, 0) / last, (double)top / last, Math.Min(top + 1.0, last) / last),
            least = weakness * SizeAt(peak);
        double below = Edge(-1),
            above = Edge(1);
        return Divide(peak - below >= above - peak ? below : above, peak, divisions)
            .Where(position => SizeAt(position) >= least)
            .Select(scale.At);

        double SizeAt(double position) => Math.Abs(problem.Dictionary.EvaluateFinite(scale.At(position), z));

        double Summit(double left, double middle, double right)
        {
            for (int step = 0; step < 2 * Bisections; step++)
            {
                double third = (right - left) / 3;
                (left, right) =
                    SizeAt(left + third) < SizeAt(right - third) ? (left + third, right) : (left, right - third);
            }

            return SizeAt(left) > SizeAt(middle) ? left : middle;
        }

        // Walks from the peak to where the inequality ends.
        double Edge(int direction)
        {
            int index = top + direction;
            while (index >= 0 && index <= last && sizes[index] >= least)
            {
                index += direction;
            }

            double inside = index == top + direction ? peak : (double)(index - direction) / last,
                outside = Math.Clamp((double)index / last, 0, 1);
            for (int step = 0; step < Bisections; step++)
            {
                double middle = (inside + outside) / 2;
                (inside, outside) = SizeAt(middle) >= least ? (middle, outside) : (inside, middle);
            }

            return inside;
        }
    }

    private static IEnumerable<double> Divide(double from, double to, int divisions) =>
        from == to
            ? [to]
            : Enumerable.Range(0, divisions + 1).Select(i => i == divisions ? to : from + (to - from) * i / divisions);
}
