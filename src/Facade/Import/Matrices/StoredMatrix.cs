using RationalPure.Operators;

namespace RationalPure.Import;

/// <summary>A matrix from a file, and in words what the file was taken for.</summary>
internal sealed record StoredMatrix(CsrMatrix Matrix, string Source);
