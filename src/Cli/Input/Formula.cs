using System.Text.RegularExpressions;
using Parlot;
using Parlot.Fluent;
using Function = System.Func<double, double>;

namespace RationalPure.Cli;

/// <summary>
/// Formulas in z or x. Powers bind tighter than a sign and group to the right: −z^2 is −(z²), and 2^3^2 is 512.
/// </summary>
internal static partial class Formula
{
    private const int MaxLength = 2000;
    private const int MaxNesting = 50;

    private static readonly Parser<Term> Grammar = BuildGrammar();

    public static string FunctionNames => string.Join(' ', Term.Functions.Keys.Concat(Term.FunctionsOfTwo.Keys));

    /// <exception cref="FormatException">The text is not a formula; the message gives the place.</exception>
    public static Function Parse(string text)
    {
        RequireWithinLimits(text);
        var context = new ParseContext(new Scanner(text.Replace('\u2212', '-').TrimEnd()));
        try
        {
            var result = default(ParseResult<Term>);
            Grammar.Parse(context, ref result);
            return result.Value.Evaluate;
        }
        catch (ParseException fault)
        {
            int place = Math.Min(fault.Position.Offset, text.Length);
            place = text.Length - text.AsSpan(place).TrimStart().Length;
            string where = place == text.Length ? "at its end" : $"at {Messages.Quote(text.AsSpan(place))}";
            throw new FormatException(
                $"The formula does not parse at column {place + 1}, {where}: {fault.Message}.",
                fault
            );
        }
    }

    /// <summary>Several formulas, unless they look like one that the shell has split at its spaces.</summary>
    /// <exception cref="FormatException">They do, or one does not parse.</exception>
    public static Function[] ParseAll(string[] texts) =>
        texts.Length > 1
        && texts.Where((text, index) => IsCutOff(text.Trim(), index == 0)).FirstOrDefault() is { } piece
            ? throw new FormatException(
                $"{Messages.Quote(piece)} looks like part of a formula. A formula with spaces needs quotes, and among several, one that starts with a sign needs parentheses."
            )
        : texts.Length > 1 && Array.Find(texts, text => !Variable().IsMatch(text)) is { } stray
            ? throw new FormatException(
                $"{Messages.Quote(stray)} is neither a formula in z nor the value of an option."
            )
        : Array.ConvertAll(texts, Parse);

    /// <summary>Notes on what parses, but is probably not what was meant.</summary>
    public static List<string> Doubts(string[] texts) =>
        [
            .. from text in texts
            let match = FractionAsPower().Match(text)
            where match.Success
            let power = match.Groups[1].Value.Trim()
            select $"note: a power binds tighter than /, so z^{power}/{match.Groups[2].Value} is (z^{power})/{match.Groups[2].Value}; for the other meaning write z^({power}/{match.Groups[2].Value}).",
        ];

    private static bool IsCutOff(string text, bool isFirst) =>
        text.Length > 0
        && (
            "+-−*/^(".Contains(text[^1])
            || (!isFirst && "+-−*/^)".Contains(text[0]))
            || text.Count('(') != text.Count(')')
        );

    // An odd numerator, since z^2/2 means what it says.
    [GeneratedRegex(@"(?:\^|\*\*)\s*([-−]\s*[135]|1|3(?=\s*/\s*[24]))\s*/\s*([2-9])(?![\d.])")]
    private static partial Regex FractionAsPower();

    [GeneratedRegex(@"\b[zx]\b", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Variable();

    private static void RequireWithinLimits(string text)
    {
        if (text.Length > MaxLength)
        {
            throw new FormatException(
                $"The formula has {text.Length} characters, and the limit is {MaxLength}, with nesting {MaxNesting} deep."
            );
        }

        for (int i = 0, depth = 0; i < text.Length; i++)
        {
            depth +=
                text[i] == '(' ? 1
                : text[i] == ')' ? -1
                : 0;
            if (depth > MaxNesting)
            {
                throw new FormatException(
                    $"The formula is nested deeper than the limit of {MaxNesting} at column {i + 1}."
                );
            }
        }
    }

    // Only parentheses recurse, so their limit bounds the stack.
    private static Parser<Term> BuildGrammar()
    {
        var sum = Deferred<Term>();
        var close = Terms.Char(')').ElseError("expected an operator or ')'");
        var open = Terms.Char('(').ElseError("expected '(' after a function");
        var number = Terms
            .Number<double>(NumberOptions.AllowDecimalSeparator | NumberOptions.AllowExponent)
            .Then(Term.Constant);
        var call = Terms
            .Identifier()
            .When((_, name) => Term.Functions.ContainsKey(name.ToString()))
            .And(Between(open, sum, close))
            .Then(parts => Term.Functions[parts.Item1.ToString()](parts.Item2));
        var callOfTwo = Terms
            .Identifier()
            .When((_, name) => Term.FunctionsOfTwo.ContainsKey(name.ToString()))
            .And(Between(open, sum, Terms.Char(',').ElseError("expected ',' and a second argument")))
            .And(sum.AndSkip(close))
            .Then(parts => Term.FunctionsOfTwo[parts.Item1.ToString()](parts.Item2, parts.Item3));
        var operand = OneOf(
                number,
                call,
                callOfTwo,
                Terms.Identifier().Then(Named),
                Between(Terms.Char('('), sum, close)
            )
            .ElseError("expected a number, z, a function or '('");

        var isNegative = ZeroOrMany(Terms.Char('-').Or(Terms.Char('+')))
            .Then(signs => signs.Count(sign => sign == '-') % 2 == 1);
        var signed = isNegative.And(operand);
        var power = signed
            .And(ZeroOrMany(Terms.Text("^").Or(Terms.Text("**")).SkipAnd(signed)))
            .Then(parts => Tower([(parts.Item1, parts.Item2), .. parts.Item3]));
        var product = power.LeftAssociative((Terms.Char('*'), Term.Multiply), (Terms.Char('/'), Term.Divide));
        sum.Parser = product.LeftAssociative((Terms.Char('+'), Term.Add), (Terms.Char('-'), Term.Subtract));
        return sum.Then(
            (context, f) =>
                context.Scanner.Cursor.Eof
                    ? f
                    : throw new ParseException("expected one of + - * / ^", context.Scanner.Cursor.Position)
        );
    }

    private static Term Named(ParseContext context, TextSpan name) =>
        name.ToString().ToUpperInvariant() switch
        {
            "Z" or "X" => Term.Variable,
            "PI" or "Π" => Term.Constant(Math.PI),
            "E" => Term.Functions["exp"](Term.Constant(1)),
            _ => throw new ParseException(
                $"{Messages.Quote(name.Span)} is not z, x, pi, e or "
                    + (
                        Spelling.Nearest(name.ToString(), FunctionNames.Split(' ')) is { } nearest
                            ? $"a function; the nearest is {nearest}"
                            : $"one of {FunctionNames}"
                    ),
                new TextPosition(name.Offset, 1, name.Offset + 1)
            ),
        };

    private static Term Tower((bool IsNegative, Term Operand)[] levels)
    {
        Term? tower = null;
        foreach (var (isNegative, operand) in levels.Reverse())
        {
            var raised = tower is null ? operand : Term.Power(operand, tower);
            tower = isNegative ? Term.Negate(raised) : raised;
        }

        return tower!;
    }
}
