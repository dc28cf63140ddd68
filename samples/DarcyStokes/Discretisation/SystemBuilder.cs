using RationalPure.Operators;

namespace DarcyStokes.Discretisation;

/// <summary>
/// Collects a symmetric matrix and its right-hand side. Fixed values move to the right as they are met.
/// </summary>
internal sealed class SystemBuilder(int size)
{
    private readonly Dictionary<(int Row, int Column), double> entries = [];

    public double[] RightSide { get; } = new double[size];

    /// <summary>Adds weight·form(u)·form(v).</summary>
    public void AddSquare(double weight, Form form) => AddProduct(weight, form, form);

    /// <summary>Adds weight·(first(u)·second(v) + second(u)·first(v)).</summary>
    public void AddCoupling(double weight, Form first, Form second)
    {
        AddProduct(weight, first, second);
        AddProduct(weight, second, first);
    }

    public void AddLoad(double weight, Form test)
    {
        foreach (var (dof, factor) in test.Terms)
        {
            if (dof.Index >= 0)
            {
                RightSide[dof.Index] += weight * factor;
            }
        }
    }

    /// <summary>The diagonal block of these unknowns.</summary>
    public CsrMatrix Block(Range unknowns)
    {
        var (first, count) = unknowns.GetOffsetAndLength(size);
        var inside = entries
            .Where(entry => (uint)(entry.Key.Row - first) < count && (uint)(entry.Key.Column - first) < count)
            .ToArray();
        return CsrMatrix.FromEntries(
            count,
            inside.Select(entry => entry.Key.Row - first),
            inside.Select(entry => entry.Key.Column - first),
            inside.Select(entry => entry.Value)
        );
    }

    private void AddProduct(double weight, Form test, Form trial)
    {
        foreach (var (column, trialFactor) in trial.Terms)
        {
            if (column.Index < 0)
            {
                AddLoad(-weight * trialFactor * column.FixedValue, test);
                continue;
            }

            foreach (var (row, testFactor) in test.Terms)
            {
                if (row.Index >= 0 && testFactor * trialFactor != 0)
                {
                    entries[(row.Index, column.Index)] =
                        entries.GetValueOrDefault((row.Index, column.Index)) + weight * (testFactor * trialFactor);
                }
            }
        }
    }
}
