using System.Collections.Immutable;

namespace Remember.Core.Facts;

/// <summary>An immutable list. As with a map, it is an array until it is changed and a persistent tree from then on.</summary>
internal sealed class FactList : Fact
{
    private readonly Summary _summary = new(Traits.None, Never);

    /// <summary>Takes the array over.</summary>
    public FactList(params Fact[] elements)
    {
        Elements = elements;
        foreach (var element in elements)
        {
            _summary = _summary.Including("", element);
        }
    }

    private FactList(ImmutableList<Fact> elements, Summary summary) => (Elements, _summary) = (elements, summary);

    public IReadOnlyList<Fact> Elements { get; }

    public int Count => Elements.Count;

    public override FactKind Kind => FactKind.List;

    public override Summary Summary =>
        _summary.Until(Deadline) with { LongestWay = _summary.LongestWay + (Count <= 10 ? 1 : Que.KeyOf(Count - 1).Length) };

    public override IReadOnlyList<Pair> Children => [.. Unordered];

    public override IEnumerable<Pair> Unordered =>
        Elements.Select((element, index) => new Pair(Que.KeyOf(index), element));

    private ImmutableList<Fact> Tree => Elements as ImmutableList<Fact> ?? [.. Elements];

    public override Fact? Child(string key) => Que.IsIndex(key, Count, out int index) ? Elements[index] : null;

    /// <summary>The distinct indexes, in ascending order, that these keys address in a list of that length.</summary>
    public static int[] Indexes(IEnumerable<string> keys, int length) => keys
        .Select(key => Que.IsIndex(key, length, out int index) ? index : -1)
        .Where(index => index >= 0)
        .Distinct()
        .Order()
        .ToArray();

    public FactList Append(IReadOnlyList<Fact> elements) =>
        Changed(Tree.AddRange(elements), elements.Aggregate(_summary, (summary, element) => summary.Including("", element)));

    public override FactList With(string key, Fact child) => Que.IsIndex(key, Count, out int index)
        ? Changed(Tree.SetItem(index, child), _summary.Excluding("", Elements[index]).Including("", child))
        : throw new ArgumentOutOfRangeException(nameof(key));

    public override FactList Without(IReadOnlyCollection<string> keys)
    {
        var rest = Tree.ToBuilder();
        int[] indexes = Indexes(keys, Count);
        for (int i = indexes.Length - 1; i >= 0; i--)
        {
            rest.RemoveAt(indexes[i]);
        }

        return Changed(rest.ToImmutable(), indexes.Aggregate(_summary, (all, index) => all.Excluding("", Elements[index])));
    }

    public override FactList Select(Func<string, Fact, Fact?> change) =>
        Successor(new FactList([.. Elements.Select((element, index) => change(Que.KeyOf(index), element)).OfType<Fact>()]));

    public override FactList Holding(Pair[] children) => Successor(new FactList(Array.ConvertAll(children, pair => pair.Value)));

    public override bool SameAs(Fact other) => ReferenceEquals(this, other)
        || (other is FactList list && list.Count == Count && Elements.SequenceEqual(list.Elements, Sameness));

    private FactList Changed(ImmutableList<Fact> elements, Summary summary) => Successor(new FactList(elements, summary));
}
