using System.Runtime.InteropServices;
using Remember.Core.Brains.Sql;
using Pair = System.Collections.Generic.KeyValuePair<string, Remember.Core.Facts.Fact>;

namespace Remember.Sqlite;

/// <summary>
/// Builds a large fact from one pass over the table, which takes a third of the time of asking the index for the children of
/// each row. The rows come last first, and a child's id is above its parent's, so each map or list finds its children ready.
/// </summary>
internal sealed class SqliteScan(bool caseSensitive)
{
    private readonly Dictionary<long, List<Pair>> _waiting = [];

    /// <exception cref="FormatException">The row, which may not even be wanted, is damaged or has a long value.</exception>
    public Fact Add(Row row)
    {
        var fact = row.UnreadBytes == 0 ? row.ToFact(static _ => [], caseSensitive) : throw new FormatException();
        if (_waiting.Remove(row.Id, out var children))
        {
            children.Reverse();
            fact = fact is FactMap && children.Exists(static pair => pair.Key is null)
                ? throw new FormatException()
                : fact.Holding([.. children]);
        }

        (CollectionsMarshal.GetValueRefOrAddDefault(_waiting, row.Parent, out _) ??= [])
            .Add(new(row.Key is null ? null! : SqlText.Decode(row.Key), fact));
        return fact;
    }
}
