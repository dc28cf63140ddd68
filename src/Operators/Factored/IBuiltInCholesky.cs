namespace RationalPure.Operators.Factored;

/// <summary>Marks the public solver that stands for <see cref="FactorSolver"/>, and lives in a package of its own.</summary>
internal interface IBuiltInCholesky;
