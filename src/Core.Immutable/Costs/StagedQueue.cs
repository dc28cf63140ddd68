using System.Collections.Immutable;

namespace RationalPure.Core.Costs;

/// <summary>The classes of work, in the order in which they are taken. Within a class the lower cost goes first.</summary>
internal enum Tier
{
    /// <summary>Goes before the others at any cost.</summary>
    Preferred,

    /// <summary>Is expected to do the job.</summary>
    Usual,

    /// <summary>Is not expected to reach the tolerance, but may.</summary>
    Doubtful,

    /// <summary>Is taken only when all else has failed.</summary>
    LastResort,

    /// <summary>Is known to miss the tolerance. Its cost is its error.</summary>
    FallsShort,
}

/// <summary>The next step of one way to do a job.</summary>
/// <param name="Step">The step.</param>
/// <param name="Cost">What that way costs at least, as far as is known before the step.</param>
/// <param name="Tier">Its class.</param>
internal sealed record Stage<T>(T Step, double Cost, Tier Tier = Tier.Usual);

/// <summary>
/// Rival ways to do a job, whose costs become known only in stages: a fit must be made, or a matrix ordered, to learn what
/// using it costs. Within the first <see cref="Tier"/>, the way that looks cheapest takes its step, so that nothing is spent on
/// one that cannot win. Routes, solvers and traces are all chosen so. Immutable.
/// </summary>
internal sealed class StagedQueue<T>(IEnumerable<Stage<T>> ways)
{
    private readonly ImmutableList<Stage<T>> stages = [.. ways];

    /// <summary>The stage to take now; of equals, the one listed first. Null if no way is left.</summary>
    public Stage<T>? First => stages.MinBy(stage => (stage.Tier, stage.Cost));

    /// <summary>The queue once <see cref="First"/> has been taken, and has led to this stage, or to none.</summary>
    public StagedQueue<T> Then(Stage<T>? next) =>
        new(next is null ? stages.Remove(First!) : stages.Replace(First!, next));

    public StagedQueue<T> Where(Func<T, bool> keeps) => new(stages.Where(stage => keeps(stage.Step)));
}
