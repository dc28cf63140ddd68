using RationalPure.Core;

namespace RationalPure.Petsc;

/// <summary>One rank's rows as PETSc wants them: rising global columns, none twice, and the diagonal among them.</summary>
internal sealed record RowBlock(int[] RowStarts, int[] Columns, double[] Values, double[] Diagonal)
{
    /// <summary>Repeated entries are summed.</summary>
    /// <exception cref="ArgumentException">The arrays disagree, a column lies outside the matrix, or an entry is not finite.</exception>
    public static RowBlock Of(int[] rowStarts, int[] columns, double[] values, int firstRow, int wholeSize)
    {
        bool rise = rowStarts is [0, ..] && rowStarts.Zip(rowStarts.Skip(1)).All(pair => pair.First <= pair.Second);
        if (!rise || rowStarts[^1] != columns.Length || columns.Length != values.Length)
        {
            throw new ArgumentException(
                $"The row starts must rise from 0 to the number of entries; there are {columns.Length} columns and {values.Length} values."
            );
        }

        var starts = new int[rowStarts.Length];
        var diagonal = new double[rowStarts.Length - 1];
        List<int> keptColumns = new(columns.Length);
        List<double> keptValues = new(columns.Length);
        for (int row = 0; row < diagonal.Length; row++)
        {
            int own = firstRow + row;
            var range = rowStarts[row]..rowStarts[row + 1];
            int[] ofRow = [own, .. columns.AsSpan(range)];
            double[] entries = [0, .. values.AsSpan(range)];
            Array.Sort(ofRow, entries);
            for (int k = 0; k < ofRow.Length; k++)
            {
                Append(own, ofRow[k], entries[k], isRepeat: k > 0 && ofRow[k] == ofRow[k - 1]);
                diagonal[row] += ofRow[k] == own ? entries[k] : 0;
            }

            starts[row + 1] = keptColumns.Count;
        }

        return new(starts, [.. keptColumns], [.. keptValues], diagonal);

        void Append(int row, int column, double entry, bool isRepeat)
        {
            if (column < 0 || column >= wholeSize)
            {
                throw new ArgumentException(
                    $"Row {row} has the column {column}, but all ranks together have {wholeSize} rows, counted from 0."
                );
            }

            if (!isRepeat)
            {
                keptColumns.Add(column);
                keptValues.Add(0);
            }

            keptValues[^1] += entry;
            if (!double.IsFinite(keptValues[^1]))
            {
                throw new ArgumentException(
                    $"The entry in row {row} and column {column} is {Format.Of(keptValues[^1])}."
                );
            }
        }
    }
}
