using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RationalPure.Operators.Lanes;

namespace RationalPure.Operators.Multigrid;

/// <summary>The double-precision kernel of <see cref="LaneSystems"/>, over some rows.</summary>
internal static class LaneResiduals
{
    /// <summary>
    /// x += α·p and r −= α·(A + shift·M)·p, and the cycle's next load is scale·r. Returns Σ r²/m over M's diagonal.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static Wide Advance<TMass>(LaneSystems systems, int start, int end, Wide alpha, Wide scale)
        where TMass : struct, IMassKind
    {
        var (pencil, shifts) = (systems.Pencil, systems.Group.Shifts);
        var (starts, diagonal) = (pencil.Matrix.Starts, pencil.MassDiagonal);
        double[]? rowScales = systems.RowScales;
        ref int columns = ref MemoryMarshal.GetArrayDataReference(pencil.Matrix.Columns);
        ref double values = ref MemoryMarshal.GetArrayDataReference(pencil.Matrix.Values),
            masses = ref MemoryMarshal.GetArrayDataReference(pencil.Masses ?? []);
        ref Vector<float> p = ref systems.Direction.First,
            load = ref systems.Smoother.Load.First;
        ref Wide x = ref systems.Block.Solution.First,
            r = ref systems.Block.Residual.First;
        Vector<double> lowSum = default,
            highSum = default;
        for (nint row = start, k = starts[start]; row < end; row++)
        {
            // The halves are written out, since the compiler keeps a pair in memory.
            Vector<double> low = default,
                high = default,
                lowMass = default,
                highMass = default;
            for (nint stop = starts[row + 1]; k < stop; k++)
            {
                var entry = Unsafe.Add(ref p, Unsafe.Add(ref columns, k));
                Vector<double> first = Vector.WidenLower(entry),
                    second = Vector.WidenUpper(entry),
                    value = new(Unsafe.Add(ref values, k));
                low = Vector.MultiplyAddEstimate(value, first, low);
                high = Vector.MultiplyAddEstimate(value, second, high);
                if (TMass.HasLinks)
                {
                    value = new(Unsafe.Add(ref masses, k));
                    lowMass = Vector.MultiplyAddEstimate(value, first, lowMass);
                    highMass = Vector.MultiplyAddEstimate(value, second, highMass);
                }
            }

            Vector<double> lowOwn = Vector.WidenLower(Unsafe.Add(ref p, row)),
                highOwn = Vector.WidenUpper(Unsafe.Add(ref p, row)),
                mass = new(diagonal[row]);
            ref Wide solution = ref Unsafe.Add(ref x, row),
                residual = ref Unsafe.Add(ref r, row);
            var rowScale = new Vector<double>(rowScales is null ? 1 : rowScales[row]);
            solution.Low += alpha.Low * lowOwn * rowScale;
            solution.High += alpha.High * highOwn * rowScale;
            low = residual.Low -= alpha.Low * (low + shifts.Low * (TMass.HasLinks ? lowMass : mass * lowOwn));
            high = residual.High -= alpha.High * (high + shifts.High * (TMass.HasLinks ? highMass : mass * highOwn));
            Unsafe.Add(ref load, row) = Vector.Narrow(low * scale.Low, high * scale.High);
            mass = Vector<double>.One / mass;
            lowSum += low * mass * low;
            highSum += high * mass * high;
        }

        return new(lowSum, highSum);
    }
}
