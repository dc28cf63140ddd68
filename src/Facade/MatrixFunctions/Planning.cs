using RationalPure.Core;
using RationalPure.Core.Numerics;
using RationalPure.Operators;
using RationalPure.Operators.Shifted;

namespace RationalPure;

/// <summary>Makes plans for some functions of one pencil, from as little knowledge of its spectrum as will do.</summary>
internal sealed class Planning
{
    // If f grows this much between the Ritz values and the bounds beyond them, closer bounds are worth their cost.
    private const double WastedGrowth = 100;

    private readonly Func<double, double>[] functions;
    private readonly FitResult? ready;
    private readonly MatrixFunctionOptions options;

    public Planning(
        Func<double, double>[] functions,
        FitResult? ready,
        Pencil whole,
        MatrixFunctionOptions options,
        Watch watch
    )
    {
        (this.functions, this.ready, this.options) = (functions, ready, options);
        FixedRows = ready is null && options.NullSpace.Count == 0 ? FixedRows.Find(whole) : null;
        Pencil = FixedRows is null
            ? whole
            : new(
                whole.Matrix.ToCsr().Select(FixedRows.Free, watch.Cancellation),
                whole.Mass?.ToCsr().Select(FixedRows.Free, watch.Cancellation)
            );

        Choice = new(Pencil, options.Solver, options.SparseDirect);
    }

    /// <summary>The rows that are left out of <see cref="Pencil"/>, if any.</summary>
    public FixedRows? FixedRows { get; }

    public Pencil Pencil { get; }

    public SolverChoice Choice { get; }

    private Interval? Claimed => ready?.Interval ?? options.Spectrum;

    private bool MayIgnoreNullSpace => options is { DropsNullSpace: false, NullSpace.Count: 0 };

    /// <summary>A plan that costs next to nothing, if a large problem has one.</summary>
    public Plan? WithoutEstimate(Watch watch) =>
        !Pencil.IsLarge || Pencil.Mass is not null || !MayIgnoreNullSpace ? null
        : Claimed is { } claimed ? OnTrust(claimed, watch)
        : FromDiscs(watch);

    /// <summary>A plan on an interval that holds the spectrum, and what the solves have <paramref name="seen"/> of it.</summary>
    /// <exception cref="ArgumentException">The matrix is indefinite, or a function is not finite on its spectrum.</exception>
    public Plan FromEstimate(Interval? seen, Watch watch)
    {
        Pencil.NullSpace ??=
            options.NullSpace.Count > 0 ? GivenNullSpace()
            : Pencil.IsStored ? NullSpace.Detect(Pencil.Entries(watch))
            : null;
        RequireValuesAtZero(Pencil.NullSpace is not null, isKnown: true);
        var spectrum = Spectrum.Estimate(Pencil, Choice, Claimed, isTight: false, watch);
        RequireValuesAtZero(spectrum.Enclosure.Lower == 0, isKnown: false);

        var observed = spectrum.Seen.Hull(seen ?? spectrum.Seen);
        if (Claimed is { } claimed && !Spectrum.Escapes(observed, claimed))
        {
            double least = Math.Max(claimed.Lower, spectrum.IsSettled ? spectrum.Enclosure.Lower : 0);
            return PlanOn(
                claimed,
                spectrum with
                {
                    Enclosure = spectrum.Enclosure with { Lower = least },
                },
                true,
                watch
            );
        }

        if (ready is not null)
        {
            return PlanOn(ready.Interval, spectrum, false, watch);
        }

        spectrum = functions.Any(f => NeedsCloserBounds(f, spectrum))
            ? Spectrum.Estimate(Pencil, Choice, null, isTight: true, watch)
            : spectrum;
        return PlanOn(spectrum.Enclosure.Hull(observed).Hull(Claimed ?? observed), spectrum, spectrum.IsSettled, watch);
    }

    /// <summary>The value that a function takes on the null space.</summary>
    public double AtZero(int f) =>
        options.DropsNullSpace ? 0
        : ready is { Interval.Lower: > 0 } ? double.NaN
        : functions[f](0);

    private static bool NeedsCloserBounds(Func<double, double> f, Spectrum spectrum)
    {
        const int Probes = 16;
        var (seen, enclosure) = (spectrum.Seen, spectrum.Enclosure);
        double inside = Enumerable
            .Range(0, Probes + 1)
            .Max(k => Math.Abs(f(seen.Lower + seen.Width * Math.Pow((double)k / Probes, 4))));
        return !(Math.Max(Math.Abs(f(enclosure.Lower)), Math.Abs(f(enclosure.Upper))) <= WastedGrowth * inside);
    }

    /// <summary>A diagonally dominant matrix is semidefinite, and its discs are all that a polynomial needs.</summary>
    private Plan? FromDiscs(Watch watch)
    {
        if (
            options.Solver is not null
            || Pencil.Discs is not { Upper: > 0 } discs
            || discs.Lower < -Simd.Epsilon * discs.Upper
        )
        {
            return null;
        }

        var (plain, interval) = (
            new Pencil(Pencil.Matrix, null),
            new Interval(Math.Clamp(discs.Lower, 0, discs.Upper / 2), discs.Upper * (1 + 4 * Simd.Epsilon))
        );
        try
        {
            return functions.All(f => double.IsFinite(f(interval.Lower) + f(interval.Upper)))
                ? new Plan(plain, interval, new(plain, null, interval, On(interval), options)).Prepared(watch)
                : null;
        }
        catch (ArgumentException)
        {
            // The spectrum itself may yet miss the place where f is not finite.
            return null;
        }
    }

    /// <summary>Multi-shift CG sees Ritz values of its own, which can show the caller's interval to be too narrow.</summary>
    private Plan? OnTrust(Interval claimed, Watch watch)
    {
        if (claimed.Lower == 0 || options.Solver is not (null or CgSolver))
        {
            return null;
        }

        var plain = new Pencil(Pencil.Matrix, null);
        return new Plan(plain, claimed, RoutesOn(claimed, claimed, new MultiShiftSolver(plain)))
        {
            IsTrusted = true,
        }.Prepared(watch);
    }

    private Plan PlanOn(Interval interval, Spectrum spectrum, bool isCovered, Watch watch) =>
        new Plan(Pencil, interval, RoutesOn(interval, spectrum.Enclosure, spectrum.Solver))
        {
            IsCovered = isCovered,
            NoiseAtZero = spectrum.Enclosure.Lower == 0 ? 2 * spectrum.Noise : 0,
        }.Prepared(watch)!;

    private RoutePlanner RoutesOn(Interval interval, Interval spectrum, PencilSolver solver) =>
        ready is null
            ? new(solver.Pencil, solver, spectrum, On(interval), options)
            : new(solver, spectrum, ready, options);

    private FunctionOnSpectrum[] On(Interval interval) =>
        Array.ConvertAll(functions, f => new FunctionOnSpectrum(f, interval));

    private NullSpace? GivenNullSpace()
    {
        // Vectors computed in double precision are null to about this share of what A does to a rough one.
        const double Slack = 1e-12;
        var space = Pencil.Space;
        if (space.SumOverRanks(options.NullSpace.Count(vector => vector.Count != space.Size)) > 0)
        {
            throw new ArgumentException($"Each null vector must have the matrix's size, {space.Size}.");
        }

        var given = NullSpace.Spanning(options.NullSpace, space, Pencil.ToDual);
        double usual = Gain(space.Random(1)),
            worst = given?.Modes.Max(mode => Gain(mode.Vector)) ?? 0;
        return worst <= Slack * usual
            ? given
            : throw new ArgumentException(
                $"A vector of the given null space is not null: A shortens it only to {Format.Short(worst / usual)} of a random one."
            );

        double Gain(double[] vector)
        {
            double[] product = space.Create();
            Pencil.Matrix.Apply(vector, product);
            return space.Largest(product) / space.Largest(vector);
        }
    }

    private void RequireValuesAtZero(bool isSingular, bool isKnown)
    {
        const string Singular = "The matrix is not positive definite but singular";
        for (int f = 0; f < functions.Length && isSingular; f++)
        {
            double own = functions[f](0);
            if (isKnown && !double.IsFinite(AtZero(f)))
            {
                string why = ready is null
                    ? $"f(0) is {(double.IsNaN(own) ? "NaN" : "infinite")}"
                    : "the fit does not reach down to 0";
                throw new Refusal(
                    RefusalCause.NotFiniteOnNullSpace,
                    $"{Singular}, and {why}",
                    "take f as 0 there with WithNullSpaceDropped (--drop-null-space)"
                ).ToException();
            }

            if (!isKnown && (!double.IsFinite(own) || (options.DropsNullSpace && own != 0)))
            {
                throw new ArgumentException(
                    $"{Singular} in double precision, and f(0) is {Format.Of(own)}. Its null space is not just constants on the components of a stored matrix, so to drop it, give it with WithNullSpace."
                );
            }
        }
    }
}
