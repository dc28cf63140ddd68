using System.Text;
using RationalPure.Import;

namespace RationalPure.Export;

/// <summary>Vectors of one length as a <c>.npy</c> array: one vector has one dimension, and several are its columns.</summary>
internal static class NumPyWriter
{
    // The format asks that the data start at a multiple of this.
    private const int Alignment = 64;
    private const int Prefix = 10;

    public static void Write(Stream stream, IReadOnlyList<double>[] vectors)
    {
        string header =
            $"{{'descr': '<f8', 'fortran_order': True, 'shape': ({vectors[0].Count},{(vectors.Length > 1 ? $" {vectors.Length}" : "")}), }}";
        header = header.PadRight((header.Length + Prefix) / Alignment * Alignment + Alignment - Prefix - 1) + "\n";
        using var writer = new BinaryWriter(stream, Encoding.Latin1, leaveOpen: true);
        writer.Write(Encoding.Latin1.GetBytes(NumPyArray.Magic + "\u0001\0"));
        writer.Write((ushort)header.Length);
        writer.Write(Encoding.Latin1.GetBytes(header));
        foreach (double entry in vectors.SelectMany(vector => vector))
        {
            writer.Write(entry);
        }
    }
}
