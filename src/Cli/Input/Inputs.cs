using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using RationalPure.Core;
using RationalPure.Export;
using RationalPure.Import;

namespace RationalPure.Cli;

/// <summary>The kinds of option that the commands use. Numbers are read the same in every culture.</summary>
internal static class Inputs
{
    public static bool LooksLikeOption(string token) => token is ['-', '-', var letter, ..] && char.IsLetter(letter);

    public static Argument<string[]> Formulas()
    {
        var formula = new Argument<string[]>("formula")
        {
            Description = "f, in z or x, such as \"1/(0.1*z^0.5 + z^-0.5)\"; several share their solves",
            Arity = ArgumentArity.ZeroOrMore,
        };
        formula.Validators.Add(result =>
        {
            if (result.Tokens.Any(token => LooksLikeOption(token.Value)))
            {
                result.AddError("The formula is an unknown option.");
            }
        });
        return formula;
    }

    public static Option<bool> Flag(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.Zero };

    public static Option<string?> Word(string name, string shape, string description) =>
        new(name) { HelpName = shape, Description = description };

    public static Option<string?> Choice(string name, string description, params string[] words) =>
        new(name)
        {
            HelpName = string.Join('|', words),
            Description = description,
            CustomParser = result =>
                Array.Find(words, word => word.Equals(result.Tokens[0].Value, StringComparison.OrdinalIgnoreCase))
                ?? Refuse<string?>(
                    result,
                    $"{name} must be one of {string.Join(", ", words)}, not {Messages.Quote(result.Tokens[0].Value)}."
                ),
        };

    public static Option<int?> Whole(string name, string shape, string description) =>
        new(name)
        {
            HelpName = shape,
            Description = description,
            CustomParser = result =>
                int.TryParse(result.Tokens[0].Value, NumberStyles.Integer, CultureInfo.InvariantCulture, out int value)
                    ? value
                    : Refuse<int?>(
                        result,
                        $"{name} needs a whole number within its limit, not {Messages.Quote(result.Tokens[0].Value)}."
                    ),
        };

    public static Option<double?> Number(string name, string shape, string description) =>
        new(name)
        {
            HelpName = shape,
            Description = description,
            CustomParser = result => Parse(result, name, result.Tokens[0].Value),
        };

    public static Option<Interval?> Range(string name, string shape, string description) =>
        new(name)
        {
            HelpName = shape,
            Description = description,
            Arity = new ArgumentArity(1, 2),
            AllowMultipleArgumentsPerToken = true,
            CustomParser = result =>
                result.Tokens is [var lower, var upper]
                    ? new Interval(Parse(result, name, lower.Value), Parse(result, name, upper.Value))
                    : Refuse<Interval?>(result, $"{name} needs two numbers."),
        };

    /// <summary>Refuses, before any work is done, an output that cannot be written or would replace an input.</summary>
    public static void CheckOutput(string option, string? path, string[] extensions, params string?[] inputs)
    {
        if (path is null)
        {
            return;
        }

        string? fault =
            path.Length == 0 ? "is empty"
            : Directory.Exists(path) ? "is a folder"
            : extensions.Length > 0 && !extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase)
                ? $"must end in {string.Join(" or ", extensions)}"
            : !Directory.Exists(Path.GetDirectoryName(Paths.Resolve(path)))
            && !path.StartsWith("/dev/", StringComparison.Ordinal)
                ? "is in a folder that does not exist"
            : inputs.Any(input =>
                input is { Length: > 0 } and not "-" && Paths.AreSameFile(InputName.Parse(input).Path, path)
            )
                ? "is also an input, which would be lost"
            : AtomicFile.IsReadOnly(path) ? "is read-only"
            : null;
        if (fault is not null)
        {
            throw new ArgumentException($"{option} '{path}' {fault}.");
        }
    }

    // A comma on a command line is more often a list or a slip than a decimal mark.
    private static double Parse(ArgumentResult result, string name, string text) =>
        !text.Contains(',') && NumberText.TryParse(text, out double value)
            ? value
            : Refuse<double>(result, $"{name} needs a number such as 0.5 or 1e-6, not {Messages.Quote(text)}.");

    private static T? Refuse<T>(ArgumentResult result, string cause)
    {
        result.AddError(cause);
        return default;
    }
}
