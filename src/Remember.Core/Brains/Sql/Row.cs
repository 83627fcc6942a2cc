using System.Globalization;

namespace Remember.Core.Brains.Sql;

/// <summary>
/// A scalar, a whole record, or a map or list whose children have rows of their own. docs/storage-format.md describes the
/// columns. A row that was read need not have its name if it has a key, since the name only serves to find it.
/// </summary>
internal sealed record Row(
    long Id, long Parent, string Name, string? Key, int Kind, string? Value, long Head, int Length, long? Expires)
{
    public const long RootId = 1;
    public const int MapKind = 1;
    public const int ListKind = 2;
    public const int RecordKind = 3;

    public static Row EmptyRoot { get; } = new(RootId, 0, "", null, MapKind, null, 0, 0, null);

    /// <summary>Whether other rows can have it as their parent.</summary>
    public bool IsContainer => Kind is MapKind or ListKind;

    public bool IsRecord => Kind == RecordKind;

    /// <summary>The bytes of a long value that was left out. See <see cref="NodeTable.BriefColumns"/>.</summary>
    public int UnreadBytes => IsContainer || IsRecord ? 0 : Length;

    public DateTime Deadline => Expires is { } ticks ? new DateTime(ticks, DateTimeKind.Utc) : Fact.Never;

    /// <summary>The row for a fact, without what lies beneath it.</summary>
    public static Row For(Fact fact, long id, long parent, string name, string? key)
    {
        long? expires = fact.Deadline == Fact.Never ? null : fact.Deadline.Ticks;
        (int kind, string? value) = fact switch
        {
            FactMap map => (MapKind, map.TypeName),
            Scalar { Value: var scalar } => ((int)ScalarText.TypeOf(scalar)!, scalar is null ? null : ScalarText.Format(scalar)),
            _ => (ListKind, null),
        };
        string? stored = value is null ? null : SqlText.Encode(value);
        int length = (fact as FactList)?.Count ?? 0;
        return new Row(id, parent, name, key, kind, stored, Head: 0, length, expires);
    }

    /// <summary>Sorts the children of one row.</summary>
    public static List<Row> InOrder(List<Row> children)
    {
        // An element keeps its id when it is replaced or moved up, and new ones come last, so ids order lists too.
        children.Sort(static (one, other) => one.Id.CompareTo(other.Id));
        return children;
    }

    /// <summary>The key, or the index, of one of this row's children.</summary>
    public string KeyOf(Row child) => Kind == ListKind
        ? SqlText.NameOf(long.Parse(child.Name, CultureInfo.InvariantCulture) - Head)
        : SqlText.Decode(child.Key ?? throw new FormatException("A map's child has no key."));

    /// <summary>The name of this list's element. They count from the head, which moves up as first ones are taken.</summary>
    public string NameOfElement(int index) => SqlText.NameOf(Head + index);

    /// <summary>The name of the child that a key addresses, or null if this row can have no such child.</summary>
    public string? NameOfChild(string key, bool caseSensitive) => Kind switch
    {
        MapKind => SqlText.NameOf(key, caseSensitive),
        ListKind when Que.IsIndex(key, Length, out int index) => NameOfElement(index),
        _ => null,
    };

    /// <summary>The fact of a row that is no container.</summary>
    public Fact ToFact(bool caseSensitive) =>
        IsRecord ? RecordText.Unpack(Value ?? "", caseSensitive).WithDeadline(Deadline) : ToScalar();

    /// <summary>The whole fact, given a way to get the children of any row in it.</summary>
    public Fact ToFact(Func<Row, List<Row>> childrenOf, bool caseSensitive, int depth = 0)
    {
        if (!IsContainer)
        {
            return ToFact(caseSensitive);
        }

        var children = InOrder(childrenOf(Within(depth)));
        if (Kind == ListKind)
        {
            var elements = new Fact[children.Count];
            for (int i = 0; i < elements.Length; i++)
            {
                elements[i] = children[i].ToFact(childrenOf, caseSensitive, depth + 1);
            }

            return new FactList(elements).WithDeadline(Deadline);
        }

        var pairs = new Pair[children.Count];
        for (int i = 0; i < pairs.Length; i++)
        {
            pairs[i] = new(KeyOf(children[i]), children[i].ToFact(childrenOf, caseSensitive, depth + 1));
        }

        return new FactMap(pairs, caseSensitive, Value is null ? null : SqlText.Decode(Value)).WithDeadline(Deadline);
    }

    /// <summary>This row, if a sound store could have it so deep. Following a loop would overflow the stack.</summary>
    public Row Within(int depth) => depth <= Limits.Depth ? this : throw new FormatException("A row lies beneath itself.");

    public Node ToNode(DateTime inherited, bool withValue = true) => new(
        Kind switch { MapKind or RecordKind => FactKind.Map, ListKind => FactKind.List, _ => FactKind.Scalar },
        IsContainer || IsRecord || !withValue || UnreadBytes > 0 ? null : ToScalar(),
        Kind == ListKind ? Length : 0,
        Expiry.Earlier(inherited, Deadline));

    private Scalar ToScalar()
    {
        if (Kind == (int)ScalarType.Null)
        {
            return (Scalar)Scalar.Null.WithDeadline(Deadline);
        }

        string stored = Value ?? throw new FormatException("A scalar has no value.");
        var scalar = Scalar.Of(ScalarText.Parse((ScalarType)Kind, SqlText.Decode(stored)));
        return (Scalar)scalar.WithDeadline(Deadline);
    }
}
