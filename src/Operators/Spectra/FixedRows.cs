using RationalPure.Operators.Pencils;

namespace RationalPure.Operators.Spectra;

/// <summary>
/// Unknowns that a finite-element code has fixed by a huge diagonal entry, or by almost no mass. Each is an eigenvector
/// of its own, far above the rest of the spectrum.
/// </summary>
/// <param name="Free">The other rows.</param>
/// <param name="Fixed">These.</param>
/// <param name="Eigenvalues">Their eigenvalues, if the mass matrix links them to no other row.</param>
/// <param name="Coupling">The most that a row's links are of its diagonal, which is the error of leaving them out.</param>
/// <param name="HasMassLinks">Whether the mass matrix does link them.</param>
internal sealed record FixedRows(int[] Free, int[] Fixed, double[] Eigenvalues, double Coupling, bool HasMassLinks)
{
    // Nearer eigenvalues than this are better kept in, since leaving them out would cost digits.
    private const double Gap = 1e12;
    private const double GapWithoutLinks = 1e8;

    public void CopyFreeRows(double[] all, double[] free)
    {
        for (int k = 0; k < Free.Length; k++)
        {
            free[k] = all[Free[k]];
        }
    }

    public void AddOnFreeRows(double factor, double[] free, double[] all)
    {
        for (int k = 0; k < Free.Length; k++)
        {
            all[Free[k]] += factor * free[k];
        }
    }

    public static FixedRows? Find(Pencil pencil)
    {
        if (!pencil.IsStored)
        {
            return null;
        }

        var (diagonal, radius, _) = ((CsrMatrix)pencil.Matrix).Sums;
        var masses = (pencil.Mass.Operator as CsrMatrix)?.Sums;
        double rest = 0;
        List<int> isolated = [];
        for (int row = 0; row < diagonal.Length; row++)
        {
            if (radius[row] * GapWithoutLinks < diagonal[row])
            {
                isolated.Add(row);
            }
            else
            {
                rest = double.MaxNative(rest, Ratio(row));
            }
        }

        // An isolated row joins the rest if it is not far above them, and so raises the bar for the next.
        isolated.Sort((first, second) => Ratio(first).CompareTo(Ratio(second)));
        int kept = 0;
        while (kept < isolated.Count && !IsFarAbove(isolated[kept]))
        {
            rest = Math.Max(rest, Ratio(isolated[kept]));
            kept++;
        }

        int[] rows = [.. isolated.Skip(kept)];
        return rows.Length == 0
            ? null
            : new(
                [.. Enumerable.Range(0, diagonal.Length).Except(rows)],
                rows,
                Array.ConvertAll(rows, Ratio),
                rows.Max(row => radius[row] / diagonal[row] + (masses?.Radius[row] > 0 ? rest / Ratio(row) : 0)),
                rows.Any(row => masses?.Radius[row] > 0)
            );

        double Ratio(int row) => diagonal[row] / (masses?.Diagonal[row] ?? 1);

        bool IsFarAbove(int row) => rest > 0 && Ratio(row) > rest * GapFor(row);

        double GapFor(int row) => radius[row] > 0 || masses?.Radius[row] > 0 ? Gap : GapWithoutLinks;
    }
}
