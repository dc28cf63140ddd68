using RationalPure.Core;
using RationalPure.Core.Numerics;

namespace RationalPure.Operators.Krylov;

/// <summary>
/// The Lanczos matrix that conjugate gradients build on their way, kept as the LDLᵀ factors that they give.
/// Its eigenvalues, the Ritz values, lie inside the spectrum and approach its ends.
/// </summary>
internal sealed class Tridiagonal
{
    private const int Bisections = 50;

    // The least Ritz value is searched this far below the greatest, well past any condition that doubles can solve.
    private const double Reach = 1e-30;

    private readonly List<double> alphas = [];
    private readonly List<double> betas = [];

    public int Steps => alphas.Count;

    /// <summary>From the least Ritz value to the greatest. Needs a step.</summary>
    public Interval RitzRange
    {
        get
        {
            double trace = Enumerable.Range(0, Steps).Sum(k => 1 / alphas[k] + (k > 0 ? betas[k] / alphas[k - 1] : 0));
            return new(RitzValue(0, 2 * trace), RitzValue(Steps - 1, 2 * trace));
        }
    }

    /// <summary>Records a step and the β that led to its direction.</summary>
    public void Add(double alpha, double beta)
    {
        alphas.Add(alpha);
        betas.Add(beta);
    }

    /// <summary>
    /// The share of an eigenvector with this eigenvalue, below the least Ritz value, that the residual still holds.
    /// </summary>
    public double Surviving(double eigenvalue) => Factor(eigenvalue).Determinant;

    private double RitzValue(int index, double above)
    {
        double below = above * Reach;
        for (int step = 0; step < Bisections; step++)
        {
            double middle = Math.Sqrt(below) * Math.Sqrt(above);
            (below, above) = Factor(middle).Negatives > index ? (below, middle) : (middle, above);
        }

        return above;
    }

    /// <summary>
    /// Factors T − shift by the stationary qd transform, which keeps small eigenvalues accurate. The determinant is
    /// relative to T's.
    /// </summary>
    private (int Negatives, double Determinant) Factor(double shift)
    {
        int negatives = 0;
        double determinant = 1,
            carried = -shift;
        for (int k = 0; k < Steps; k++)
        {
            double pivot = 1 + carried * alphas[k];
            pivot = pivot == 0 ? -Simd.Epsilon : pivot;
            negatives += pivot < 0 ? 1 : 0;
            determinant *= pivot;
            carried = (k + 1 < Steps ? betas[k + 1] : 0) * carried / pivot - shift;
        }

        return (negatives, determinant);
    }
}
