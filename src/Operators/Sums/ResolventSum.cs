using RationalPure.Core.Numerics;
using RationalPure.Operators.Shifted;

namespace RationalPure.Operators.Sums;

/// <summary>Chebyshev series in (A + shift·M)⁻¹·M: one pole, repeated, so that nothing cancels.</summary>
internal sealed class ResolventSum(
    PencilSolver solver,
    ChebyshevVariable variable,
    ChebyshevSeries[] series,
    Watch setUp
) : ChebyshevSum(solver.Pencil, variable, series)
{
    private readonly PencilSolver.Batch solve = solver.Prepare([variable.Shift!.Value], variable.Interval, setUp);

    public override string Name => $"one repeated pole by {solver.Name}";

    protected override (double[][][] Sums, double[][] StepErrors) Recur(
        Operand[] vectors,
        int[] degrees,
        double[] allowed,
        Effort effort,
        Watch watch
    )
    {
        var space = Pencil.Space;
        double[][] current = Array.ConvertAll(vectors, b => LongArray.Copy(b.Primal)),
            other = Array.ConvertAll(vectors, _ => space.Create()),
            errors = Array.ConvertAll(vectors, _ => new double[allowed.Length]);
        double[][][] sums = [.. Series.Select(_ => Array.ConvertAll(vectors, _ => space.Create()))];
        int[] active = [.. Enumerable.Range(0, vectors.Length).Where(v => vectors[v].Norm > 0)];
        for (int k = 0; k < allowed.Length; k++)
        {
            Report(watch, k);
            if (k > 0)
            {
                Step(k, k == 1 ? 1 : 2);
                (current, other) = (other, current);
            }

            foreach (int f in Enumerable.Range(0, Series.Length).Where(f => k <= degrees[f]))
            {
                Array.ForEach(active, v =>
                    space.Combine(sums[f][v], Series[f].Coefficients[k], current[v], sums[f][v])
                );
            }
        }

        return (sums, errors);

        // other = factor·X·current − other.
        void Step(int k, double factor)
        {
            double weight = factor * Variable.Scale;
            var solves = Array.ConvertAll(active, v =>
            {
                Simd.Scale(-1, other[v]);
                space.Combine(other[v], factor * Variable.Offset, current[v], other[v]);
                return new ShiftedSolve(0, Pencil.ToDual(current[v]), [(other[v], weight)], () =>
                    allowed[k] * vectors[v].Norm / weight
                );
            });
            solve(solves, effort, watch.Quiet);
            foreach (var (v, done) in active.Zip(solves))
            {
                errors[v][k] =
                    weight * done.Error + factor * (1 + Math.Abs(Variable.Offset)) * Simd.Epsilon * vectors[v].Norm;
                Pencil.NullSpace?.Remove(other[v]);
            }
        }
    }
}
