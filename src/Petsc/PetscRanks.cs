using RationalPure.Operators;

namespace RationalPure.Petsc;

/// <summary>The kinds of collective work.</summary>
internal enum Step
{
    Sum,
    Gather,
    SetUp,
    Multiply,
    Precondition,
    Return,
    Fail,
    Free,
    Close,
}

/// <summary>
/// Ranks that never wait for one that has failed. All collective work starts with one global sum, of the same shape, in
/// which each rank names its step. A rank that has thrown joins the others' next sum, whatever it is for, and says so.
/// </summary>
internal sealed class PetscRanks(nint world) : Ranks, IDisposable
{
    private const int Terms = 5;

    // Squares of the labels must sum exactly.
    private const int MostLabels = 10_000;

    private readonly Communicator communicator = new(world, Terms);
    private int depth;
    private bool isClosed;

    // A fault that all ranks know of already.
    private Exception? announced;

    public nint World => communicator.World;

    public int Rank => communicator.Rank;

    public int Size => communicator.Size;

    public override double Sum(double value) => Agree(Step.Sum, value: value);

    public override T Together<T>(Func<T> work)
    {
        ObjectDisposedException.ThrowIf(isClosed, typeof(PetscSession));
        depth++;
        try
        {
            var result = work();
            if (depth == 1)
            {
                Agree(Step.Return);
            }

            return result;
        }
        catch (Exception fault)
        {
            if (depth == 1 && fault != announced)
            {
                Meet(Step.Fail, label: 0, value: 0, fault);
            }

            throw;
        }
        finally
        {
            depth--;
        }
    }

    public override T Shared<T>(Func<T> make, Func<T, double[]> pack, Func<double[], T> unpack)
    {
        if (Rank > 0)
        {
            return unpack(Gather([], toAll: true));
        }

        var value = make();
        Gather(pack(value), toAll: true);
        return value;
    }

    /// <inheritdoc cref="Communicator.Gather"/>
    public double[] Gather(double[] part, bool toAll)
    {
        Agree(Step.Gather, toAll ? 1 : 0);
        return communicator.Gather(part, toAll);
    }

    /// <summary>Returns once all ranks are about to take this step on the object with this label, with the sum of their values.</summary>
    /// <exception cref="Exception">Another rank has failed, with a fault of this kind, or takes another step.</exception>
    public double Agree(Step step, int label = 0, double value = 0)
    {
        ObjectDisposedException.ThrowIf(isClosed, typeof(PetscSession));
        var meeting = Meet(step, label, value, fault: null);
        if (meeting.IsUnanimous)
        {
            return meeting.Sum;
        }

        announced = meeting.Fault
            ?? new InvalidOperationException(
                "The ranks are out of step: one has stopped or made another call. Every rank must make the same calls, with the same functions and options."
            );
        throw announced;
    }

    /// <summary>Waits, failing the calls of ranks that are still at work, and tells whether all then free this object.</summary>
    public bool AgreeToFree(int label)
    {
        Meeting meeting;
        do
        {
            meeting = Meet(Step.Free, label, value: 0, fault: null);
        } while (meeting.IsAnyAtWork);

        return meeting.IsUnanimous;
    }

    /// <summary>Waits until all ranks close, failing their other calls meanwhile.</summary>
    public void AgreeToClose()
    {
        while (!isClosed)
        {
            isClosed = Meet(Step.Close, label: 0, value: 0, fault: null).IsUnanimous;
        }
    }

    public void Dispose() => communicator.Dispose();

    /// <summary>Numbers are all equal just where their sum and that of their squares are those of equal ones.</summary>
    private Meeting Meet(Step step, int label, double value, Exception? fault)
    {
        double tag = (int)step * MostLabels + label % MostLabels;
        var sums = communicator.Sum(
            value,
            tag,
            tag * tag,
            step is Step.Free or Step.Close ? 0 : 1,
            fault is null ? 0 : 1
        );
        var meeting = new Meeting(sums[0], sums[1] == Size * tag && sums[2] == Size * tag * tag, sums[3] > 0);
        return sums[4] == 0 ? meeting : meeting with { Fault = RankFault.First(communicator, fault) };
    }

    private readonly record struct Meeting(double Sum, bool IsUnanimous, bool IsAnyAtWork, Exception? Fault = null);
}
