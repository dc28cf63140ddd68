using RationalPure.Core.Numerics;
using RationalPure.Operators.Shifted;

namespace RationalPure.Operators.Sums;

/// <summary>f = sign·g^k, as k applications of a rational fit to g: for an f too steep to be fitted itself.</summary>
/// <param name="pencil">The pencil.</param>
/// <param name="root">The fit to g, taken as exact.</param>
/// <param name="rootError">Its relative error.</param>
/// <param name="times">k.</param>
/// <param name="sign">The sign of f.</param>
internal sealed class RepeatedSum(Pencil pencil, ShiftedSum root, double rootError, int times, int sign) : Route
{
    // The share of max|f|·‖b‖ that a result is at first taken to be.
    private const double UsualShare = 1e-3;

    // The greatest |g| is known only at probes.
    private const double Overshoot = 1.05;

    public override string Name => $"{times} times {root.Name}";

    public override Outcome[][] Apply(Operand[] vectors, Goal goal, Effort effort, Watch watch)
    {
        double least = root.Values[0].Lower,
            growth = Overshoot * root.Values[0].Upper,
            fitError = Math.Pow(1 + rootError, times) - 1;
        double share = Math.Max(goal.Tolerance - fitError, fitError / 10) / ((1 + fitError) * times);
        double[] sizes =

            [
                .. vectors.Select(
                    (b, v) =>
                        goal.Size(0, v)
                        ?? b.Norm * Math.Max(Math.Pow(least, times), UsualShare * Math.Pow(growth, times))
                ),
            ],
            errors = new double[vectors.Length],
            units = Array.ConvertAll(vectors, _ => 1.0);
        for (int left = times - 1; left >= 0; left--)
        {
            // The stages that are left magnify an error by up to this.
            double later = Math.Pow(growth, left);
            var stage = root.Apply(vectors, new(share, (_, v) => sizes[v] / later / units[v]), effort, watch)[0];
            vectors = Array.ConvertAll(stage, outcome => Operand.Of(pencil, outcome.Vector));
            for (int v = 0; v < vectors.Length; v++)
            {
                errors[v] += later * units[v] * stage[v].SolveError;
                units[v] *= vectors[v].Unit;
                pencil.NullSpace?.Remove(vectors[v].Primal);
                pencil.NullSpace?.RemoveFromLoad(vectors[v].Dual);
            }
        }

        for (int v = 0; v < vectors.Length; v++)
        {
            Simd.Scale(sign * units[v], vectors[v].Primal);
        }

        return
        [
            [.. vectors.Select((x, v) => new Outcome(x.Primal, fitError, 0, errors[v], sizes[v]))],
        ];
    }
}
