using RationalPure.Core;
using RationalPure.Core.Routes;

namespace RationalPure.Operators.Applying;

/// <summary>
/// The rational fit of a function, which is made when it is first asked for if no route has made it. Results hold this,
/// so it holds f and scalars, and nothing of the matrix. Safe to use from several threads.
/// </summary>
internal sealed class DeferredFit(
    FunctionOnSpectrum f,
    Interval interval,
    double tolerance,
    bool isRelative,
    FinishedFit? applied
)
{
    private readonly Once<FinishedFit> fit = new();

    /// <exception cref="ArgumentException">The function is not finite on the interval.</exception>
    /// <exception cref="InvalidOperationException">It has changed since it was planned for.</exception>
    public FinishedFit Get(Action? checkpoint = null) =>
        applied
        ?? fit.Get(() =>
        {
            f.Fingerprint?.RequireUnchanged();
            return new PoleFits(interval, checkpoint).Best(f.Profile ?? new(f.Lifted, interval), tolerance, isRelative);
        });
}
