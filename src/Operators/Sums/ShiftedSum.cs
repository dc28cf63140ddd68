using RationalPure.Core;
using RationalPure.Core.Numerics;
using RationalPure.Operators.Shifted;

namespace RationalPure.Operators.Sums;

/// <summary>Rational functions with negative poles, as sums of shifted solves. A pole that several share is solved once.</summary>
internal sealed class ShiftedSum : Route
{
    // The size of a result is a guess until the end, and rounding needs room too.
    private const double Safety = 0.9;

    private readonly Pencil pencil;
    private readonly Term[] functions;
    private readonly double[] shifts;
    private readonly double[][] residues;
    private readonly PencilSolver.Batch solve;

    // The least and the greatest |R| over the spectrum, for each function.
    private readonly Interval[] values;

    public ShiftedSum(Term[] functions, PencilSolver solver, Interval spectrum, Watch watch)
    {
        const int Probes = 32;
        (pencil, this.functions) = (solver.Pencil, functions);
        var terms = Array.ConvertAll(functions, function =>
            function
                .Expansion.Parameters.Zip(function.Expansion.Coefficients)
                .Where(term => term.Second != 0)
                .ToLookup(term => -term.First, term => term.Second)
        );
        shifts = [.. terms.SelectMany(own => own.Select(term => term.Key)).Distinct()];
        residues = Array.ConvertAll(terms, own => Array.ConvertAll(shifts, shift => own[shift].Sum()));
        solve = solver.Prepare(shifts, spectrum, watch);
        values = Array.ConvertAll(functions, function =>
        {
            double[] sizes =
            [
                .. Enumerable
                    .Range(0, Probes + 1)
                    .Select(k =>
                        Math.Abs(
                            function.Expansion.Evaluate(
                                spectrum.Lower + spectrum.Width * Math.Pow((double)k / Probes, 8)
                            )
                        )
                    ),
            ];
            return new Interval(sizes.Min(), sizes.Max());
        });
        Name = $"{Format.Count(shifts.Length, "pole")} by {solver.Name}";
    }

    public override string Name { get; }

    public IReadOnlyList<Interval> Values => values;

    public override Outcome[][] Apply(Operand[] vectors, Goal goal, Effort effort, Watch watch)
    {
        double[][][] sums =
        [
            .. functions.Select(function =>
                Array.ConvertAll(vectors, b => Times(function.Expansion.Constant, b.Primal))
            ),
        ];
        var solves = new ShiftedSolve[vectors.Length][];
        for (int v = 0; v < vectors.Length; v++)
        {
            solves[v] = vectors[v].Norm > 0 ? [.. Enumerable.Range(0, shifts.Length).Select(j => SolveFor(j, v))] : [];
        }

        solve([.. solves.SelectMany(some => some)], effort, watch);
        return [.. functions.Select((_, f) => vectors.Select((_, v) => OutcomeOf(f, v)).ToArray())];

        ShiftedSolve SolveFor(int j, int v)
        {
            int[] users = [.. Enumerable.Range(0, functions.Length).Where(f => residues[f][j] != 0)];

            // Each term gets an equal share of the error, so a solve's own share falls with its weight.
            return new(j, vectors[v].Dual, Array.ConvertAll(users, f => (sums[f][v], residues[f][j])), () =>
                users.Min(f => Safety * Budget(f, v) / (shifts.Length * Math.Abs(residues[f][j])))
            );
        }

        // Where the fit misses the tolerance, solves that are a digit better than the fit lose nothing.
        double Budget(int f, int v)
        {
            var (size, (_, relative, absolute)) = (Size(f, v), functions[f]);
            double ofFit = relative * size + absolute * vectors[v].Norm;
            return (goal.Tolerance * size > ofFit ? goal.Tolerance * size - ofFit : ofFit / 10)
                / (1 + relative + goal.Tolerance);
        }

        // By Cauchy and Schwarz the result is no shorter than b·R(A)b / ‖b‖.
        double Size(int f, int v)
        {
            double norm = vectors[v].Norm,
                constant = functions[f].Expansion.Constant;
            bool isKnown =
                solves[v].All(term => term.Energy > 0) || (constant >= 0 && residues[f].All(residue => residue >= 0));
            double moment =
                isKnown && norm > 0
                    ? constant * norm + solves[v].Sum(term => residues[f][term.Shift] * term.Energy) / norm
                    : 0;
            return goal.Size(f, v)
                ?? Math.Max(
                    Math.Max(values[f].Lower, 2 * functions[f].AbsoluteError / goal.Tolerance) * norm,
                    Math.Abs(moment)
                );
        }

        Outcome OutcomeOf(int f, int v)
        {
            var (b, (expansion, relative, absolute)) = (vectors[v], functions[f]);
            double ofConstant = Math.Abs(expansion.Constant) * (b.PrimalError + Simd.Epsilon * b.Norm);
            return new(
                sums[f][v],
                relative,
                absolute * b.Norm,
                ofConstant + solves[v].Sum(term => Math.Abs(residues[f][term.Shift]) * term.Error),
                Size(f, v)
            )
            {
                Floor = absolute * b.Norm + ofConstant,
            };
        }
    }

    private double[] Times(double factor, double[] vector)
    {
        double[] product = pencil.Space.Create();
        pencil.Space.Combine(product, factor, vector, product);
        return product;
    }

    /// <summary>A rational function R, with |f − R| ≤ relative·|f| + absolute over the spectrum.</summary>
    public sealed record Term(Expansion Expansion, double RelativeError = 0, double AbsoluteError = 0);
}
