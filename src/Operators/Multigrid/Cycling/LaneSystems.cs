using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RationalPure.Operators.Multigrid;

/// <summary>
/// A system (A + shift·M)·x = b in each lane, and the steps of conjugate gradients on them. x and the residual are
/// double; the cycle and the direction are single, which only perturbs the preconditioner. It serves one thread.
/// </summary>
internal sealed class LaneSystems
{
    private readonly Hierarchy hierarchy;
    private readonly Cycle cycle;
    private readonly Sweeper.Kernel restart,
        aim,
        advance,
        subtractExactly,
        addToSums;
    private readonly double[][] loads = new double[Wide.Lanes][];
    private (double[] Sum, Wide Weights) target;
    private Wide firstNorms,
        alpha,
        alignment;
    private Vector<float> beta;

    // The cycle sees each residual times this, so that single precision never underflows as it falls.
    private Wide scale;

    public LaneSystems(Hierarchy hierarchy)
    {
        (this.hierarchy, cycle, Group) = (hierarchy, new(hierarchy), new(hierarchy, [0]));
        (Solution, Residual, Direction) = (new(Pencil.Size), new(Pencil.Size), new(Pencil.Size));
        addToSums = AddRows;
        restart = (start, end) =>
        {
            LoadRows(start, end);
            return RestartRows(start, end);
        };
        aim = (start, end) => Smoother.Aim(start, end, beta, hierarchy.Scaled(Group.Shifts), Direction);
        advance = Pencil.Masses is null
            ? (start, end) => LaneResiduals.Advance<DiagonalMass>(this, start, end, alpha, scale)
            : (start, end) => LaneResiduals.Advance<FullMass>(this, start, end, alpha, scale);
        Action<LaneSystems, int, int> subtract = Pencil.Masses is null
            ? LaneResiduals.SubtractExactly<DiagonalMass>
            : LaneResiduals.SubtractExactly<FullMass>;
        subtractExactly = (start, end) =>
        {
            LoadRows(start, end);
            subtract(this, start, end);
            return SquaredNorms(start, end);
        };
    }

    public StoredPencil Pencil => hierarchy.Pencil;

    public VectorSpace Space => field ??= new(Pencil.Size);

    public GaussSeidel Smoother => cycle.Smoother;

    public ShiftGroup Group { get; private set; }

    public LaneArray<Wide> Solution { get; }

    public LaneArray<Wide> Residual { get; }

    public LaneArray<Vector<float>> Direction { get; }

    /// <summary>√(Σ r²/m) over M's diagonal.</summary>
    public Wide Norms { get; private set; }

    /// <summary>b·x, which only grows.</summary>
    public Wide Energies { get; private set; }

    /// <summary>The step along the direction, for the residual as the cycle sees it. Not positive where the system is not definite.</summary>
    public Wide Steps { get; private set; }

    /// <summary>r·B·r in the last step, for the cycle B, up to a constant factor.</summary>
    public Wide Alignments { get; private set; }

    /// <summary>Starts from x = 0. Lanes past the last load repeat it. The loads should have entries near 1.</summary>
    public void Start(ShiftGroup group, ReadOnlySpan<double[]> rightSides)
    {
        Array.Fill(loads, rightSides[^1]);
        rightSides.CopyTo(loads);
        Restart(group, restart);
    }

    /// <summary>Starts from x = 0, with the load that has been written to <see cref="Residual"/>.</summary>
    public void StartFromResidual(ShiftGroup group) => Restart(group, RestartRows);

    /// <summary>Takes one step in each lane whose residual is above its <paramref name="goals"/>. False if one breaks down.</summary>
    public bool Step(Wide goals, Action? project = null)
    {
        Wide before = alignment,
            products = cycle.Run(Group),
            ratios = default,
            unscaled = default;
        project?.Invoke();
        for (int lane = 0; lane < Wide.Lanes; lane++)
        {
            alignment[lane] = scale[lane] > 0 ? products[lane] / scale[lane] : 0;
            unscaled[lane] = alignment[lane] / scale[lane];
            ratios[lane] = before[lane] > 0 ? alignment[lane] / before[lane] : 0;
        }

        (beta, Alignments) = (ratios.Narrow(), unscaled);
        Wide curvatures = cycle.Sweeper.Forward(aim),
            steps = Wide.All(1);
        bool isSound = true;
        for (int lane = 0; lane < Wide.Lanes; lane++)
        {
            bool isActive = Norms[lane] > goals[lane];
            steps[lane] = isActive ? products[lane] / curvatures[lane] : 1;
            isSound &= steps[lane] > 0 && double.IsFinite(steps[lane]) && (!isActive || products[lane] > 0);
            alpha[lane] = isActive ? steps[lane] / scale[lane] * hierarchy.Scale : 0;
            scale[lane] = isActive ? firstNorms[lane] / Norms[lane] : 0;
        }

        Steps = steps;
        if (isSound)
        {
            (Norms, Energies) = (Roots(cycle.Sweeper.Forward(advance)), Energies.Plus(alpha, alignment));
        }

        return isSound;
    }

    /// <summary>Adds one cycle's correction with no line search, which is linear in b.</summary>
    public void Correct()
    {
        cycle.Run(Group);
        beta = default;
        cycle.Sweeper.Forward(aim);
        alpha = Wide.All(hierarchy.Scale);
        Norms = Roots(cycle.Sweeper.Forward(advance));
    }

    /// <summary>Replaces the recurred residuals by the true ones.</summary>
    public void TakeTrueResiduals() => Norms = Roots(cycle.Sweeper.Forward(subtractExactly));

    /// <summary>Adds Σ weight·x over the lanes to a vector.</summary>
    public void AddTo(double[] sum, Wide weights)
    {
        target = (sum, weights);
        cycle.Sweeper.Forward(addToSums);
    }

    /// <summary>Writes one lane of <see cref="Solution"/> or <see cref="Residual"/>, in the caller's order of rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopyLane(LaneArray<Wide> vectors, int lane, double[] vector)
    {
        var all = MemoryMarshal.Cast<Wide, double>(vectors.Span);
        for (int row = 0; row < vector.Length; row++)
        {
            vector[Pencil.Original(row)] = all[row * Wide.Lanes + lane];
        }
    }

    public void CopyDirection(int lane, double[] vector)
    {
        for (int row = 0; row < vector.Length; row++)
        {
            vector[Pencil.Original(row)] = Direction.Span[row][lane];
        }
    }

    private void Restart(ShiftGroup group, Sweeper.Kernel kernel)
    {
        (Group, scale, alignment, Energies) = (group, Wide.All(1), default, default);
        firstNorms = Norms = Roots(cycle.Sweeper.Forward(kernel));
    }

    private static Wide Roots(Wide squares) => new(Vector.SquareRoot(squares.Low), Vector.SquareRoot(squares.High));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LoadRows(int start, int end)
    {
        var sources = loads;
        var residuals = Residual.Span;
        double[] last = sources[^1];
        for (int row = start; row < end; row++)
        {
            residuals[row] = Wide.All(last[Pencil.Original(row)]);
        }

        var entries = MemoryMarshal.Cast<Wide, double>(residuals);
        for (int lane = 0; lane < sources.Length; lane++)
        {
            for (int row = start; row < end && sources[lane] != last; row++)
            {
                entries[row * Wide.Lanes + lane] = sources[lane][Pencil.Original(row)];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Wide RestartRows(int start, int end)
    {
        Solution.Span[start..end].Clear();
        Direction.Span[start..end].Clear();
        var (residuals, scaled) = (Residual, Smoother.Load);
        for (nint row = start; row < end; row++)
        {
            Unsafe.Add(ref scaled.First, row) = Unsafe.Add(ref residuals.First, row).Narrow();
        }

        return SquaredNorms(start, end);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Wide SquaredNorms(int start, int end)
    {
        var (sum, masses) = (default(Wide), Pencil.MassDiagonal);
        var residuals = Residual.Span;
        for (int row = start; row < end; row++)
        {
            sum = sum.Plus(residuals[row] * Wide.All(1 / masses[row]), residuals[row]);
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Wide AddRows(int start, int end)
    {
        var (sum, weights) = target;
        var solutions = Solution.Span;
        for (int row = start; row < end; row++)
        {
            var terms = solutions[row] * weights;
            sum[Pencil.Original(row)] += Vector.Sum(terms.Low + terms.High);
        }

        return default;
    }
}
