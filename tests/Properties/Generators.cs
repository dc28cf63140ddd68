using FsCheck;
using FsCheck.Fluent;

namespace Properties;

/// <summary>Cases are a few whole numbers, each of which shrinks toward its simplest value.</summary>
public static class Generators
{
    public static Arbitrary<FitCase> FitCases() =>
        From(
            [
                (0, Enum.GetValues<Family>().Length - 1),
                (1, 99),
                (1, 12),
                (-4, 4),
                (1, 30),
                (0, 1),
                (0, 2),
                (0, 2),
                (0, 3),
                (0, 3),
                (0, 3),
            ],
            n => new FitCase(
                (Family)n[0],
                n[1],
                n[2],
                n[3],
                n[4],
                n[5] == 1,
                (ErrorKind)n[6],
                (PoleRange)n[7],
                (Atoms)Math.Max(0, n[8] - 1),
                n[9] == 3,
                n[10] == 3
            ),
            c =>
                [
                    (int)c.Family,
                    c.Shape,
                    c.Decades,
                    c.Magnitude,
                    c.Terms,
                    c.HasConstant ? 1 : 0,
                    (int)c.WantedError,
                    (int)c.PoleRange,
                    c.Atoms == Atoms.Poles ? 0 : (int)c.Atoms + 1,
                    c.IsFromZero ? 3 : 0,
                    c.ChangesSign ? 3 : 0,
                ]
        );

    public static Arbitrary<MatrixCase> MatrixCases() =>
        From(
            [(1, 30), (0, 6), (0, 1), (0, 3), (2, 8), (0, 9999)],
            n => new MatrixCase(n[0], n[1], n[2] == 1, n[3], n[4], n[5]),
            c => [c.Size, c.Decades, c.HasMass ? 1 : 0, c.Function, c.Digits, c.Seed]
        );

    public static Arbitrary<JobCase> JobCases() =>
        From(
            [(0, 2), (6, 70), (1, 9), (0, 1), (0, 4), (0, 7), (2, 11), (0, 9999)],
            n => new JobCase((Shape)n[0], n[1], n[2], n[3] == 1, (Way)n[4], n[5], n[6], n[7]),
            c => [(int)c.Shape, c.Size, c.Decades, c.HasMass ? 1 : 0, (int)c.Way, c.Function, c.Digits, c.Seed]
        );

    public static Arbitrary<Mutation> Mutations() =>
        From([(1, 4), (0, 999_999)], n => new Mutation(n[0], n[1]), c => [c.Edits, c.Seed]);

    private static Arbitrary<T> From<T>(
        (int Least, int Most)[] ranges,
        Func<int[], T> build,
        Func<T, int[]> numbersOf
    ) =>
        Arb.From(Gen.CollectToArray(ranges.Select(range => Gen.Choose(range.Least, range.Most))).Select(build), value =>
            from i in Enumerable.Range(0, ranges.Length)
            let numbers = numbersOf(value)
            let simplest = Math.Max(0, ranges[i].Least)
            from smaller in new[] { simplest, simplest + (numbers[i] - simplest) / 2 }.Distinct()
            let shrunk = build([.. numbers[..i], smaller, .. numbers[(i + 1)..]])
            where !Equals(shrunk, value)
            select shrunk
        );
}
