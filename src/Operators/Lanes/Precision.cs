using System.Numerics;
using System.Runtime.CompilerServices;

namespace RationalPure.Operators.Lanes;

/// <summary>
/// SIMD arithmetic in single or double precision, at no cost for the choice. Double precision has half as many lanes:
/// the first of a <see cref="Wide"/>.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
internal static class Precision<T>
    where T : unmanaged
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> All(float value) =>
        typeof(T) == typeof(float)
            ? new Vector<float>(value).As<float, T>()
            : new Vector<double>(value).As<double, T>();

    /// <summary>x·y + sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> MultiplyAdd(Vector<T> x, Vector<T> y, Vector<T> sum) =>
        typeof(T) == typeof(float)
            ? Vector.MultiplyAddEstimate(x.As<T, float>(), y.As<T, float>(), sum.As<T, float>()).As<float, T>()
            : Vector.MultiplyAddEstimate(x.As<T, double>(), y.As<T, double>(), sum.As<T, double>()).As<double, T>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Widen(Vector<T> x) =>
        typeof(T) == typeof(float) ? Wide.Of(x.As<T, float>()) : new(x.As<T, double>(), default);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> From(Wide x) =>
        typeof(T) == typeof(float) ? x.Narrow().As<float, T>() : x.Low.As<double, T>();
}
