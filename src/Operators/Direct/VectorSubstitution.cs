using System.Numerics;
using System.Runtime.CompilerServices;

namespace RationalPure.Operators.Direct;

/// <summary>Substitution for one vector. It reads the factor in the order that it is stored, since memory sets its pace.</summary>
internal sealed class VectorSubstitution(CholeskyPattern pattern) : Substitution<double>(pattern)
{
    protected override void Add(in double term, ref double sum) => sum += term;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Forward(PanelRun run)
    {
        ref double x = ref X.First;
        foreach (ref readonly var panel in Pattern.Panels.AsSpan(run.Start..run.End))
        {
            nint stride = panel.Stride;
            ref var row = ref Unsafe.Add(ref Entries.First, (nint)panel.Offset);
            ref double own = ref Unsafe.Add(ref x, panel.FirstColumn);
            for (nint i = 0; i < panel.Width; i++)
            {
                ref double entries = ref Unsafe.As<Vector<double>, double>(ref row);
                nint whole = (nint)((nuint)i / (nuint)Vector<double>.Count);
                double sum = Unsafe.Add(ref own, i) - (whole > 0 ? Dot(ref row, ref own, whole) : 0);
                for (nint k = whole * Vector<double>.Count; k < i; k++)
                {
                    sum -= Unsafe.Add(ref entries, k) * Unsafe.Add(ref own, k);
                }

                Unsafe.Add(ref own, i) = sum * Unsafe.Add(ref entries, i);
                row = ref Unsafe.Add(ref row, stride);
            }

            SubtractBelow(
                ref row,
                stride,
                ref own,
                Pattern.Schedule.Targets.AsSpan(panel.FirstRow + panel.Width, panel.Below),
                ref x
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Back(PanelRun run)
    {
        Span<Vector<double>> sums = stackalloc Vector<double>[Panel.VectorsFor(Panel.MostWidth)];
        ref var sum = ref sums[0];
        ref double x = ref X.First;
        for (int index = run.End - 1; index >= run.Start; index--)
        {
            ref readonly var panel = ref Pattern.Panels[index];
            nint stride = panel.Stride;
            ref var block = ref Unsafe.Add(ref Entries.First, (nint)panel.Offset);
            for (nint k = 0; k < stride; k++)
            {
                Unsafe.Add(ref sum, k) = Vector<double>.Zero;
            }

            AddBelow(
                ref Unsafe.Add(ref block, panel.Width * stride),
                stride,
                Pattern.RowsOf(panel)[panel.Width..],
                ref x,
                ref sum
            );
            ref double own = ref Unsafe.Add(ref x, panel.FirstColumn);
            for (nint i = panel.Width - 1; i >= 0; i--)
            {
                ref var row = ref Unsafe.Add(ref block, i * stride);
                double solved = (Unsafe.Add(ref own, i) - Entry(ref sum, i)) * Entry(ref row, i);
                Unsafe.Add(ref own, i) = solved;

                // The last vector runs past the diagonal, into sums that are no longer needed.
                var factor = new Vector<double>(solved);
                for (nint k = Panel.VectorsFor((int)i) - 1; k >= 0; k--)
                {
                    Unsafe.Add(ref sum, k) = Vector.MultiplyAddEstimate(
                        factor,
                        Unsafe.Add(ref row, k),
                        Unsafe.Add(ref sum, k)
                    );
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Entry(ref Vector<double> row, nint column) =>
        Unsafe.Add(ref Unsafe.As<Vector<double>, double>(ref row), column);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Load(ref double x, nint vector) =>
        Vector.LoadUnsafe(ref x, (nuint)(vector * Vector<double>.Count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Dot(ref Vector<double> row, ref double x, nint vectors)
    {
        var sum = row * Load(ref x, 0);
        for (nint k = 1; k < vectors; k++)
        {
            sum = Vector.MultiplyAddEstimate(Unsafe.Add(ref row, k), Load(ref x, k), sum);
        }

        return Vector.Sum(sum);
    }

    /// <summary>x[target] −= row·own for each row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SubtractBelow(
        ref Vector<double> row,
        nint stride,
        ref double own,
        ReadOnlySpan<int> targets,
        ref double x
    )
    {
        foreach (int target in targets)
        {
            Unsafe.Add(ref x, target) -= Dot(ref row, ref own, stride);
            row = ref Unsafe.Add(ref row, stride);
        }
    }

    /// <summary>sum += x[source]·row for each row, from the last, and two at a time to halve the stores.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddBelow(
        ref Vector<double> rows,
        nint stride,
        ReadOnlySpan<int> sources,
        ref double x,
        ref Vector<double> sum
    )
    {
        for (int i = sources.Length - 1; i >= 0; i -= 2)
        {
            // A row without a partner is paired with itself, times zero.
            ref var later = ref Unsafe.Add(ref rows, i * stride);
            ref var earlier = ref i > 0 ? ref Unsafe.Subtract(ref later, stride) : ref later;
            var ofLater = new Vector<double>(Unsafe.Add(ref x, sources[i]));
            var ofEarlier = new Vector<double>(i > 0 ? Unsafe.Add(ref x, sources[i - 1]) : 0);
            for (nint k = stride - 1; k >= 0; k--)
            {
                Unsafe.Add(ref sum, k) += Vector.MultiplyAddEstimate(
                    ofLater,
                    Unsafe.Add(ref later, k),
                    ofEarlier * Unsafe.Add(ref earlier, k)
                );
            }
        }
    }
}
