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

    private static readonly Dictionary<string, Function> Functions = new(StringComparer.OrdinalIgnoreCase)
    {
        ["sqrt"] = Math.Sqrt,
        ["exp"] = Math.Exp,
        ["log"] = Math.Log,
        ["ln"] = Math.Log,
        ["log10"] = Math.Log10,
        ["log2"] = Math.Log2,
        ["abs"] = Math.Abs,
        ["sin"] = Math.Sin,
        ["cos"] = Math.Cos,
        ["tan"] = Math.Tan,
        ["asin"] = Math.Asin,
        ["acos"] = Math.Acos,
        ["atan"] = Math.Atan,
        ["sinh"] = Math.Sinh,
        ["cosh"] = Math.Cosh,
        ["tanh"] = Math.Tanh,
        ["asinh"] = Math.Asinh,
        ["acosh"] = Math.Acosh,
        ["atanh"] = Math.Atanh,
    };

    private static readonly Parser<Function> Grammar = BuildGrammar();

    public static string FunctionNames => string.Join(' ', Functions.Keys);

    /// <exception cref="FormatException">The text is not a formula; the message gives the place.</exception>
    public static Function Parse(string text)
    {
        RequireWithinLimits(text);
        var context = new ParseContext(new Scanner(text.Replace('\u2212', '-').TrimEnd()));
        try
        {
            var result = default(ParseResult<Function>);
            Grammar.Parse(context, ref result);
            return result.Value;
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
        && texts.Where((text, index) => IsFragment(text.Trim(), index == 0)).FirstOrDefault() is { } piece
            ? throw new FormatException(
                $"{Messages.Quote(piece)} looks like part of a formula. A formula with spaces needs quotes, and among several, one that starts with a sign needs parentheses."
            )
            : Array.ConvertAll(texts, Parse);

    private static bool IsFragment(string text, bool isFirst) =>
        !Variable().IsMatch(text)
        || "+-−*/^(".Contains(text[^1])
        || (!isFirst && "+-−*/^)".Contains(text[0]))
        || text.Count('(') != text.Count(')');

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
    private static Parser<Function> BuildGrammar()
    {
        var sum = Deferred<Function>();
        var group = Between(Terms.Char('('), sum, Terms.Char(')').ElseError("expected an operator or ')'"));
        var number = Terms
            .Number<double>(NumberOptions.AllowDecimalSeparator | NumberOptions.AllowExponent)
            .Then<Function>(value => _ => value);
        var call = Terms
            .Identifier()
            .When((_, name) => Functions.ContainsKey(name.ToString()))
            .And(group.ElseError("expected '(' after a function"))
            .Then(parts => Compose(Functions[parts.Item1.ToString()], parts.Item2));
        var operand = OneOf(number, call, Terms.Identifier().Then(Named), group)
            .ElseError("expected a number, z, a function or '('");

        var isNegative = ZeroOrMany(Terms.Char('-').Or(Terms.Char('+')))
            .Then(signs => signs.Count(sign => sign == '-') % 2 == 1);
        var signed = isNegative.And(operand);
        var power = signed
            .And(ZeroOrMany(Terms.Text("^").Or(Terms.Text("**")).SkipAnd(signed)))
            .Then(parts => Tower([(parts.Item1, parts.Item2), .. parts.Item3]));
        var product = power.LeftAssociative(
            (Terms.Char('*'), (f, g) => z => f(z) * g(z)),
            (Terms.Char('/'), (f, g) => z => f(z) / g(z))
        );
        sum.Parser = product.LeftAssociative(
            (Terms.Char('+'), (f, g) => z => f(z) + g(z)),
            (Terms.Char('-'), (f, g) => z => f(z) - g(z))
        );
        return sum.Then(
            (context, f) =>
                context.Scanner.Cursor.Eof
                    ? f
                    : throw new ParseException("expected one of + - * / ^", context.Scanner.Cursor.Position)
        );
    }

    private static Function Named(ParseContext context, TextSpan name) =>
        name.ToString().ToUpperInvariant() switch
        {
            "Z" or "X" => z => z,
            "PI" or "Π" => _ => Math.PI,
            "E" => _ => Math.E,
            _ => throw new ParseException(
                $"{Messages.Quote(name.Span)} is not z, x, pi, e or one of {FunctionNames}",
                new TextPosition(name.Offset, 1, name.Offset + 1)
            ),
        };

    private static Function Compose(Function outer, Function inner) => z => outer(inner(z));

    private static Function Tower((bool IsNegative, Function Operand)[] levels)
    {
        Function? tower = null;
        for (int level = levels.Length - 1; level >= 0; level--)
        {
            var (isNegative, operand) = levels[level];
            var exponent = tower;
            var raised = exponent is null ? operand : z => Math.Pow(operand(z), exponent(z));
            tower = isNegative ? z => -raised(z) : raised;
        }

        return tower!;
    }
}
