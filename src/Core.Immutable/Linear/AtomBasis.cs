using RationalPure.Core.Meshes;
using RationalPure.Core.Numerics;

namespace RationalPure.Core.Linear;

/// <summary>
/// The QR factors of the constant and some atoms, weighted and sampled on a mesh. An atom that adds nothing is left
/// out.
/// </summary>
internal sealed class AtomBasis : IDisposable
{
    // A unit atom with less than this outside the span differs from it by rounding alone.
    private const double Independence = 2e-14;

    private readonly Problem problem;
    private readonly Mesh mesh;
    private readonly double[] parameters;
    private readonly Scratch factors;
    private readonly double[] reflectorScales;
    private readonly double[] columnScales;

    // The atom behind each column; −1 is the constant.
    private readonly int[] atoms;

    /// <summary>Atoms that are <paramref name="held"/>, where −1 is the constant, are left out too.</summary>
    public AtomBasis(Problem problem, Mesh mesh, double[] parameters, ReadOnlySpan<int> held = default)
    {
        (this.problem, this.mesh, this.parameters) = (problem, mesh, parameters);
        int most = parameters.Length + problem.ConstantColumns;
        factors = new Scratch(mesh.Count, most);
        (reflectorScales, columnScales, atoms) = (new double[most], new double[most], new int[most]);
        for (int atom = -problem.ConstantColumns; atom < parameters.Length; atom++)
        {
            var column = factors.Column(Rank);
            if (atom < 0)
            {
                mesh.W.CopyTo(column);
            }
            else
            {
                problem.Dictionary.Sample(parameters[atom], mesh.Z, mesh.W, column);
            }

            if (!held.Contains(atom) && ReachesOutside(column, out columnScales[Rank]))
            {
                Householder.FactorColumn(factors, reflectorScales, Rank);
                atoms[Rank++] = atom;
            }
        }
    }

    public int Rank { get; }

    public bool HasLastAtom => Rank > 0 && atoms[Rank - 1] == parameters.Length - 1;

    /// <summary>The atom behind a column; −1 is the constant.</summary>
    public int AtomOf(int column) => atoms[column];

    /// <summary>Writes the unit vector whose product with the coordinates is a positive multiple of a column's coefficient.</summary>
    public void CoefficientOf(int column, Span<double> row)
    {
        row.Clear();
        row[column] = 1;
        Householder.SolveUpperTransposed(factors, row);
        Simd.Scale(1 / Simd.Norm(row), row);
    }

    public bool Spans(double parameter)
    {
        using var column = new Scratch(mesh.Count);
        problem.Dictionary.Sample(parameter, mesh.Z, mesh.W, column.Span);
        return !ReachesOutside(column.Span, out _);
    }

    /// <summary>
    /// Replaces a vector by its coordinates in the basis, followed by those of its part outside the span.
    /// </summary>
    public void ToCoordinates(Span<double> vector) =>
        Householder.ApplyTranspose(factors, reflectorScales, 0, Rank, vector);

    public void FromCoordinates(Span<double> vector) => Householder.Apply(factors, reflectorScales, Rank, vector);

    /// <summary>The orthonormal basis functions at a point that need not be on the mesh.</summary>
    public void ValuesAt(Node node, Span<double> values)
    {
        for (int j = 0; j < Rank; j++)
        {
            values[j] =
                node.W
                * (atoms[j] < 0 ? 1 : problem.Dictionary.EvaluateFinite(parameters[atoms[j]], node.Z))
                * columnScales[j];
        }

        Householder.SolveUpperTransposed(factors, values[..Rank]);
    }

    /// <summary>The expansion with these coordinates, times <paramref name="scale"/>.</summary>
    public Expansion Expand(ReadOnlySpan<double> coordinates, double scale)
    {
        Span<double> solution = stackalloc double[Rank];
        coordinates[..Rank].CopyTo(solution);
        Householder.SolveUpper(factors, solution);
        double constant = 0;
        var coefficients = new double[parameters.Length];
        for (int j = 0; j < Rank; j++)
        {
            (atoms[j] < 0 ? ref constant : ref coefficients[atoms[j]]) = solution[j] * (columnScales[j] * scale);
        }

        return new Expansion(problem.Dictionary, constant, parameters, coefficients);
    }

    public void Dispose() => factors.Dispose();

    private bool ReachesOutside(Span<double> column, out double scale)
    {
        scale = 1 / Simd.MaxAbs(column);
        if (!double.IsFinite(scale))
        {
            return false;
        }

        Simd.Scale(scale, column);
        double length = Simd.Norm(column);
        ToCoordinates(column);
        return Simd.Norm(column[Rank..]) > Independence * length;
    }
}
