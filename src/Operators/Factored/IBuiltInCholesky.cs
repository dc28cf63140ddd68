namespace RationalPure.Operators.Factored;

/// <summary>Marks the public solver that stands for the library's own factorisation, in a package that this one cannot name.</summary>
internal interface IBuiltInCholesky;
