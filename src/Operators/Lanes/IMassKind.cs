namespace RationalPure.Operators.Lanes;

/// <summary>Whether M has entries off its diagonal, as a type, so that each kernel is compiled for both cases.</summary>
internal interface IMassKind
{
    static abstract bool HasLinks { get; }
}

internal readonly struct DiagonalMass : IMassKind
{
    public static bool HasLinks => false;
}

internal readonly struct FullMass : IMassKind
{
    public static bool HasLinks => true;
}
