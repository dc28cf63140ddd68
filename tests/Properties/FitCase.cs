using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace Properties;

public enum Family
{
    InversePower,
    Power,
    PowerSum,
    Interface,
    Logarithm,
    Decay,
    Front,
}

public enum PoleRange
{
    Default,
    Wide,
    Narrow,
}

public enum Atoms
{
    Poles,
    Powers,
    Exponentials,
}

/// <summary>A function on [10^(magnitude − decades), 10^magnitude], or from 0, and how to fit it.</summary>
public sealed record FitCase(
    Family Family,
    int Shape,
    int Decades,
    int Magnitude,
    int Terms,
    bool HasConstant,
    ErrorKind WantedError,
    PoleRange PoleRange,
    Atoms Atoms,
    bool IsFromZero,
    bool ChangesSign
)
{
    private static readonly ConcurrentDictionary<(double, double, int), double[]> Grids = [];

    // A law measures every state of a run on one grid.
    private static readonly ConditionalWeakTable<FitCase, OnGrid> Sampled = [];

    internal double B => Math.Pow(10, Magnitude);

    internal double A => IsFromZero ? 0 : Least;

    internal double[] Grid => GridOf(IsFromZero ? 12_000 : 4000);

    internal ErrorKind ErrorKind =>
        WantedError == ErrorKind.Relative && (IsFromZero || ChangesSign) ? ErrorKind.Absolute : WantedError;

    /// <summary>From 0, a function that is not finite there is shifted. One that changes sign does so halfway up.</summary>
    internal Func<double, double> F
    {
        get
        {
            var positive = Positive;
            double shift = Family is Family.InversePower or Family.PowerSum or Family.Logarithm ? Least - A : 0,
                level = ChangesSign ? positive(Math.Sqrt(Least * B)) : 0;
            return z => positive(z + shift) - level;
        }
    }

    /// <summary>The same with a > 0, f > 0 and at most eight terms, far from rounding level.</summary>
    internal FitCase Plain => this with { IsFromZero = false, ChangesSign = false, Terms = 1 + (Terms - 1) % 8 };

    private double Least => Math.Pow(10, Magnitude - Decades);

    private Func<double, double> Positive
    {
        get
        {
            double share = Shape / 100.0,
                b = B,
                knee = Math.Pow(10, -Decades * share);
            return Family switch
            {
                Family.InversePower => z => Math.Pow(z / b, -share),
                Family.Power => z => Math.Pow(z / b, share),
                Family.PowerSum => z => 1 / (0.1 * Math.Pow(z / b, 2 * share - 1) + Math.Pow(z / b, 0.6 - share)),
                Family.Interface => z => Math.Sqrt(z / b) / (knee + z / b),
                Family.Logarithm => z => Math.Log(2 + knee * b / z),
                Family.Decay => z => 0.01 + Math.Exp(-z / (b * knee)),
                _ => z => 2 + Math.Tanh(3 * Math.Log(z / (b * knee))),
            };
        }
    }

    internal Func<double, double> Weight =>
        (ErrorKind, F, B) switch
        {
            (ErrorKind.Relative, var f, _) => z => 1 / f(z),
            (ErrorKind.Weighted, _, var b) => z => Math.Pow(z / b, 0.25),
            _ => _ => 1,
        };

    /// <summary>The range that the greedy methods search.</summary>
    internal Interval Range => Dictionary.Range ?? new(-25 * B, IsFromZero ? -2.5e-9 * B : -2.5e-3 * A);

    internal AtomFamily Dictionary =>
        (Atoms, PoleRange) switch
        {
            (Atoms.Powers, _) when !IsFromZero => AtomFamily.Powers,
            (Atoms.Exponentials, _) => Shape % 2 == 0
                ? AtomFamily.Exponentials.WithRange(0.1 / B, 1 / Least)
                : AtomFamily.Custom("exponentials", static (rate, z) => Math.Exp(-rate * z), 0.1 / B, 1 / Least),
            (_, PoleRange.Wide) => AtomFamily.Poles.WithRange(-1e3 * B, -1e-3 * Least),
            (_, PoleRange.Narrow) => AtomFamily.Poles.WithRange(-B, -Math.Sqrt(Least * B) / 4),
            _ => AtomFamily.Poles,
        };

    internal FitCase OfPoles => this with { Atoms = Atoms.Poles };

    internal Problem Problem
    {
        get
        {
            var problem = Problem.Create(F, A, B).WithDictionary(Dictionary).WithConstant(HasConstant);
            return ErrorKind switch
            {
                ErrorKind.Relative => problem.WithRelativeError(),
                ErrorKind.Weighted => problem.WithWeight(Weight),
                _ => problem,
            };
        }
    }

    internal FitOptions Options(Method method)
    {
        var options = FitOptions
            .Default.WithMethod(method)
            .WithDictionary((method == Method.Refined ? OfPoles : this).Dictionary)
            .WithConstant(HasConstant)
            .WithMaxTerms(Terms);
        return ErrorKind switch
        {
            ErrorKind.Relative => options.WithRelativeError(),
            ErrorKind.Weighted => options.WithWeight(Weight),
            _ => options,
        };
    }

    internal FitResult Fit(Method method) => Rational.Fit(F, A, B, Options(method));

    internal FitState[] States(Func<Problem, IEnumerable<FitState>> iterate) =>
        [.. iterate(Problem).Take(Terms + 1).DistinctBy(state => state.Terms)];

    internal FitState[] States(Method method) =>
        method switch
        {
            Method.Oga => States(problem => Oga.Iterate(problem)),
            Method.ImprovedOga => States(problem => ImprovedOga.Iterate(problem)),
            Method.Wcga => States(problem => Wcga.Iterate(problem)),
            _ => OfPoles.States(Refined.Iterate),
        };

    internal double Error(Expansion expansion) => Errors(expansion).Max(Math.Abs);

    internal double[] Errors(Expansion expansion)
    {
        var sampled = Sampled.GetValue(this, own => new([.. Grid.Select(F)], [.. Grid.Select(Weight)]));
        return Dense.Errors(sampled.Values, expansion, Grid, sampled.Weights);
    }

    internal double Rounding(Expansion expansion) => Dense.Rounding(expansion, GridOf(200), Weight);

    /// <summary>The condition number of these atoms, and of any constant, once each is weighted and has length 1.</summary>
    internal double Condition(double[] parameters)
    {
        var atoms = CreateMatrix.DenseOfRowArrays(GridOf(400).Select(z => AtomsAt(z, parameters)));
        return atoms.NormalizeColumns(2).Svd(computeVectors: false).ConditionNumber;
    }

    /// <summary>These atoms and any constant at z, times the weight.</summary>
    internal double[] AtomsAt(double z, double[] parameters)
    {
        var dictionary = Dictionary;
        double weight = Weight(z);
        var atoms = parameters.Select(parameter => weight * dictionary.Evaluate(parameter, z));
        return [.. HasConstant ? atoms.Append(weight) : atoms];
    }

    private double[] GridOf(int count) => Grids.GetOrAdd((A, B, count), _ => Dense.Grid(A, B, count));

    private sealed record OnGrid(double[] Values, double[] Weights);
}
