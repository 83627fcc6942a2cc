namespace Remember.Core.Facts;

internal enum FactKind
{
    Scalar,
    Map,
    List,
}

/// <summary>A child and its key. Unlike a KeyValuePair, it lets the loops that use it be precompiled.</summary>
internal readonly record struct Pair(string Key, Fact Value);

/// <summary>
/// An immutable map, list or scalar. A change gives a new fact that shares everything else with the old one, so a
/// reference to a fact is a snapshot and keeping the old reference is a rollback.
/// </summary>
internal abstract class Fact
{
    /// <summary>The deadline of a fact that has none.</summary>
    public static readonly DateTime Never = DateTime.MaxValue;

    /// <summary>Null for most facts, of which there may be millions.</summary>
    private Marks? _marks;

    /// <summary>Goes by <see cref="SameAs"/>.</summary>
    public static IEqualityComparer<Fact> Sameness =>
        field ??= EqualityComparer<Fact>.Create(AreSame, fact => fact.Fingerprint());

    public abstract FactKind Kind { get; }

    /// <summary>When this node, with all beneath it, stops being visible (UTC).</summary>
    public DateTime Deadline => _marks is null ? Never : _marks.Deadline;

    public bool HasDeadline => _marks is not null && _marks.Deadline != Never;

    /// <summary>Where it was read from, if from a file that people edit. A map or list keeps this when it is changed.</summary>
    public IOrigin? Origin => _marks?.Origin;

    public abstract Summary Summary { get; }

    /// <summary>Whether it, or anything in it, has a deadline.</summary>
    public bool HasExpiring => Summary.NextDeadline != Never;

    /// <summary>The keys and facts one level down, in order.</summary>
    public virtual IReadOnlyList<Pair> Children => [];

    /// <summary>The same in any order, where the first few come at no cost however many there are.</summary>
    public virtual IEnumerable<Pair> Unordered => [];

    /// <summary>An empty map at a brain's root is how "nothing is stored" looks.</summary>
    public bool IsEmptyMap => this is FactMap { Count: 0 };

    /// <summary>Wraps a fact in one map for each key, so that it is found at <paramref name="que"/>.</summary>
    public static Fact Nest(Que que, Fact fact, bool caseSensitive) => MapPaths.Graft(outer: null, que, fact, caseSensitive);

    public virtual Fact? Child(string key) => null;

    public Fact? At(Que que)
    {
        Fact? fact = this;
        for (int i = 0; i < que.Count && fact is not null; i++)
        {
            fact = fact.Child(que[i]);
        }

        return fact;
    }

    public Fact WithDeadline(DateTime deadline) => deadline == Deadline ? this : Marked(new(deadline, Origin));

    public Fact WithOrigin(IOrigin? origin) => origin == Origin ? this : Marked(new(Deadline, origin));

    /// <summary>This tree with the node at <paramref name="que"/>, which must exist, changed.</summary>
    public Fact Edit(Que que, Func<Fact, Fact> change, int depth = 0) =>
        depth == que.Count ? change(this) : With(que[depth], Child(que[depth])!.Edit(que, change, depth + 1));

    /// <summary>This tree with a fact at a que, making missing parents. Those that exist must take the key.</summary>
    public Fact Put(Que que, Fact fact, bool caseSensitive) =>
        que.IsRoot ? fact : With(que[0], (Child(que[0]) ?? FactMap.Empty(caseSensitive)).Put(que.Skip(1), fact, caseSensitive));

    /// <summary>Whether both hold the same keys in the same order, with the same values of the same types.</summary>
    public abstract bool SameAs(Fact other);

    /// <summary>As <see cref="SameAs"/>, where null stands for nothing.</summary>
    public static bool AreSame(Fact? one, Fact? other) => one is null || other is null ? one == other : one.SameAs(other);

    /// <summary>A hash code that is the same for facts that are <see cref="SameAs"/> each other.</summary>
    public virtual int Fingerprint() =>
        Children.Aggregate((int)Kind, (hash, pair) => HashCode.Combine(hash, pair.Key, pair.Value.Fingerprint()));

    /// <summary>Roughly how many bytes of memory it takes.</summary>
    public long Weight() => (100 * Summary.Nodes) + (2 * Summary.Size);

    /// <summary>A container like this one, with other children. Their keys must differ; a list ignores them.</summary>
    public virtual Fact Holding(Pair[] children) => this;

    /// <summary>This container with one child replaced or, in a map, added.</summary>
    public virtual Fact With(string key, Fact child) => throw new InvalidOperationException("A scalar has no children.");

    /// <summary>This container without the children at these keys.</summary>
    public virtual Fact Without(IReadOnlyCollection<string> keys) => this;

    /// <summary>This container with each child passed through <paramref name="change"/>; null drops the child.</summary>
    public virtual Fact Select(Func<string, Fact, Fact?> change) => this;

    /// <summary>Gives a new fact, which is to replace this one, the same deadline and origin.</summary>
    private protected T Successor<T>(T fact)
        where T : Fact
    {
        fact._marks = _marks;
        return fact;
    }

    private Fact Marked(Marks marks)
    {
        var copy = (Fact)MemberwiseClone();
        copy._marks = marks;
        return copy;
    }

    private sealed record Marks(DateTime Deadline, IOrigin? Origin);
}

/// <summary>The place in a file that a fact was read from. It lets a brain write the fact as its author did.</summary>
internal interface IOrigin
{
    /// <summary>A mark there, such as <c>!secret</c>, that is no part of the value but matters to other programs.</summary>
    string? ForeignTag { get; }

    /// <summary>Whether it is a map or list with a comment inside it, at any depth.</summary>
    bool HasComments { get; }

    /// <summary>A scalar as it was written, before it was given a type.</summary>
    string? Spelling { get; }
}
