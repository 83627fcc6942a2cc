using Remember.Core.History;

namespace Remember.Core.Brains.Sql;

// A large tree is not copied into the history. Its rows stay in the table of nodes, where no que leads to them: the top has
// for its parent the start of its change, negated.
internal abstract partial class SqlHistory
{
    /// <summary>All beneath the node <c>$1</c>, with the deadline that each has or inherits, and about its bytes.</summary>
    private const string Beneath = $"""
        WITH RECURSIVE beneath(id, kind, expires, bytes) AS (
            SELECT id, kind, expires, {BytesOfNode} FROM fact WHERE parent = $1
            UNION ALL
            SELECT fact.id, fact.kind, coalesce(fact.expires, beneath.expires), {BytesOfNode}
            FROM beneath JOIN fact ON fact.parent = beneath.id WHERE beneath.{NodeTable.IsContainer})
        """;

    /// <summary>The parent of the trees whose change has been dropped, and that are still to be deleted.</summary>
    private const long Leftovers = -long.MaxValue;

    private const string BytesOfNode = "40 + 3 * octet_length(fact.name) + coalesce(octet_length(fact.value), 0)";

    /// <summary>Takes a map or a list out of the tree for a change, without the parts that expire.</summary>
    /// <param name="start">The <see cref="HistoryRecord.LocalChangeId"/> of the change.</param>
    /// <param name="keepsRow">Whether the row itself stays where it is, for what replaces it.</param>
    /// <param name="lostExpiring">Whether it had such parts.</param>
    public DetachedTree Detach(Row row, long start, bool keepsRow, out bool lostExpiring)
    {
        object[] totals = Query(
            $"{Beneath} SELECT CAST(coalesce(sum(CASE WHEN expires IS NULL THEN bytes END), 0) AS bigint), count(expires) "
            + "FROM beneath",
            row.Id)[0];
        lostExpiring = (long)totals[1] > 0;
        if (lostExpiring)
        {
            Execute($"DELETE FROM fact WHERE id IN ({Beneath} SELECT id FROM beneath WHERE expires IS NOT NULL)", row.Id);
        }

        string name = $"{Guid.NewGuid():N}";
        if (keepsRow)
        {
            var top = row with { Id = table.NewId(), Parent = -start, Name = name, Key = null };
            table.Insert(top);
            Execute("UPDATE fact SET parent = $1 WHERE parent = $2", top.Id, row.Id);
        }
        else
        {
            Execute("UPDATE fact SET parent = $1, name = $2 WHERE id = $3", -start, name, row.Id);
        }

        return new DetachedTree(name, (long)totals[0]);
    }

    public Fact? ReadDetached(HistoryRecord record, DetachedTree tree, Que path)
    {
        var row = table.Child(Holder(-record.LocalChangeId), tree.Name) ?? throw Errors.NoLongerKept();
        int depth = 0;
        for (; depth < path.Count && row is { IsRecord: false }; depth++)
        {
            row = row.NameOfChild(path[depth], table.CaseSensitive) is { } name ? table.Child(row, name) : null;
        }

        return row?.ToFact(table.Subtree(row, DateTime.MinValue), table.CaseSensitive).At(path.Skip(depth));
    }

    public void Abandon(HistoryRecord record, DetachedTree tree) =>
        Execute("UPDATE fact SET parent = $1 WHERE parent = $2 AND name = $3", Leftovers, -record.LocalChangeId, tree.Name);

    public bool DeleteLeftovers(int? rows)
    {
        if (rows is not { } budget)
        {
            table.DeleteBeneath(Holder(Leftovers));
            return false;
        }

        // Children go before their parent, so that what is left can still be found.
        bool Empty(Row parent)
        {
            int asked = budget;
            var children = asked > 0 ? table.Children(parent, DateTime.MinValue, asked) : [];
            int deleted = 0;
            foreach (var child in children.TakeWhile(child => !child.IsContainer || Empty(child)))
            {
                Execute("DELETE FROM fact WHERE id = $1", child.Id);
                (deleted, budget) = (deleted + 1, budget - 1);
            }

            return deleted == children.Count && deleted < asked;
        }

        return !Empty(Holder(Leftovers));
    }

    private static Row Holder(long id) => Row.EmptyRoot with { Id = id };

    /// <summary>Moves the trees of dropped changes to one parent, since SQLite may use their start again.</summary>
    private bool CollectLeftovers()
    {
        Execute(
            "UPDATE fact SET parent = $1 WHERE parent < 0 AND parent > $1 AND -parent NOT IN (SELECT start FROM history)",
            Leftovers);
        return table.Children(Holder(Leftovers), DateTime.MinValue, limit: 1).Count > 0;
    }
}
