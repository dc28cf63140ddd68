using System.Text;

namespace Properties;

/// <summary>A few random edits to a file: cuts, repeats, truncation, and pieces that readers find hard.</summary>
public sealed record Mutation(int Edits, int Seed)
{
    private static readonly string[] Pieces =
    [
        ",",
        ";",
        "\t",
        " ",
        "\n",
        "\r",
        "\"",
        "#",
        "%",
        "-",
        "−",
        ".",
        "e",
        "D",
        "0",
        "9",
        "(",
        ")",
        "^",
        "*",
        "z",
        "[",
        "]",
        "{",
        "}",
        ":",
        "\\ud800",
        "\0",
        "\uFEFF",
        "nan",
        "inf",
        "null",
        "1e999",
        "2147483648",
        "-1",
        "99999999999999999999",
    ];

    /// <summary>An edit that moves bytes spoils all that follows, so half of the mutations only overwrite some.</summary>
    internal byte[] Apply(byte[] bytes)
    {
        if (Seed % 2 == 0)
        {
            return Encoding.Latin1.GetBytes(Apply(Encoding.Latin1.GetString(bytes)));
        }

        var random = new Random(Seed);
        byte[] edited = [.. bytes];
        for (int edit = 0; edit < Edits; edit++)
        {
            edited[random.Next(edited.Length)] = (byte)random.Next(edit % 2 == 0 ? 16 : 256);
        }

        return edited;
    }

    internal string Apply(string text)
    {
        var (random, edited) = (new Random(Seed), new StringBuilder(text));
        for (int edit = 0; edit < Edits && edited.Length > 0; edit++)
        {
            int at = random.Next(edited.Length),
                length = Math.Min(random.Next(1, 6), edited.Length - at);
            _ = random.Next(8) switch
            {
                0 => edited.Remove(at, edited.Length - at),
                1 or 2 => edited.Remove(at, length),
                3 => edited.Insert(at, edited.ToString(at, length)),
                4 or 5 => edited.Remove(at, 1).Insert(at, Pieces[random.Next(Pieces.Length)]),
                _ => edited.Insert(at, Pieces[random.Next(Pieces.Length)]),
            };
        }

        return edited.ToString();
    }
}
