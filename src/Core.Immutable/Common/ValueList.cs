using System.Collections;

namespace RationalPure.Core;

/// <summary>An immutable list that compares and prints by its items. It takes ownership of the array.</summary>
internal sealed class ValueList<T>(T[] items) : IReadOnlyList<T>
{
    public ReadOnlySpan<T> Span => items;

    public int Count => items.Length;

    public T this[int index] => items[index];

    public IEnumerator<T> GetEnumerator() => ((IEnumerable<T>)items).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public override bool Equals(object? obj) =>
        obj is ValueList<T> other && Span.SequenceEqual(other.Span, EqualityComparer<T>.Default);

    public override int GetHashCode() => items.Aggregate(items.Length, HashCode.Combine);

    public override string ToString() =>
        $"[{string.Join(", ", items.Select(item => item is double number ? Format.Of(number) : item?.ToString()))}]";
}
