using RationalPure.Core;
using RationalPure.Core.Numerics;
using RationalPure.Operators.Pencils;
using RationalPure.Operators.Shifted;

namespace RationalPure.Operators.Spectra;

/// <summary>
/// Collects null vectors other than constants, given or found, and refines them. A vector is cut into a mode for each
/// connected component where it is null, so that one vector serves any number of components. It serves one thread.
/// </summary>
/// <param name="start">The pencil, with its constants.</param>
internal sealed class NullVectors(Pencil start)
{
    // A vector that keeps less than this of its length beside the others is one of them.
    private const double Independence = 1e-6;

    // The same beside the constants, which a given vector may hold only to a few digits.
    private const double IndependenceOfConstants = 1e-3;

    // A given vector that A shortens less than this, beside a random one, is not worth refining.
    private const double LeastShortening = 1e-3;

    // Each round gains the ratio of the nearly zero eigenvalues to the least other one.
    private const int MostRounds = 12;

    // A correction is solved to this share of its bound, or to the rounding of the vector if that is more.
    private const double SolveShare = 1e-7;
    private const double VectorRounding = 16 * Simd.Epsilon;

    // The modes that came from each vector. They lie on rows apart.
    private readonly List<NullMode[]> layers = [];

    /// <summary>The pencil, with the constants and these vectors as its null space.</summary>
    public Pencil Pencil { get; private set; } = start;

    /// <summary>The number of vectors.</summary>
    public int Count => layers.Count;

    private VectorSpace Space => Pencil.Space;

    private NullSpace Constants { get; } = start.NullSpace;

    private int[][] Components => field ??= ConstantModes.Components(Pencil);

    /// <exception cref="ArgumentException">A vector has the wrong size, or is far from null.</exception>
    public void AddGiven(IReadOnlyList<IReadOnlyList<double>> vectors)
    {
        if (Space.SumOverRanks(vectors.Count(vector => vector.Count != Space.Size)) > 0)
        {
            throw new ArgumentException($"Each null vector must have the matrix's size, {Space.Size}.");
        }

        int[][] whole =
        [
            [.. Enumerable.Range(0, vectors.Count > 0 ? Space.Size : 0)],
        ];
        foreach (double[] vector in vectors.Select(vector => vector.ToArray()))
        {
            Space.Normalise(vector);
            double length = Pencil.Mass.Norm(vector);
            RequireShortened(vector);
            Constants.Remove(vector);
            bool isConstant = Pencil.Mass.Norm(vector) <= IndependenceOfConstants * length;
            Pencil.NullSpace.Remove(vector);
            if (!isConstant && Pencil.Mass.Norm(vector) > Independence * length)
            {
                Add(vector, whole);
            }
        }
    }

    /// <summary>Adds the parts of a vector that is null on every component, but for those that have their constant.</summary>
    public void AddKnown(double[] known)
    {
        double[] vector = LongArray.Copy<double>(known);
        foreach (int row in Constants.Modes.SelectMany(mode => mode.Rows))
        {
            vector[row] = 0;
        }

        Space.Normalise(vector);
        Add(vector, Components);
    }

    /// <summary>Adds the parts of a vector whose Rayleigh quotients count as 0. False if there is none.</summary>
    public bool AddFound(double[] found, ZeroLevel zero)
    {
        double[] vector = LongArray.Copy<double>(found);
        if (Components.Length == 1)
        {
            return Add(vector, Components);
        }

        double[] product = Space.RentZeros();
        Pencil.WriteResidual(0, product, vector, product);
        int[][] parts = Array.FindAll(Components, rows =>
            -rows.Sum(row => vector[row] * product[row]) <= zero.Of(vector, rows, squaredNorm: 1)
        );
        Space.Return(product);
        return Add(vector, parts);
    }

    /// <summary>The Rayleigh quotient of each vector, with the zero level that it should be within.</summary>
    public IEnumerable<(double Quotient, double Level)> Quotients(ZeroLevel zero) =>
        layers.Select(SumOf).Select(vector => (Pencil.CarefulRayleighQuotient(vector), zero.Of(vector)));

    /// <summary>
    /// Newton's method: v −= A⁺·A·v, with A⁺ the inverse beside the null space. The last correction is as long as the
    /// vector's distance from the true null space, which its residual bounds only to the condition number.
    /// </summary>
    /// <param name="prepare">Prepares the solves with A, beside a pencil's null space.</param>
    /// <param name="monitor">When to give up.</param>
    /// <returns>A bound on the sine of the angle to the true null space.</returns>
    public double Refine(Func<Pencil, ShiftedSystems> prepare, SolveMonitor monitor)
    {
        double angle = double.PositiveInfinity;
        for (int round = 0; round < MostRounds; round++)
        {
            double before = angle;
            double[][] vectors = [.. layers.Select(SumOf)];
            angle = Correct(vectors, prepare(Pencil), monitor);
            Rebuild(vectors);
            if (!(angle < before / 2) || angle <= 4 * VectorRounding * Math.Sqrt(Pencil.NullSpace.Modes.Count))
            {
                break;
            }
        }

        return angle;
    }

    private double Correct(double[][] vectors, ShiftedSystems systems, SolveMonitor monitor)
    {
        double squaredAngle = 0;
        foreach (double[] vector in vectors)
        {
            double[] residual = Space.RentZeros();
            Pencil.WriteResidual(0, residual, vector, residual);
            Pencil.NullSpace.RemoveWholly(residual, isLoad: true);
            double scale = Space.Normalise(residual);
            double bound = Pencil.Mass.DualNorm(residual, monitor) / systems.Enclosure.Lower;
            double allowed = Math.Max(SolveShare * bound, VectorRounding / scale);

            double[] correction = Space.RentZeros();
            var solve = new ShiftedSolve(0, residual, [new(correction, scale)], _ => allowed);
            if (bound > allowed)
            {
                systems.Solve(
                    [
                        [solve],
                    ],
                    new(),
                    monitor
                );
            }

            double error = scale * (bound > allowed ? solve.ResidualError + solve.RoundingError : bound);
            squaredAngle += Math.Pow(Pencil.Mass.Norm(correction) + error, 2);
            Space.Combine(vector, 1, correction, vector);
            Space.Return(residual, correction);
        }

        return Math.Sqrt(squaredAngle);
    }

    private void Rebuild(double[][] vectors)
    {
        int[][][] parts = [.. layers.Select(layer => Array.ConvertAll(layer, mode => mode.Rows))];
        layers.Clear();
        Pencil = Pencil.Deflating(Constants);
        foreach (var (vector, own) in vectors.Zip(parts))
        {
            Add(vector, own);
        }
    }

    /// <summary>Gram and Schmidt's process, taken twice. A part that the second time shortens again was only rounding.</summary>
    private bool Add(double[] vector, int[][] parts)
    {
        Pencil.NullSpace.Remove(vector);
        double[] once = Array.ConvertAll(parts, rows => DotOn(rows, vector, vector));
        Pencil.NullSpace.Remove(vector);
        double[] dual = Pencil.Mass.RentProduct(vector) ?? vector;
        List<NullMode> modes = [];
        foreach (var (rows, squareOnce) in parts.Zip(once))
        {
            if (DotOn(rows, vector, vector) > squareOnce / 4)
            {
                double norm = Math.Sqrt(DotOn(rows, vector, dual));
                modes.Add(
                    new(
                        rows,
                        Array.ConvertAll(rows, row => vector[row] / norm),
                        Array.ConvertAll(rows, row => dual[row] / norm)
                    )
                );
            }
        }

        if (modes.Count == 0)
        {
            return false;
        }

        layers.Add([.. modes]);
        Pencil = Pencil.Deflating(new(Space, [.. Pencil.NullSpace.Modes, .. modes]) { IsSharp = false });
        return true;
    }

    private double DotOn(int[] rows, double[] x, double[] y)
    {
        var sum = rows.Aggregate(default(ExactSum), (partial, row) => partial.Plus(x[row], y[row]));
        return Space.SumOverRanks(sum.Value);
    }

    private double[] SumOf(NullMode[] layer)
    {
        double[] vector = Space.Create();
        foreach (var mode in layer)
        {
            for (int k = 0; k < mode.Rows.Length; k++)
            {
                vector[mode.Rows[k]] = mode.Vector[k];
            }
        }

        return vector;
    }

    private void RequireShortened(double[] vector)
    {
        double shortening = Gain(vector) / Gain(Space.Random(1));
        if (shortening > LeastShortening)
        {
            throw new ArgumentException(
                $"A vector of the given null space is not null: A shortens it only to {Format.Short(shortening)} of a random one."
            );
        }

        double Gain(double[] x)
        {
            double[] product = Space.Create();
            Pencil.Matrix.Apply(x, product);
            return Space.Largest(product) / Space.Largest(x);
        }
    }
}
