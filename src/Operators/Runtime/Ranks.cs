namespace RationalPure.Operators;

/// <summary>The processes that share the rows of a distributed operator. Each must make the same calls in the same order.</summary>
internal abstract class Ranks
{
    /// <summary>Ranks that can only add numbers up, and so must each plan alike and fail alike.</summary>
    public static Ranks Summing(Func<double, double> sum) => new OnlySumming(sum);

    /// <summary>Adds one number from every rank, and gives all the identical sum.</summary>
    public abstract double Sum(double value);

    /// <summary>Runs one call of the library. If it throws on one rank, it throws on all.</summary>
    public virtual T Together<T>(Func<T> work) => work();

    public void Together(Action<double[], double[]> work, double[] input, double[] output) =>
        Together(() =>
        {
            work(input, output);
            return output;
        });

    /// <summary>A value that one rank makes for all, so that unlike processors cannot come to unlike ones.</summary>
    public virtual T Shared<T>(Func<T> make, Func<T, double[]> pack, Func<double[], T> unpack) => make();

    private sealed class OnlySumming(Func<double, double> sum) : Ranks
    {
        public override double Sum(double value) => sum(value);
    }
}
