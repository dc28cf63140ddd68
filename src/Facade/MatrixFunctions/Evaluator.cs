using RationalPure.Core;
using RationalPure.Core.Numerics;
using RationalPure.Operators;
using RationalPure.Operators.Shifted;
using RationalPure.Operators.Sums;

namespace RationalPure;

/// <summary>The state behind a matrix function or a family of them: its plans, and the way from vectors to results.</summary>
internal sealed class Evaluator
{
    private const int MostWidenings = 3;

    private readonly Func<double, double>[] functions;
    private readonly FitResult? ready;
    private readonly MatrixFunctionOptions options;
    private readonly Pencil whole;
    private readonly Lock replanning = new();

    // A plan that needed no estimate of the spectrum; the one that does is made only if this falls short.
    private volatile Plan? quick;
    private volatile Plan? thorough;

    public Evaluator(
        Func<double, double>[] functions,
        FitResult? ready,
        SymmetricOperator matrix,
        MatrixFunctionOptions? options,
        CancellationToken cancellation
    )
    {
        ArgumentNullException.ThrowIfNull(matrix);
        (this.functions, this.ready, this.options) = (functions, ready, options ?? MatrixFunctionOptions.Default);
        var watch = this.options.Watch(cancellation);
        whole = new(matrix, this.options.Mass);
        Planning = new(functions, ready, whole, this.options, watch);
        quick = Planning.WithoutEstimate(watch);
        thorough = quick is null ? Planning.FromEstimate(null, watch) : null;
    }

    public Planning Planning { get; }

    public Pencil Whole => whole;

    public Func<double, double> First => functions[0];

    public MatrixFunctionOptions Options => options;

    public FitResult FitOf(int f) => FitOf(quick ?? thorough!, f);

    public Plan Thorough(Watch watch, Interval? seen = null, Plan? stale = null)
    {
        lock (replanning)
        {
            thorough = thorough is null || thorough == stale ? Planning.FromEstimate(seen, watch) : thorough;
            quick = quick is { IsTrusted: true } ? null : quick;
            return thorough;
        }
    }

    /// <summary>The results of the first function for every vector, then those of the next.</summary>
    public ApplyResult[][] Apply(IEnumerable<IEnumerable<double>> inputs, bool isDual, CancellationToken cancellation)
    {
        var watch = options.Watch(cancellation);
        Operand[] vectors =
        [
            .. inputs.Select(Checked).Select(b => isDual ? Operand.OfLoad(whole, b, watch) : Operand.Of(whole, b)),
        ];
        var (plan, application) = (quick, Begin());

        // A wide interval is a job for multigrid, whose set-up checks it at little cost.
        if (
            plan is not null
            && !(
                plan.IsTrusted
                && options.Solver is null
                && whole.IsStored
                && plan.Interval.Upper > Planning.Choice.WorstConditionForCg * plan.Interval.Lower
            )
        )
        {
            application.Follow(plan, firstOnly: true);
            bool isConfirmed = !plan.IsTrusted || (application.Effort.RitzRange is not null && !Escapes(plan));
            if (isConfirmed && (application.IsDone || application.Effort.HitLimit))
            {
                return Results(application, vectors, isCovered: true);
            }
        }

        plan = Thorough(watch, application.Effort.RitzRange);
        for (int widenings = 0; ; widenings++)
        {
            application = Begin();
            application.Follow(plan, firstOnly: !plan.IsCovered);
            if (!Escapes(plan) || ready is not null || widenings == MostWidenings)
            {
                return Results(application, vectors, plan.IsCovered && !Escapes(plan));
            }

            plan = Thorough(watch, application.Effort.RitzRange, stale: plan);
        }

        Application Begin() => new(functions, vectors, whole, Planning, Tolerance, Kind == ErrorKind.Relative, watch);

        bool Escapes(Plan used) => application.Effort.RitzRange is { } seen && Spectrum.Escapes(seen, used.Interval);
    }

    private ErrorKind Kind => ready?.ErrorKind ?? options.ErrorKind;

    private double Tolerance => ready is null ? options.Tolerance : RoutePlanner.SolveTolerance(ready, options);

    private FitResult FitOf(Plan plan, int f) => plan.Routes.FitOf(f, new(options.MaxIterations, default));

    private double[] Checked(IEnumerable<double> b)
    {
        double[] input = LongArray.Copy(b as double[] ?? [.. b ?? throw new ArgumentNullException(nameof(b))]);
        string? fault =
            input.Length != whole.Space.Size
                ? $"The matrix has size {whole.Space.Size}, but the vector has {input.Length} entries."
            : !double.IsFinite(Simd.MaxAbs(input))
            && Array.FindIndex(input, entry => !double.IsFinite(entry)) is var bad
                ? $"b[{bad}] is {Format.Of(input[bad])}."
            : null;

        // Every rank must throw, or the others would wait for this one for ever.
        return whole.Space.SumOverRanks(fault is null ? 0 : 1) == 0
            ? input
            : throw new ArgumentException(fault ?? "Another rank's part of b is bad.", nameof(b));
    }

    private ApplyResult[][] Results(Application application, Operand[] vectors, bool isCovered) =>
        [
            .. application.Best.Select(
                (own, f) =>
                    own.Select((attempt, v) => Result(attempt!, f, vectors[v], isCovered, application.Effort)).ToArray()
            ),
        ];

    private ApplyResult Result(Attempt attempt, int f, Operand b, bool isCovered, Effort effort)
    {
        double[] x = attempt.Outcome.Vector;
        Simd.Scale(b.Unit, x);

        // Underflow would ruin a relative error.
        double largest = whole.Space.Largest(x);
        bool isRepresentable =
            double.IsFinite(largest)
            && (Kind != ErrorKind.Relative || attempt.Norm == 0 || double.IsNormal(largest * Simd.Epsilon));
        var (status, explanation) =
            !isCovered
                ? (
                    ApplyStatus.SpectrumNotCovered,
                    ready is null
                        ? "the spectrum was not found within the iteration limit"
                        : $"the spectrum reaches outside the fit's interval, {ready.Interval}"
                )
            : !isRepresentable ? (ApplyStatus.SolveNotConverged, "the result is out of the range of double precision")
            : attempt.Error <= Tolerance ? (ApplyStatus.Converged, null)
            : Shortfall(attempt, effort);
        double error =
            !isCovered || !isRepresentable || ready is { IsFromSamples: true }
                ? double.PositiveInfinity
                : (ready?.Error ?? 0) + attempt.Error * (options.Tolerance / Tolerance);
        var plan = attempt.Plan;
        return new(x, status, error, effort.Iterations, () => FitOf(plan, f))
        {
            Route = attempt.Route,
            Explanation = explanation,
            Interval = plan.Interval,
            ErrorKind = Kind,
        };
    }

    private (ApplyStatus, string?) Shortfall(Attempt attempt, Effort effort)
    {
        bool isOfFit =
            attempt.Outcome.RelativeFitError > Tolerance || attempt.Outcome.FitError > attempt.Outcome.SolveError;
        var status = isOfFit && !effort.HitLimit ? ApplyStatus.FitNotAccurate : ApplyStatus.SolveNotConverged;
        return (
            status,
            effort.HitLimit ? "the solves used up the iteration limit"
            : attempt.IsBelowRounding(Tolerance / 1000) && attempt.ShareOfReach < 1e-3
                ? $"f(A)b is at most {Format.Short(attempt.ShareOfReach)} of max|f|·|b|, so rounding in b and in the products hides its digits; an absolute error asks less"
            : Planning.FixedRows is { HasMassLinks: true } && !isOfFit
                ? "the mass matrix blurs the huge eigenvalues of the fixed rows, and f is not flat there; take those rows out"
            : attempt.Plan.NoiseAtZero > 0 && !isOfFit
                ? "rounding blurs the matrix's zero eigenvalues, and f is steep there; give its null space"
            : isOfFit ? "no approximation of f on the spectrum is that accurate in double precision"
            : "rounding in double precision stopped the solves"
        );
    }
}
