using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RationalPure.Operators.Lanes;

/// <summary>A double for each lane of a <c>Vector&lt;float&gt;</c>.</summary>
internal struct Wide(Vector<double> low, Vector<double> high)
{
    public Vector<double> Low = low;
    public Vector<double> High = high;

    /// <summary>The number of systems that go side by side.</summary>
    public static int Lanes => Vector<float>.Count;

    public double this[int lane]
    {
        readonly get => lane < Vector<double>.Count ? Low[lane] : High[lane - Vector<double>.Count];
        set => MemoryMarshal.Cast<Wide, double>(new Span<Wide>(ref this))[lane] = value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator +(Wide x, Wide y) => new(x.Low + y.Low, x.High + y.High);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator -(Wide x, Wide y) => new(x.Low - y.Low, x.High - y.High);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator *(Wide x, Wide y) => new(x.Low * y.Low, x.High * y.High);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide All(double value) => new(new(value), new(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Of(Vector<float> x) => new(Vector.WidenLower(x), Vector.WidenUpper(x));

    public static Wide Of(Func<int, double> lane)
    {
        var wide = default(Wide);
        for (int i = 0; i < Lanes; i++)
        {
            wide[i] = lane(i);
        }

        return wide;
    }

    /// <summary>This plus x·y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Wide Plus(Wide x, Wide y) =>
        new(Vector.MultiplyAddEstimate(x.Low, y.Low, Low), Vector.MultiplyAddEstimate(x.High, y.High, High));

    public readonly double Sum() => Vector.Sum(Low + High);

    public readonly Wide Roots() => new(Vector.SquareRoot(Low), Vector.SquareRoot(High));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Vector<float> Narrow() => Vector.Narrow(Low, High);
}
