namespace RationalPure.Files;

/// <summary>
/// Watches a file's numbers for the two cases in which a comma or point might not be the decimal mark.
/// </summary>
internal sealed class DecimalMarks
{
    private Sighting? point;
    private Sighting? comma;
    private bool isCommaDecimal;

    public void See(ReadOnlySpan<char> number, int line)
    {
        if (number.Contains(','))
        {
            comma ??= new(Messages.Quote(number), line);
            isCommaDecimal |= !NumberText.MayGroupThousands(number);
        }
        else if (point is null && number.Contains('.'))
        {
            point = new(Messages.Quote(number), line);
        }

        if (point is not null && comma is not null)
        {
            throw LineSource.FaultAt(
                line,
                $"{comma.Text} on line {comma.Line} has a comma but {point.Text} on line {point.Line} has a point: use one decimal mark and no thousands separators"
            );
        }
    }

    public void RequireSettled()
    {
        if (comma is not null && !isCommaDecimal)
        {
            throw LineSource.FaultAt(
                comma.Line,
                $"the comma in {comma.Text} could be a decimal mark or part thousands: save the file with decimal points"
            );
        }
    }

    private sealed record Sighting(string Text, int Line);
}
