namespace Examples;

internal static class Refusal
{
    /// <summary>Asserts an <see cref="ArgumentException"/> whose message holds <paramref name="cause"/>.</summary>
    public static void Names(string cause, Func<object> call) => Names<ArgumentException>(cause, call);

    public static void Names<T>(string cause, Func<object> call)
        where T : Exception => Assert.Contains(cause, Assert.ThrowsAny<T>(call).Message, StringComparison.Ordinal);
}
