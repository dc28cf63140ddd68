using System.Numerics.Tensors;
using RationalPure.Operators;

namespace DarcyStokes.Solving;

/// <summary>
/// Right-preconditioned GMRES from zero. It counts as converged only on the true residual, and restarts only where
/// rounding has left that above the recurrence's.
/// </summary>
internal static class Gmres
{
    public static Result Solve(
        SymmetricOperator matrix,
        double[] b,
        Func<double[], double[]> precondition,
        double tolerance = 1e-6,
        int maxIterations = 200
    )
    {
        double allowed = tolerance * TensorPrimitives.Norm(b);
        var solution = new double[b.Length];
        double[] residual = [.. b];
        int iterations = 0;
        while (TensorPrimitives.Norm(residual) > allowed && iterations < maxIterations)
        {
            var cycle = Cycle(matrix, residual, precondition, allowed, maxIterations - iterations);
            iterations += cycle.Iterations;
            TensorPrimitives.Add(solution, cycle.Solution, solution);
            matrix.Multiply(solution, residual);
            TensorPrimitives.Subtract(b, residual, residual);
        }

        return new Result(solution, iterations, TensorPrimitives.Norm(residual) <= allowed);
    }

    /// <summary>Goes on until the recurrence's residual is allowed.</summary>
    private static Result Cycle(
        SymmetricOperator matrix,
        double[] b,
        Func<double[], double[]> precondition,
        double allowed,
        int maxIterations
    )
    {
        double norm = TensorPrimitives.Norm(b);
        List<double[]> basis = [Array.ConvertAll(b, entry => entry / norm)],
            directions = [],
            triangle = [];
        List<(double Cos, double Sin)> rotations = [];
        List<double> target = [norm];
        for (int k = 0; ; k++)
        {
            directions.Add(precondition(basis[k]));
            var next = new double[b.Length];
            matrix.Multiply(directions[k], next);
            double[] column = Orthonormalise(next, basis);
            basis.Add(next);

            // Givens rotations keep the Hessenberg matrix triangular, and leave the residual's norm in the last target.
            for (int j = 0; j < k; j++)
            {
                var (cos, sin) = rotations[j];
                (column[j], column[j + 1]) = (
                    cos * column[j] + sin * column[j + 1],
                    cos * column[j + 1] - sin * column[j]
                );
            }

            double length = double.Hypot(column[k], column[k + 1]);
            rotations.Add((column[k] / length, column[k + 1] / length));
            column[k] = length;
            triangle.Add(column);
            target.Add(-rotations[k].Sin * target[k]);
            target[k] *= rotations[k].Cos;
            bool converged = Math.Abs(target[k + 1]) <= allowed;
            if (converged || k + 1 == maxIterations)
            {
                return new Result(Combine(directions, triangle, [.. target]), k + 1, converged);
            }
        }
    }

    /// <summary>Modified Gram–Schmidt. Returns the coefficients, and last the length that was left.</summary>
    private static double[] Orthonormalise(double[] vector, List<double[]> basis)
    {
        var column = new double[basis.Count + 1];
        for (int j = 0; j < basis.Count; j++)
        {
            column[j] = TensorPrimitives.Dot(vector, basis[j]);
            TensorPrimitives.MultiplyAdd(basis[j], -column[j], vector, vector);
        }

        TensorPrimitives.Divide(vector, column[^1] = TensorPrimitives.Norm(vector), vector);
        return column;
    }

    private static double[] Combine(List<double[]> directions, List<double[]> triangle, double[] target)
    {
        var solution = new double[directions[0].Length];
        for (int j = directions.Count - 1; j >= 0; j--)
        {
            double share = target[j] / triangle[j][j];
            TensorPrimitives.MultiplyAdd(triangle[j].AsSpan(0, j), -share, target.AsSpan(0, j), target.AsSpan(0, j));
            TensorPrimitives.MultiplyAdd(directions[j], share, solution, solution);
        }

        return solution;
    }

    public sealed record Result(double[] Solution, int Iterations, bool Converged);
}
