using System.Globalization;
using Microsoft.Data.Analysis;
using RationalPure.Core;

namespace RationalPure;

/// <summary>Samples from a <see cref="DataFrame"/>.</summary>
public static class DataFrameExtensions
{
    /// <summary>
    /// Takes z and f(z) from two numeric columns. <c>DataFrame.LoadCsv</c> keeps only seven digits unless it is
    /// told the column types; <see cref="DataFile.ReadSamples"/> keeps them all.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// A column is missing or not numeric, a cell is empty or not finite, or one z has two values.
    /// </exception>
    public static Samples ToSamples(this DataFrame frame, string pointColumn, string valueColumn)
    {
        ArgumentNullException.ThrowIfNull(frame);
        return Samples.Create(
            Read(frame, pointColumn, nameof(pointColumn)),
            Read(frame, valueColumn, nameof(valueColumn)),
            row => $"row {row}"
        );
    }

    private static double[] Read(DataFrame frame, string name, string argument)
    {
        ArgumentNullException.ThrowIfNull(name, argument);
        var column = frame.Columns.FirstOrDefault(column => column.Name == name)
            ?? throw new ArgumentException(
                $"There is no column '{name}': the frame has {string.Join(", ", frame.Columns.Select(other => $"'{other.Name}'"))}.",
                argument
            );
        if (!column.IsNumericColumn())
        {
            throw new ArgumentException($"The column '{name}' holds {column.DataType.Name}, not numbers.", argument);
        }

        var numbers = new double[column.Length];
        for (int row = 0; row < numbers.Length; row++)
        {
            numbers[row] = Convert.ToDouble(
                column[row] ?? throw new ArgumentException($"The column '{name}' is empty at row {row}.", argument),
                CultureInfo.InvariantCulture
            );
        }

        return numbers;
    }
}
