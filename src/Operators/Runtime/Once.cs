using System.Collections.Concurrent;

namespace RationalPure.Operators;

/// <summary>
/// A costly value that the first caller to ask for it makes, while any others wait. Unlike <see cref="Lazy{T}"/> it takes
/// each caller's own recipe, with that caller's cancellation, and forgets a fault, so that the next caller tries again.
/// </summary>
internal sealed class Once<T>
{
    private readonly Lock gate = new();
    private volatile bool isMade;
    private T? value;

    public bool IsMade => isMade;

    /// <summary>The value, which must have been made.</summary>
    public T Value => Get(() => throw new InvalidOperationException("The value has not been made."));

    public T Get(Func<T> make)
    {
        if (!isMade)
        {
            lock (gate)
            {
                value = isMade ? value : make();
                isMade = true;
            }
        }

        return value!;
    }
}

/// <summary>A <see cref="Once{T}"/> for each key.</summary>
internal sealed class Memo<TKey, T>(IEqualityComparer<TKey>? comparer = null)
    where TKey : notnull
{
    private readonly ConcurrentDictionary<TKey, Once<T>> values = new(comparer);

    public T Get(TKey key, Func<T> make) => values.GetOrAdd(key, _ => new()).Get(make);

    public bool Has(TKey key) => values.TryGetValue(key, out var value) && value.IsMade;

    public void Forget(TKey key) => values.TryRemove(key, out _);
}
