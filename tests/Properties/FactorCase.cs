using MathNet.Numerics.LinearAlgebra;
using RationalPure.Operators;

namespace Properties;

public enum Topology
{
    Scattered,
    Mesh,
    Hub,
    Cliques,
}

/// <summary>A definite pencil on a graph whose nodes have some unknowns each, with zeros in their blocks.</summary>
public sealed record FactorCase(Topology Topology, int Size, int NodeSize, bool HasMass, bool Dissects, int Seed)
{
    private int Nodes => (Size + NodeSize - 1) / NodeSize;

    internal int Unknowns => Nodes * NodeSize;

    internal CsrMatrix Matrix()
    {
        var random = new Random(Seed);
        var edges =
            from link in Links(random).ToArray()
            from one in Enumerable.Range(0, NodeSize)
            from other in Enumerable.Range(0, NodeSize)
            where one == other || random.Next(2) == 0
            select (link.From * NodeSize + one, link.To * NodeSize + other, 0.5 + random.NextDouble());
        return Gallery.Laplacian(Unknowns, edges, row => 0.01 * (1 + row % 3));
    }

    /// <summary>Its pattern is not A's.</summary>
    internal CsrMatrix? Mass() =>
        HasMass
            ? Gallery.Laplacian(Unknowns, Gallery.PathEdges(Unknowns).Select(e => (e.From, e.To, -0.2)), row =>
                1 + row % 2
            )
            : null;

    internal Matrix<double> DenseMass() =>
        Mass() is { } stored ? Gallery.Dense(stored) : CreateMatrix.DenseIdentity<double>(Unknowns);

    internal Matrix<double> Dense(double shift) => Gallery.Dense(Matrix()) + shift * DenseMass();

    private IEnumerable<(int From, int To)> Links(Random random)
    {
        var nodes = Enumerable.Range(0, Nodes);
        int side = (int)Math.Sqrt(Nodes);
        int clique = 2 + Seed % 150;
        IEnumerable<(int From, int To)> links = Topology switch
        {
            Topology.Scattered => Enumerable
                .Range(0, Nodes * (1 + Seed % 6) / 2)
                .Select(_ => (random.Next(Nodes), random.Next(Nodes))),
            Topology.Mesh => Gallery
                .GridEdges(side)
                .SelectMany(e => new[] { (e.From, e.To), (e.From, Math.Min(e.To + 1, Nodes - 1)) }),
            Topology.Hub => nodes.SelectMany(node => new[] { (node, Nodes / 2), (node, node / 3) }),
            _ => nodes.SelectMany(node =>
                Enumerable.Range(node - node % clique, node % clique).Append(node / 2).Select(other => (node, other))
            ),
        };
        return links.Where(link => link.From != link.To);
    }
}
