namespace Benchmarks;

/// <summary>
/// Our side of <c>compare.py</c>: each case's name, poles, error and median warm time in milliseconds.
/// </summary>
internal static class Comparison
{
    public static void Run()
    {
        foreach (var problem in (FitCase[])[FitCase.Example1, FitCase.Example2, FitCase.Interface, FitCase.Exponential])
        {
            double time = FitCost.Medians(problem, problem.Poles)[0].Milliseconds;
            Console.WriteLine($"{problem.Name} {problem.Poles} {problem.Fit(problem.Poles).Error} {time}");
        }
    }
}
