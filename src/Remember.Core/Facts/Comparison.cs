using System.Globalization;

namespace Remember.Core.Facts;

internal enum DifferenceKind
{
    Added,
    Removed,
    Changed,

    /// <summary>A map has another type name, or keys that it kept have another order or spelling.</summary>
    Rearranged,
}

/// <summary>One place where two trees differ.</summary>
internal sealed record Difference(DifferenceKind Kind, Que Que, Fact? Before, Fact? After)
{
    /// <summary>For a key that left its map, the nearest key before it that stays, or null if there is none.</summary>
    public string? PreviousKey { get; init; }

    /// <summary>For an element that was added or removed, the length of its list afterwards.</summary>
    public int? ListLength { get; init; }
}

/// <summary>
/// Finds where two trees differ, down to the fields. The differences come in the order of the first tree, and a map's new keys
/// after its old ones. Deadlines are not compared.
/// </summary>
internal sealed class Comparison
{
    /// <summary>A list of fewer elements that changes its length is one difference.</summary>
    private const int ShortList = 32;

    private readonly bool _isExact;
    private readonly Func<string, bool> _ignores;

    private Comparison(bool isExact, Func<string, bool> ignores) => (_isExact, _ignores) = (isExact, ignores);

    /// <summary>Misses nothing: applied one after another, its differences turn the first tree into the second.</summary>
    public static Comparison Exact { get; } = new(isExact: true, _ => false);

    /// <summary>Tells facts apart as <see cref="ByMeaning"/> does.</summary>
    public static IEqualityComparer<Fact> SameMeaning => EqualityComparer<Fact>.Create(
        (one, other) => !ByMeaning(_ => false).Between(Que.Root, one, other).Any(), HashOfMeaning);

    /// <summary>
    /// Finds what a person would call a difference. The form of a map, the type of a number and the zone of a time are none, and
    /// a list of another length is one.
    /// </summary>
    /// <param name="ignores">Chooses the keys of maps that are left out.</param>
    public static Comparison ByMeaning(Func<string, bool> ignores) => new(isExact: false, ignores);

    /// <summary>
    /// For each old child of a map or list, its new value if it can stay where it is. Those that stay are the first of the new
    /// children, in their order and with their spelling. The old ones may be in any form, such as rows that are not parsed.
    /// </summary>
    public static Fact?[] Align<T>(IReadOnlyList<T> old, Func<T, string> keyOf, Fact container)
    {
        var staying = new Fact?[old.Count];
        if (container is FactList list)
        {
            for (int i = 0; i < staying.Length && i < list.Count; i++)
            {
                staying[i] = list.Elements[i];
            }

            return staying;
        }

        var children = container.Children;
        for (int i = 0, next = 0; i < staying.Length && next < children.Count; i++)
        {
            staying[i] = keyOf(old[i]) == children[next].Key ? children[next++].Value : null;
        }

        return staying;
    }

    /// <summary>Null stands for nothing at the que.</summary>
    public IEnumerable<Difference> Between(Que que, Fact? before, Fact? after) => (before, after) switch
    {
        (null, null) => [],
        (null, _) => [new(DifferenceKind.Added, que, null, after)],
        (_, null) => [new(DifferenceKind.Removed, que, before, null)],
        (FactMap old, FactMap map) => OfMaps(que, old, WithCaseRuleOf(old, map, que)),
        (FactList old, FactList list) when _isExact && old.Count == list.Count && HasShifted(old.Elements, list.Elements) =>
            [new(DifferenceKind.Changed, que, before, after)],
        (FactList old, FactList list) when old.Count == list.Count => Enumerable.Range(0, old.Count)
            .Where(index => !old.Elements[index].SameAs(list.Elements[index]))
            .SelectMany(index => Between(que.Append(Que.KeyOf(index)), old.Elements[index], list.Elements[index])),
        (FactList old, FactList list) when _isExact => OfResized(que, old, list),
        _ when before.SameAs(after) => [],
        _ when _isExact || Envelope.Is(before) || Envelope.Is(after) => [new(DifferenceKind.Changed, que, before, after)],
        (LiveObject live, _) => Between(que, live.ToPortable(que), after),
        (_, LiveObject live) => Between(que, before, live.ToPortable(que)),
        (Scalar { Value: { } one }, Scalar { Value: { } other }) when MeanTheSame(one, other) => [],
        _ => [new(DifferenceKind.Changed, que, before, after)],
    };

    private static FactMap WithCaseRuleOf(FactMap old, FactMap map, Que que) => old.CaseSensitive == map.CaseSensitive
        ? map
        : FactMap.Build([.. map.Children], old.CaseSensitive, map.TypeName, out string? twin)
            ?? throw Errors.DuplicateKey(que, twin!);

    private static IEnumerable<string> KeysInBoth(FactMap map, FactMap other) =>
        map.Children.Select(pair => pair.Key).Where(key => other.Child(key) is not null);

    /// <summary>Whether most elements differ, some only because they have moved. Then their indexes mean nothing.</summary>
    private static bool HasShifted(IReadOnlyList<Fact> before, IReadOnlyList<Fact> after)
    {
        var changed = before.Zip(after)
            .Where(pair => !pair.First.SameAs(pair.Second))
            .Select(pair => (Old: pair.First.Fingerprint(), New: pair.Second.Fingerprint()))
            .Where(one => one.Old != one.New)
            .ToList();
        return changed.Count > Math.Max(before.Count / 2, 1)
            && changed.Select(one => one.Old).Intersect(changed.Select(one => one.New)).Any();
    }

    /// <summary>Leaves the elements that both lists start and end with, and replaces those between.</summary>
    private static IEnumerable<Difference> OfResized(Que que, FactList old, FactList list)
    {
        var (before, after) = (old.Elements, list.Elements);
        int shorter = Math.Min(before.Count, after.Count);
        int head = Enumerable.Range(0, shorter).TakeWhile(index => before[index].SameAs(after[index])).Count();
        int tail = Enumerable.Range(1, shorter - head).TakeWhile(back => before[^back].SameAs(after[^back])).Count();
        if (shorter < ShortList || 2 * (head + tail) < shorter)
        {
            return [new(DifferenceKind.Changed, que, old, list)];
        }

        Que At(int index) => que.Append(Que.KeyOf(index));
        var removed = Enumerable.Range(head, before.Count - tail - head).Reverse().Select(index =>
            new Difference(DifferenceKind.Removed, At(index), before[index], null) { ListLength = index + tail });
        return removed.Concat(Enumerable.Range(head, after.Count - tail - head).Select(index =>
            new Difference(DifferenceKind.Added, At(index), null, after[index]) { ListLength = index + tail + 1 }));
    }

    private static int HashOfMeaning(Fact fact) => fact switch
    {
        LiveObject live => live.ToPortable(Que.Root) is not LiveObject and var portable ? HashOfMeaning(portable) : 0,
        Scalar { Value: string text } => text.GetHashCode(),
        Scalar { Value: { } number } when ScalarText.IsNumber(number) => Rounded(number).GetHashCode(),
        Scalar scalar => Instant(scalar.Value)?.GetHashCode() ?? fact.Fingerprint(),
        _ => fact.Unordered.Aggregate(0, (sum, pair) => sum + HashOfMeaning(pair.Value)),
    };

    /// <summary>Read from its text, 0.1 is the same double whichever type it had.</summary>
    private static double Rounded(object number) => double.Parse(ScalarText.Format(number), CultureInfo.InvariantCulture);

    private static DateTime? Instant(object? value) =>
        (value as DateTime?)?.ToUniversalTime() ?? (value as DateTimeOffset?)?.UtcDateTime;

    private static bool MeanTheSame(object one, object other)
    {
        static string Digits(object number) =>
            ScalarText.Format(number) is var text && text.Contains('.') ? text.TrimEnd('0').TrimEnd('.') : text;

        if (!ScalarText.IsNumber(one) || !ScalarText.IsNumber(other))
        {
            return Instant(one) is { } instant && instant == Instant(other);
        }

        return one is double or float or Half || other is double or float or Half
            ? Rounded(one).Equals(Rounded(other))
            : Digits(one) == Digits(other);
    }

    private IEnumerable<Difference> OfMaps(Que que, FactMap before, FactMap after)
    {
        var children = before.Children;
        var staying = Align(children, pair => pair.Key, after);
        int stayed = staying.Count(child => child is not null);
        if (_isExact && (before.TypeName != after.TypeName
            || (stayed < Math.Min(before.Count, after.Count)
                && !KeysInBoth(before, after).SequenceEqual(KeysInBoth(after, before)))))
        {
            yield return new(DifferenceKind.Rearranged, que, before, after);
        }

        string? previous = null;
        for (int i = 0; i < staying.Length; i++)
        {
            var (key, old) = children[i];
            var now = staying[i] ?? after.Child(key);
            if ((now is null || !old.SameAs(now)) && !_ignores(key))
            {
                foreach (var difference in Between(que.Append(key), old, now))
                {
                    yield return now is null ? difference with { PreviousKey = previous } : difference;
                }
            }

            previous = now is null ? previous : key;
        }

        foreach (var (key, added) in after.Children.Skip(stayed))
        {
            if (before.Child(key) is null && !_ignores(key))
            {
                yield return new(DifferenceKind.Added, que.Append(key), null, added);
            }
        }
    }
}
