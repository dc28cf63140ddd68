using RationalPure.Core.Numerics;

namespace RationalPure.Operators.Shifted;

/// <summary>One system (A + shift·M)·x = load, whose solution is wanted only as a term of some sums.</summary>
/// <param name="shift">The index of its shift among those that were prepared.</param>
/// <param name="load">The right-hand side, with entries near 1. Solves of one load share their allowances.</param>
/// <param name="uses">Each sum, and the weight of x in it.</param>
/// <param name="allowed">The error that x may have in the norm of M. It can grow as the energies become known.</param>
internal sealed class ShiftedSolve(int shift, double[] load, (double[] Sum, double Weight)[] uses, Func<double> allowed)
{
    public int Shift => shift;

    public double[] Load => load;

    public IReadOnlyList<(double[] Sum, double Weight)> Uses => uses;

    public double Allowed => allowed();

    /// <summary>load·x so far.</summary>
    public double Energy { get; set; }

    /// <summary>A bound on the error of x, from its true residual, with the rounding of adding it.</summary>
    public double Error { get; set; }

    /// <summary>The error as a share of what is allowed. That of one load's solves must be at most 1 on average.</summary>
    public double Spent => Error == 0 ? 0 : Error / Allowed;

    public void Finish(ShiftedSolution solution, Pencil pencil)
    {
        Error = solution.Error + Simd.Epsilon * pencil.Norm(solution.Vector);
        foreach (var (sum, weight) in uses)
        {
            pencil.Space.Combine(sum, weight, solution.Vector, sum);
        }
    }
}
