namespace RationalPure.Operators;

/// <summary>A solver for the systems (A + shift·M)·x = b, such as a factorisation or a multigrid cycle.</summary>
public interface IShiftedSolver
{
    /// <summary>Does the work that all right-hand sides share, and returns one solve for each shift.</summary>
    /// <param name="matrix">A.</param>
    /// <param name="mass">M, or null for the identity.</param>
    /// <param name="shifts">
    /// The shifts, none negative. The shift 0 is asked for to find the bottom of the spectrum.
    /// </param>
    /// <param name="cancellationToken">Asks for the preparation to stop.</param>
    /// <returns>
    /// For each shift a function that, given b and a zeroed x, writes the solution to x and leaves b alone. An
    /// approximate solution will do: it preconditions conjugate gradients, which check the true residual.
    /// One function is never called from two threads at once; for a <see cref="CsrMatrix"/>, different ones may be.
    /// </returns>
    IReadOnlyList<Action<double[], double[]>> Prepare(
        SymmetricOperator matrix,
        SymmetricOperator? mass,
        IReadOnlyList<double> shifts,
        CancellationToken cancellationToken
    );
}
