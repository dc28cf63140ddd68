using RationalPure.Core;
using RationalPure.Core.Numerics;
using RationalPure.Operators.Analysis;
using RationalPure.Operators.Sums;

namespace RationalPure.Operators.Applying;

/// <summary>A job on an analysed matrix, with its plans. Set up once; safe to apply from several threads.</summary>
internal sealed class PreparedFunctions
{
    private readonly Lock gate = new();
    private readonly Planner planner;
    private readonly Plan? provisional;
    private volatile bool isClaimRefuted;
    private Plan? full;

    /// <summary>Plans and prepares the first route, so that an application finds it ready.</summary>
    /// <exception cref="ArgumentException">The matrix is indefinite, or a function is not finite on its spectrum.</exception>
    public PreparedFunctions(PencilAnalysis analysis, Job job, SolveMonitor monitor)
    {
        Analysis = analysis;
        Job = job;
        planner = new(analysis, job);
        provisional = planner.FromOutline(monitor) ?? planner.FromClaim(monitor);
        PrepareFirstRoutes(monitor);
    }

    public PencilAnalysis Analysis { get; }

    public Job Job { get; }

    /// <summary>f(A)b for each function and each b, in vectors that are rented from the whole pencil's space.</summary>
    /// <param name="vectors">The vectors, which are copied.</param>
    /// <param name="areLoads">Whether they are M·b.</param>
    /// <param name="monitor">When to give up.</param>
    /// <exception cref="ArgumentException">A vector has the wrong length or is not finite.</exception>
    public Table<Outcome> Apply(IEnumerable<IEnumerable<double>> vectors, bool areLoads, SolveMonitor monitor)
    {
        ArgumentNullException.ThrowIfNull(vectors);
        var mass = Analysis.Whole.Mass;
        Operand[] operands =
        [
            .. vectors
                .Select(CheckedCopy)
                .Select(b => areLoads ? Operand.OfLoad(mass, b, monitor) : Operand.Of(mass, b)),
        ];
        var application = new Application(Analysis, Job, operands, monitor);
        foreach (var plan in Plans(monitor))
        {
            application.Follow(plan);
            if (application.IsFinished)
            {
                break;
            }

            isClaimRefuted |= plan.Spectrum.Evidence == Evidence.Claim && application.HasLeftInterval;
        }

        Array.ForEach(operands, b => b.ReturnTo(mass.Space));
        return application.Outcomes();
    }

    /// <summary>The plan on the estimated spectrum, which is made when it is first needed.</summary>
    public Plan FullPlan(SolveMonitor monitor)
    {
        lock (gate)
        {
            return full ??= planner.FromEstimate(monitor);
        }
    }

    /// <summary>The plan that an application starts with.</summary>
    public Plan FirstPlan(SolveMonitor monitor) => Plans(monitor).First();

    /// <summary>The plan whose fit the caller sees. An outline's would ignore the interval that the caller gave.</summary>
    public Plan PlanOfFit(SolveMonitor monitor) =>
        Plans(monitor).First(plan => plan.Spectrum.Solver is not null || Analysis.Settings.Spectrum is null);

    /// <summary>Prepares the first route that serves all functions, or else that of each.</summary>
    private void PrepareFirstRoutes(SolveMonitor monitor)
    {
        foreach (var plan in Plans(monitor))
        {
            if (plan.FirstRoute(monitor) is not { Route: var route })
            {
                continue;
            }

            plan.Keep(route, plan.RunnerOf(route, vectors: 1, monitor));
            if (plan.Functions.Count == Job.Functions.Count)
            {
                return;
            }
        }
    }

    /// <summary>The plans in the order that they are tried. Each is made only when those before it have fallen short.</summary>
    private IEnumerable<Plan> Plans(SolveMonitor monitor)
    {
        if (provisional is not null && !isClaimRefuted)
        {
            yield return provisional;
        }

        var ofAll = FullPlan(monitor);
        yield return ofAll;
        for (int f = 0; f < Job.Functions.Count && Job.Functions.Count > 1; f++)
        {
            yield return ofAll.For(f);
        }
    }

    private double[] CheckedCopy(IEnumerable<double> b)
    {
        var space = Analysis.Whole.Space;
        double[] entries = b as double[] ?? [.. b ?? throw new ArgumentNullException(nameof(b))];
        string? fault = FaultOf(entries, space.Size);

        // Every rank must throw, or the others would wait for this one for ever.
        if (space.SumOverRanks(fault is null ? 0 : 1) > 0)
        {
            throw new ArgumentException(fault ?? "Another rank's part of b is bad.", nameof(b));
        }

        return space.RentCopy(entries);
    }

    private static string? FaultOf(double[] b, int size)
    {
        if (b.Length != size)
        {
            return $"The matrix has size {size}, but the vector has {b.Length} entries.";
        }

        if (double.IsFinite(Simd.MaxAbs(b)))
        {
            return null;
        }

        int bad = Array.FindIndex(b, entry => !double.IsFinite(entry));
        return $"b[{bad}] is {Format.Of(b[bad])}.";
    }
}
