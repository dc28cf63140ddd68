using RationalPure.Core.Meshes;
using RationalPure.Core.Numerics;

namespace RationalPure.Core.Linear;

/// <summary>
/// The orthogonal projection of f on some atoms, by QR since their Gram matrix is numerically singular.
/// </summary>
internal sealed class Projection : IDisposable
{
    private readonly Problem problem;
    private readonly Mesh rule;
    private readonly AtomBasis basis;
    private readonly Scratch residual;
    private readonly Scratch atom;

    public Projection(Problem problem, double[] parameters)
    {
        problem.RequireAnySigns();
        (this.problem, rule) = (problem, problem.InnerProduct);
        basis = new AtomBasis(problem, rule, parameters);
        (residual, atom) = (new Scratch(rule.Count), new Scratch(rule.Count));
        double size = Discretisation.WeightedSizeOf(rule);
        for (int i = 0; i < rule.Count && size > 0; i++)
        {
            residual.Span[i] = rule.W[i] * rule.F[i] / size;
        }

        basis.ToCoordinates(residual.Span);
        Expansion = basis.Expand(residual.Span, size);
        residual.Span[..basis.Rank].Clear();
        basis.FromCoordinates(residual.Span);
    }

    public Expansion Expansion { get; }

    public bool Spans(double parameter) => basis.Spans(parameter);

    /// <summary>|(r, g)| for the unit atom g, up to a factor that all atoms share.</summary>
    public double Correlation(double parameter)
    {
        problem.Target.Checkpoint?.Invoke();
        problem.Dictionary.Sample(parameter, rule.Z, rule.W, atom.Span);
        double length = Simd.Norm(atom.Span);
        if (length is < 1e-100 or > 1e100)
        {
            // The squares under- or overflow.
            Simd.Scale(1 / Simd.MaxAbs(atom.Span), atom.Span);
            length = Simd.Norm(atom.Span);
        }

        return length > 0 ? Math.Abs(Simd.Dot(atom.Span, residual.Span)) / length : 0;
    }

    public void Dispose()
    {
        basis.Dispose();
        residual.Dispose();
        atom.Dispose();
    }
}
