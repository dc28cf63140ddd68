namespace RationalPure.Import;

/// <summary>
/// Watches a file's numbers for the cases in which a comma or point might not be the decimal mark.
/// </summary>
internal sealed class DecimalMarks
{
    private Sighting? point;
    private Sighting? comma;
    private bool isMarkDecimal;
    private bool hasWholeNumber;

    public void See(ReadOnlySpan<char> number, int line)
    {
        if (number.Contains(','))
        {
            comma ??= new(Messages.Quote(number), line);
        }
        else if (number.Contains('.'))
        {
            point ??= new(Messages.Quote(number), line);
        }
        else
        {
            hasWholeNumber = true;
            return;
        }

        isMarkDecimal = isMarkDecimal || !NumberText.MayGroupThousands(number);

        if (point is not null && comma is not null)
        {
            throw LineSource.FaultAt(
                line,
                $"{comma.Text} on line {comma.Line} has a comma but {point.Text} on line {point.Line} has a point: use one decimal mark and no thousands separators"
            );
        }
    }

    public void RequireSettled(char separator)
    {
        // Where semicolons part the columns a point usually parts thousands, and 500 is then written without one.
        if (point is not null && !isMarkDecimal && hasWholeNumber && separator == ';')
        {
            throw LineSource.FaultAt(
                point.Line,
                $"the point in {point.Text} could be a decimal mark or part thousands: save the file with commas between its columns and no thousands separators"
            );
        }

        if (comma is not null && !isMarkDecimal)
        {
            throw LineSource.FaultAt(
                comma.Line,
                $"the comma in {comma.Text} could be a decimal mark or part thousands: save the file with decimal points"
            );
        }
    }

    private sealed record Sighting(string Text, int Line);
}
