namespace RationalPure.Core;

/// <summary>One step of an iteration.</summary>
/// <param name="Terms">The number of atoms after the step.</param>
/// <param name="Parameter">
/// The atom that the step added: its pole, exponent or custom parameter. Refinement moves every pole,
/// and records the one that ends farthest from those of the step before.
/// </param>
/// <param name="Error">The largest error over the interval after the step.</param>
public readonly record struct FitStep(int Terms, double Parameter, double Error);
