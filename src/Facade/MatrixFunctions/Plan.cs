using RationalPure.Core;
using RationalPure.Operators;
using RationalPure.Operators.Shifted;

namespace RationalPure;

/// <summary>What is known of a pencil's spectrum, and the routes that follow from it.</summary>
/// <param name="Pencil">The pencil, with the null space that these routes keep out.</param>
/// <param name="Interval">Where the functions are approximated.</param>
/// <param name="Routes">The routes.</param>
internal sealed record Plan(Pencil Pencil, Interval Interval, RoutePlanner Routes)
{
    /// <summary>Whether the interval is known to hold the spectrum.</summary>
    public bool IsCovered { get; init; } = true;

    /// <summary>Whether the interval is the caller's, and only the solves will check it.</summary>
    public bool IsTrusted { get; init; }

    /// <summary>How far rounding may have moved an eigenvalue 0 that is not kept out.</summary>
    public double NoiseAtZero { get; init; }

    /// <summary>Plans the first route now, so that an application finds it ready. Null if there is none.</summary>
    public Plan? Prepared(Watch watch) => Routes.Legs((_, _) => true, watch).Any() ? this : null;
}
