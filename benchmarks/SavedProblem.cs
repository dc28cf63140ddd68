using System.Runtime.InteropServices;
using RationalPure.Operators;

namespace Benchmarks;

/// <summary>The arrays that <c>runs.py</c> leaves in a folder.</summary>
internal sealed record SavedProblem(CsrMatrix Matrix, CsrMatrix? Mass, double[][] Vectors)
{
    public static SavedProblem From(string folder)
    {
        var matrix = ReadMatrix(folder, "A");
        var mass = File.Exists(Path.Combine(folder, "M.values")) ? ReadMatrix(folder, "M") : null;
        return new(matrix, mass, [.. Read<double>(folder, "b").Chunk(matrix.Size)]);
    }

    private static CsrMatrix ReadMatrix(string folder, string name) =>
        CsrMatrix.FromCsr(
            Read<int>(folder, $"{name}.starts"),
            Read<int>(folder, $"{name}.columns"),
            Read<double>(folder, $"{name}.values")
        );

    private static T[] Read<T>(string folder, string name)
        where T : struct => MemoryMarshal.Cast<byte, T>(File.ReadAllBytes(Path.Combine(folder, name))).ToArray();
}
