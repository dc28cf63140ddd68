using System.Text.Json;
using RationalPure.Core;

namespace RationalPure.Import;

/// <summary>
/// Reads the <c>rationalpure.fit</c> document, and holds it to all that a fit promises. Unknown keys are ignored.
/// </summary>
internal static class FitJsonReader
{
    // The largest fit takes 30,000 characters and nests three deep.
    private const int MaxLength = 1 << 20;
    private const int MaxDepth = 16;

    public static FitRecord Read(TextReader reader, AtomFamily? custom)
    {
        var text = new char[MaxLength + 1];
        return Read(new string(text, 0, reader.ReadBlock(text)), custom);
    }

    public static FitRecord Read(string json, AtomFamily? custom)
    {
        if (json.Length > MaxLength)
        {
            throw Fault($"it is longer than the limit of {MaxLength} characters");
        }

        try
        {
            using var document = JsonDocument.Parse(
                json.TrimStart('\uFEFF'),
                new JsonDocumentOptions { MaxDepth = MaxDepth, AllowDuplicateProperties = false }
            );
            return Read(document.RootElement, custom);
        }
        catch (Exception fault) when (fault is JsonException or ArgumentException or InvalidOperationException)
        {
            throw new InvalidDataException($"This is not a saved fit: {Messages.WithoutArgumentName(fault)}", fault);
        }
    }

    private static FitRecord Read(JsonElement root, AtomFamily? custom)
    {
        if (Word(root, "format") != FitRecord.FormatName)
        {
            throw Fault($"'format' is not '{FitRecord.FormatName}'");
        }

        if (Number(root, "version") is var version and not FitRecord.FormatVersion)
        {
            throw new InvalidDataException(
                $"The fit has format version {Format.Of(version)}, but this release reads version {FitRecord.FormatVersion}."
            );
        }

        var (a, b) = Pair(root, "interval");
        var history = Get(root, "history", JsonValueKind.Array)
            .EnumerateArray()
            .Select(step => new FitStep(Terms(step), Optional(step, "parameter") ?? double.NaN, Size(step, "error")));
        return new FitRecord(ReadExpansion(root, custom), new([.. history]))
        {
            Method = Word(root, "method") == FitRecord.Given ? null : Choice<Method>(root, "method"),
            Interval = Interval.CheckedDomain(a, b, "interval", nameof(root)),
            IsFromSamples = root.TryGetProperty("fromSamples", out var sampled) && sampled.GetBoolean(),
            ErrorKind = Choice<ErrorKind>(root, "errorKind"),
            Status = Choice<FitStatus>(root, "status"),
            Error = Size(root, "error"),
            LowerBound = Optional(root, "lowerBound"),
            OptimalityGap = Optional(root, "optimalityGap") ?? 0,
            Amplification = Optional(root, "amplification") ?? double.NaN,
        };
    }

    private static Expansion ReadExpansion(JsonElement root, AtomFamily? custom)
    {
        string name = Word(root, "dictionary");
        var dictionary = name switch
        {
            AtomFamily.PolesName => AtomFamily.Poles,
            AtomFamily.PowersName => AtomFamily.Powers,

            // A custom dictionary of this name is saved with "parameters".
            AtomFamily.ExponentialsName when !root.TryGetProperty("parameters", out _) => AtomFamily.Exponentials,
            _ => custom is { Kind: AtomKind.Custom } && custom.Name == name
                ? custom
                : throw new InvalidDataException(
                    $"The fit uses the custom dictionary {Messages.Quote(name)}: pass that dictionary to read it."
                ),
        };
        if (root.TryGetProperty("parameterRange", out _))
        {
            var (lower, upper) = Pair(root, "parameterRange");
            dictionary = dictionary.WithRange(lower, upper);
        }

        var (parameter, coefficient) = Names.OfTerm(dictionary);
        double[] parameters = Numbers(root, parameter + "s"),
            coefficients = Numbers(root, coefficient + "s");
        return parameters.Length != coefficients.Length
                ? throw Fault($"it has {parameters.Length} {parameter}s but {coefficients.Length} {coefficient}s")
            : dictionary.FaultIn(parameters) is { } fault ? throw Fault($"the {fault}")
            : new Expansion(dictionary, Number(root, "constant"), parameters, coefficients);
    }

    private static JsonElement Get(JsonElement parent, string key, JsonValueKind kind) =>
        parent.ValueKind != JsonValueKind.Object || !parent.TryGetProperty(key, out var value)
            ? throw Fault($"'{key}' is missing")
        : value.ValueKind == kind ? value
        : throw Fault($"'{key}' is not a JSON {Names.Of(kind)}");

    private static string Word(JsonElement parent, string key) => Get(parent, key, JsonValueKind.String).GetString()!;

    private static T Choice<T>(JsonElement parent, string key)
        where T : struct, Enum =>
        Names.Parse<T>(Word(parent, key)) ?? throw Fault($"{Messages.Quote(Word(parent, key))} is no known '{key}'");

    private static double Number(JsonElement parent, string key) => Finite(Get(parent, key, JsonValueKind.Number), key);

    private static double Size(JsonElement parent, string key) =>
        Number(parent, key) is var size and >= 0 ? size : throw Fault($"'{key}' is negative");

    private static int Terms(JsonElement step) =>
        Get(step, "terms", JsonValueKind.Number).TryGetInt32(out int terms)
            ? terms
            : throw Fault("'terms' is not a whole number");

    private static double? Optional(JsonElement parent, string key) =>
        parent.TryGetProperty(key, out var value) && value.ValueKind != JsonValueKind.Null ? Finite(value, key) : null;

    private static double[] Numbers(JsonElement parent, string key) =>
        [.. Get(parent, key, JsonValueKind.Array).EnumerateArray().Select(item => Finite(item, key))];

    private static Interval Pair(JsonElement parent, string key) =>
        Numbers(parent, key) is [var lower, var upper] ? new(lower, upper) : throw Fault($"'{key}' is not two numbers");

    private static double Finite(JsonElement value, string key) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out double number) && double.IsFinite(number)
            ? number
            : throw Fault($"'{key}' holds something other than a finite number");

    private static InvalidDataException Fault(string cause) => new($"This is not a saved fit: {cause}.");
}
