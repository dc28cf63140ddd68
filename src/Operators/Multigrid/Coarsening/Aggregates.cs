using System.Runtime.CompilerServices;

namespace RationalPure.Operators.Multigrid;

/// <summary>Vaněk, Mandel and Brezina's aggregates: each a row with its strong neighbours, and the rows nearest to them.</summary>
/// <param name="Owners">Each row's aggregate, or −1 for a row that has no link and so needs the smoother alone.</param>
/// <param name="Count">The number of aggregates.</param>
internal sealed record Aggregates(int[] Owners, int Count)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Aggregates Of(SparseRows matrix, Strength strength)
    {
        var (starts, columns, values, size) = matrix;
        int[] owners = LongArray.Filled(size, -1);
        int count = 0;
        for (int row = 0; row < size; row++)
        {
            if (owners[row] < 0 && IsRoot(row))
            {
                owners[row] = count++;
                for (int k = starts[row]; k < starts[row + 1]; k++)
                {
                    owners[columns[k]] = strength.IsStrong(row, columns[k], values[k])
                        ? owners[row]
                        : owners[columns[k]];
                }
            }
        }

        // The first round joins rows to the cores alone, so that no aggregate grows a tail.
        for (int round = 0; round < 2 && owners.Contains(-1); round++)
        {
            int[] settled = LongArray.Copy(owners);
            for (int row = 0; row < size; row++)
            {
                owners[row] = owners[row] < 0 ? StrongestOwner(row, settled) : owners[row];
            }
        }

        return new(owners, count);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        bool IsRoot(int row)
        {
            bool hasLink = false;
            for (int k = starts[row]; k < starts[row + 1]; k++)
            {
                if (strength.IsStrong(row, columns[k], values[k]))
                {
                    if (owners[columns[k]] >= 0)
                    {
                        return false;
                    }

                    hasLink = true;
                }
            }

            return hasLink;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        int StrongestOwner(int row, int[] settled)
        {
            var (owner, strongest) = (-1, 0.0);
            for (int k = starts[row]; k < starts[row + 1]; k++)
            {
                if (-values[k] > strongest && settled[columns[k]] >= 0)
                {
                    (owner, strongest) = (settled[columns[k]], -values[k]);
                }
            }

            return owner;
        }
    }
}
