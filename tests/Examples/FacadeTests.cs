using System.Globalization;
using System.Runtime.CompilerServices;
using System.Xml.Linq;
using Microsoft.Data.Analysis;

namespace Examples;

public class FacadeTests
{
    private static readonly FitResult Root = Rational.Fit(Math.Sqrt, 0, 1, poles: 3);

    [Fact]
    public void Progress_hears_each_step_and_cancellation_stops_between_them()
    {
        using var cancellation = new CancellationTokenSource();
        var listener = new Listener(cancellation);
        Assert.Throws<OperationCanceledException>(() =>
            Rational.Fit(Math.Sqrt, 0, 1, FitOptions.Default, listener, cancellation.Token)
        );
        Assert.Equal(Root.History, listener.Steps);
    }

    [Fact]
    public void The_history_is_a_data_frame()
    {
        var frame = Root.ToDataFrame();
        Assert.Equal(["terms", "parameter", "error"], frame.Columns.Select(column => column.Name));
        Assert.Equal(Root.History, frame.Rows.Select(row => new FitStep((int)row[0], (double)row[1], (double)row[2])));
    }

    [Fact]
    public void Samples_come_from_a_data_frame()
    {
        var frame = new DataFrame(
            new Int32DataFrameColumn("z", [4, 1, 2]),
            new DoubleDataFrameColumn("f", [0.4, 0.1, 0.2]),
            new DoubleDataFrameColumn("gap", [1, null, 2]),
            new StringDataFrameColumn("name", ["a", "b", "c"])
        );
        Assert.Equal(Samples.Create([1, 2, 4], [0.1, 0.2, 0.4]), frame.ToSamples("z", "f"));
        Refusal.Names("no column 'g'", () => frame.ToSamples("z", "g"));
        Refusal.Names("empty at row 1", () => frame.ToSamples("z", "gap"));
        Refusal.Names("not numbers", () => frame.ToSamples("z", "name"));
    }

    [Fact]
    public void A_fit_saved_in_version_1_still_opens_whole()
    {
        string saved = File.ReadAllText(Repository.PathOf("tests/Examples/Fixtures/fit-version-1.json"));
        var fit = FitResult.FromJson(saved);
        Assert.Equal(
            (Method.Refined, new Interval(1e-6, 1), ErrorKind.Relative, FitStatus.ToleranceReached),
            (fit.Method, fit.Interval, fit.ErrorKind, fit.Status)
        );
        Assert.Equal([1, 2, 3, 4], fit.History.Select(step => step.Terms));
        Close.To(fit.Error, Dense.Error(z => 1 / Math.Sqrt(z), fit, Math.Sqrt), 1e-6);
        Close.To(fit.Error, fit.LowerBound!.Value, 1e-6);
        Close.To(1, fit.Amplification, 0.02);
    }

    [Theory]
    [InlineData("\"version\": 1", "\"version\": 2", "version 2")]
    [InlineData("\"poles\": [\n    -", "\"poles\": [\n    ", "not negative")]
    [InlineData("\"residues\": [", "\"residues\": [1,", "3 poles but 4 residues")]
    [InlineData("\"dictionary\": \"poles\"", "\"dictionary\": \"mine\"", "custom dictionary 'mine'")]
    [InlineData("\"constant\"", "\"other\"", "'constant' is missing")]
    [InlineData("\"refined\"", "[[[[[[[[[[[[[[[[[[[[", "depth")]
    public void A_bad_document_is_refused(string from, string to, string cause) =>
        Refusal.Names<InvalidDataException>(cause, () =>
            FitResult.FromJson(Root.ToJson().Replace(from, to, StringComparison.Ordinal))
        );

    [Fact]
    public void Csv_is_a_rectangle_of_exact_numbers_in_any_culture()
    {
        var before = CultureInfo.CurrentCulture;
        var continental = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (continental.NumberFormat.NumberDecimalSeparator, continental.NumberFormat.NegativeSign) = (",", "−");
        CultureInfo.CurrentCulture = continental;
        string[] lines = Root.ToCsv().TrimEnd().Split('\n');
        CultureInfo.CurrentCulture = before;
        Assert.Equal("# pole,residue,constant", lines[0]);
        Assert.Equal(
            Root.Poles.Zip(Root.Residues, (p, c) => new[] { p, c, Root.Constant }),
            lines[1..]
                .Select(line =>
                    line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray()
                )
        );
        Assert.Equal("# pole,residue,constant\n-1,0,2\n", Rational.Fit(_ => 2, 0, 1).ToCsv());
    }

    [Fact]
    public void A_plot_has_its_panels_and_keeps_the_title_as_text()
    {
        const string Title = "<script>&z^{2}";
        Assert.Superset(new HashSet<string> { "Error", "Convergence", "Poles" }, Labels(Root.ToSvg(Title + "\u0001")));
        Assert.Contains(Labels(Root.ToSvg(Title)), label => label.StartsWith(Title, StringComparison.Ordinal));
        Assert.DoesNotContain("Error", Labels(FitResult.FromJson(Root.ToJson()).ToSvg()));
        Assert.Contains("Error", Labels(Rational.Fit(_ => 0, 0, 1).ToSvg()));

        static HashSet<string> Labels(string svg) =>
            [
                .. XDocument
                    .Parse(svg)
                    .Descendants()
                    .Where(element => element.Name.LocalName == "text")
                    .Select(element => element.Value),
            ];
    }

    [Fact]
    public void A_write_that_fails_leaves_the_old_file_and_nothing_else()
    {
        using var folder = new Folder();
        string path = folder.Write("x.txt", "old");
        Assert.Throws<OperationCanceledException>(() => DataFile.WriteVector(path, new Interrupted()));
        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(folder.Path))));
    }

    [Fact]
    public void A_fit_by_powers_does_not_pass_its_exponents_off_as_poles() =>
        Refusal.Names<InvalidOperationException>("no poles", () =>
            Rational
                .Fit(Math.Sqrt, 0.1, 1, FitOptions.Default.WithMethod(Method.Oga).WithDictionary(AtomFamily.Powers))
                .Poles
        );

    [Fact]
    public void A_fit_made_by_hand_saves_loads_and_plots()
    {
        using var folder = new Folder();
        var problem = Problem.Create(Math.Sqrt, 0.1, 1);
        FitResult[] fits =
        [
            FitResult.FromState(problem, Oga.Step(problem, BestApproximation.OnAtoms(problem, [-1]))),
            FitResult.FromTerms(problem, [-3], [-8], 3),
        ];
        Assert.All(fits, fit =>
        {
            fit.Save(folder["fit.json"]);
            Assert.Equal(fit, FitResult.Load(folder["fit.json"]));
            Assert.Contains(">Error<", fit.ToSvg(), StringComparison.Ordinal);
            Close.To(Dense.Error(Math.Sqrt, fit), fit.Error, 1e-6);
        });
        Refusal.Names("another problem", () =>
            FitResult.FromState(Problem.Create(Math.Log, 1, 2), FitState.Start(problem))
        );
        Refusal.Names("1 atoms but 2", () => FitResult.FromTerms(problem, [-3], [1, 2]));
        Refusal.Names("not negative", () => FitResult.FromTerms(problem, [3], [1]));
        Refusal.Names("not finite", () => FitResult.FromTerms(problem, [-3], [1], double.NaN));
        Refusal.Names<InvalidDataException>("b.json: This is not a saved fit", () =>
            FitResult.Load(folder.Write("b.json", "{}"))
        );
    }

    [Fact]
    public void A_result_does_not_keep_f_alive()
    {
        var (fit, function) = FitAndForget();
        GC.Collect();
        Assert.False(function.IsAlive);
        Assert.Contains(">Error<", fit.ToSvg(), StringComparison.Ordinal);

        [MethodImpl(MethodImplOptions.NoInlining)]
        static (FitResult, WeakReference) FitAndForget()
        {
            double[] held = [0.5];
            return (Rational.Fit(z => Math.Pow(z, held[0]), 0.1, 1, poles: 2), new(held));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(5000)]
    public void Cancellation_stops_inside_a_step(int calls)
    {
        using var cancellation = new CancellationTokenSource();
        int made = 0;
        Assert.Throws<OperationCanceledException>(() =>
            Rational.Fit(Counted, 1e-6, 1, FitOptions.Default.WithMethod(Method.Wcga), null, cancellation.Token)
        );
        Assert.Equal(calls, made);

        double Counted(double z)
        {
            if (++made == calls)
            {
                cancellation.Cancel();
            }

            return Math.Sqrt(z);
        }
    }

    [Fact]
    public void Options_read_back()
    {
        var options = FitOptions
            .Default.WithMaxAmplification(9)
            .WithInnerProductOn(1, 2)
            .WithSearch(AtomSearch.Grid)
            .WithWeight(Math.Sqrt);
        Assert.Equal(
            (9, new(1, 2), AtomSearch.Grid, 3),
            (options.MaxAmplification, options.InnerProductInterval, options.Search, options.Weight!(9))
        );
        var greedy = options.WithMethod(Method.Oga);
        Assert.Equal(
            (true, false, true),
            (options.HasConstant, greedy.HasConstant, greedy.WithConstant(true).HasConstant)
        );
    }

    private sealed class Listener(CancellationTokenSource cancellation) : IProgress<FitStep>
    {
        public List<FitStep> Steps { get; } = [];

        public void Report(FitStep value)
        {
            Steps.Add(value);
            if (value.Terms == 3)
            {
                cancellation.Cancel();
            }
        }
    }

    private sealed class Interrupted : List<double>, IEnumerable<double>
    {
        IEnumerator<double> IEnumerable<double>.GetEnumerator() =>
            Enumerable
                .Range(0, 9999)
                .Select(i => i < 9000 ? 0.5 : throw new OperationCanceledException())
                .GetEnumerator();
    }
}
