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
