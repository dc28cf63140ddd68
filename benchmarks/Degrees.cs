namespace Benchmarks;

/// <summary>How the refined method's cost grows with the number of poles.</summary>
internal static class Degrees
{
    public static void Run()
    {
        Console.WriteLine("| Case | Usual poles | 12 poles | Up to 30 poles | Ratio |\n|---|---|---|---|---|");
        var wide = FitCase.Example1 with { Name = "14-decades", A = 1e-14 };
        foreach (var problem in (FitCase[])[FitCase.Example1, wide, .. FitCase.Hard])
        {
            var costs = FitCost.Medians(problem, problem.Poles, 12, 30);
            double ratio = costs[2].Milliseconds / costs[1].Milliseconds;
            Console.WriteLine($"| {problem} | {problem.Poles}: {costs[0]} | {costs[1]} | {costs[2]} | {ratio:F1} |");
        }
    }
}
