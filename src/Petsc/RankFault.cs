namespace RationalPure.Petsc;

/// <summary>Carries an exception to the other ranks, as its kind and its message.</summary>
internal static class RankFault
{
    private const int LongestMessage = 2000;

    private enum Kind
    {
        Other,
        Argument,
        Cancellation,
    }

    /// <summary>The fault of the first rank that has one. Collective.</summary>
    public static Exception First(Communicator communicator, Exception? own)
    {
        double[] all = communicator.Gather(own is null ? [] : Pack(own, communicator.Rank), toAll: true);
        string message = string.Concat(all.Skip(2).Take((int)all[1]).Select(code => (char)code));
        return (Kind)all[0] switch
        {
            Kind.Argument => new ArgumentException(message),
            Kind.Cancellation => new OperationCanceledException(message),
            _ => new InvalidOperationException(message),
        };
    }

    private static double[] Pack(Exception fault, int rank)
    {
        var kind = fault switch
        {
            ArgumentException => Kind.Argument,
            OperationCanceledException => Kind.Cancellation,
            _ => Kind.Other,
        };
        string message = $"Rank {rank} failed with {fault.GetType().Name}: {fault.Message}";
        double[] codes = [.. message.Take(LongestMessage).Select(letter => (double)letter)];
        return [(double)kind, codes.Length, .. codes];
    }
}
