namespace RationalPure.Core;

/// <summary>The built-in dictionaries. A name cannot tell them apart, since a caller's own may be called "exponentials".</summary>
internal enum AtomKind
{
    Poles,
    Powers,
    Exponentials,
    Custom,
}
