namespace RationalPure.Operators;

/// <summary>Where long work on a matrix function has got to.</summary>
/// <param name="Phase">The work in hand, in words, such as "finding the spectrum" or "solving".</param>
/// <param name="Iteration">The iteration of its current solve or series; 0 as the phase starts.</param>
/// <param name="Residual">That solve's residual relative to its first, or that series' remainder; 1 at the start.</param>
public readonly record struct SolveProgress(string Phase, int Iteration, double Residual);
