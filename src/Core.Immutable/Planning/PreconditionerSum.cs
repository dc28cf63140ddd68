namespace RationalPure.Core.Planning;

/// <summary>A fit as Σ weight/(z + shift), which a preconditioner applies with an inexact inverse for each term.</summary>
/// <param name="Shifts">The shifts, increasing.</param>
/// <param name="Weights">The weight of each.</param>
/// <param name="Cancellation">The greatest Σ|term| / Σ term over the spectrum; infinite if the sum is not positive somewhere.</param>
internal sealed record PreconditionerSum(double[] Shifts, double[] Weights, double Cancellation)
{
    public const int MostCycles = 200;

    // The constant term becomes a pole so far above the spectrum that the sum changes by one part in this many. It then needs no solve with M.
    private const double FarPole = 1000;

    // A constant below this share of the fit at the top of the spectrum is not worth that pole.
    private const double NegligibleShare = 1e-9;

    // The share of the sum by which inexact inverses may move the preconditioner, where terms cancel.
    private const double Slack = 0.3;

    /// <summary>Whether terms cancel, so that the inverses must be accurate for the sum to stay definite.</summary>
    public bool HasNegativeWeight => Array.Exists(Weights, weight => weight < 0);

    public static PreconditionerSum Of(Expansion fit, Interval spectrum)
    {
        double constantShare = Math.Abs(fit.Constant / fit.Evaluate(spectrum.Upper));
        bool hasConstant = constantShare > NegligibleShare;
        double far = FarPole * Math.Max(1, constantShare) * spectrum.Upper;
        var terms = fit
            .Parameters.Zip(fit.Coefficients, (pole, residue) => (Shift: 0 - pole, Weight: residue))
            .Append((Shift: far, Weight: hasConstant ? far * fit.Constant : 0))
            .Where(term => term.Weight != 0)
            .OrderBy(term => term.Shift)
            .ToArray();
        return new(
            Array.ConvertAll(terms, term => term.Shift),
            Array.ConvertAll(terms, term => term.Weight),
            spectrum.Graded(steps: 2000, power: 12).Max(CancellationAt)
        );

        double CancellationAt(double z)
        {
            double sum = terms.Sum(term => term.Weight / (z + term.Shift));
            return sum > 0
                ? terms.Sum(term => Math.Abs(term.Weight) / (z + term.Shift)) / sum
                : double.PositiveInfinity;
        }
    }

    /// <summary>The cycles that keep it definite, if each leaves this share of an inverse's error; null if too many.</summary>
    public int? CyclesFor(double contraction)
    {
        double needed = Math.Ceiling(Math.Log(Slack / Cancellation) / Math.Log(contraction));
        needed = HasNegativeWeight ? needed : 1;
        return contraction < 1 && needed <= MostCycles ? Math.Max(1, (int)needed) : null;
    }
}
