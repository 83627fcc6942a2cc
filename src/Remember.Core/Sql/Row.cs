using Remember.Core.Brains;
using Remember.Core.Facts;

namespace Remember.Core.Sql;

/// <summary>
/// One node as a database holds it; docs/storage-format.md describes the columns. A row that was read need not have its
/// name if it has a key, since the name only serves to find it.
/// </summary>
internal sealed record Row(
    long Id, long Parent, string Name, string? Key, int Kind, string? Value, long Head, int Length, long? Expires)
{
    public const long RootId = 1;
    public const int MapKind = 1;
    public const int ListKind = 2;

    public static Row EmptyRoot { get; } = new(RootId, 0, "", null, MapKind, null, 0, 0, null);

    public bool IsContainer => Kind is MapKind or ListKind;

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

    /// <summary>The name of this list's element. They count from the head, which moves up as first ones are taken.</summary>
    public string NameOfElement(int index) => SqlText.NameOf(Head + index);

    /// <summary>The name of the child that a key addresses, or null if this row can have no such child.</summary>
    public string? NameOfChild(string key, bool caseSensitive) => Kind switch
    {
        MapKind => SqlText.NameOf(key, caseSensitive),
        ListKind when Que.IsIndex(key, Length, out int index) => NameOfElement(index),
        _ => null,
    };

    public Scalar ToScalar()
    {
        if (Kind == (int)ScalarType.Null)
        {
            return (Scalar)Scalar.Null.WithDeadline(Deadline);
        }

        string stored = Value ?? throw new FormatException("A scalar has no value.");
        var scalar = Scalar.Of(ScalarText.Parse((ScalarType)Kind, SqlText.Decode(stored)));
        return (Scalar)scalar.WithDeadline(Deadline);
    }

    public Node ToNode(DateTime inherited) => new(
        Kind switch { MapKind => FactKind.Map, ListKind => FactKind.List, _ => FactKind.Scalar },
        IsContainer ? null : ToScalar(),
        Length,
        Expiry.Earlier(inherited, Deadline));
}
