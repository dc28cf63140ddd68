using RationalPure.Operators;

namespace RationalPure.Import;

/// <summary>What a file's matrix stands for.</summary>
internal enum MatrixRole
{
    /// <summary>Itself.</summary>
    Plain,

    /// <summary>The Laplacian of the graph whose adjacency matrix it is.</summary>
    Laplacian,

    /// <summary>That graph's normalised Laplacian.</summary>
    NormalisedLaplacian,
}

/// <summary>Reads a matrix from a file in any of the formats.</summary>
internal static class MatrixFile
{
    public static StoredMatrix Read(string path, MatrixRole role) =>
        InputFile.Read(
            path,
            new Readers<StoredMatrix>(text => InRole(FromText(new(text), role != MatrixRole.Plain), role))
            {
                OfArray = array => InRole(NumPyMatrix.FromDense(array), role),
                OfZip = archive => InRole(NumPyMatrix.FromArchive(archive), role),
                OfMat = (stream, name) => InRole(MatFile.ReadMatrix(stream, name), role),
            }
        );

    private static StoredMatrix FromText(LineSource lines, bool isGraph)
    {
        if (!lines.Peek())
        {
            throw new InvalidDataException("The file is empty.");
        }

        ForeignFormats.RefuseAsMatrix(lines.Line.ToString());
        return MatrixMarketHeader.IsNext(lines)
            ? MatrixMarketReader.ReadMatrix(lines, isGraph)
            : MatrixTable.Read(lines, isGraph);
    }

    private static StoredMatrix InRole(StoredMatrix stored, MatrixRole role)
    {
        return role switch
        {
            MatrixRole.Laplacian => As(Graph.Laplacian(stored.Matrix), "Laplacian"),
            MatrixRole.NormalisedLaplacian => As(Graph.NormalisedLaplacian(stored.Matrix), "normalised Laplacian"),
            _ => As(stored.Matrix, "matrix"),
        };

        StoredMatrix As(CsrMatrix matrix, string kind) =>
            new(matrix, $"{stored.Source}, giving a {matrix.Size} × {matrix.Size} {kind}");
    }
}
