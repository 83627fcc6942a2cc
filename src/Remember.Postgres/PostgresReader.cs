using Remember.Core.Brains.Sql;

namespace Remember.Postgres;

/// <summary>Each answer comes from one statement, so a plain read sees one moment without a transaction or a lock.</summary>
internal sealed class PostgresReader(PostgresNodeTable table, PostgresBrain brain) : SqlReader(table, brain)
{
    public override DateTime Now => table.TrailTime;

    protected override SqlHistory HistoryTable => new PostgresHistory(table, brain);

    /// <summary>The first statement may still be tried again on another connection, so one is sent with the BEGIN.</summary>
    public override void HoldSnapshot()
    {
        table.Link.Tell("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
        Trail(Que.Root);
        table.Link.IsPinned = true;
    }

    public override void Dispose() => table.Link.Dispose();

    /// <summary>A scalar or a whole record is found by a cheaper statement, which is tried if the last read was of one.</summary>
    protected override Fact? Fetch(Que que)
    {
        if (!brain.NeededTrail && !que.IsRoot && que.Count <= NodeSql.Find.Length)
        {
            // Where it finds no row, the que may lead into a record, unless its parent is the root.
            var row = table.Find(que);
            if (row is { IsContainer: false } || (row is null && que.Count == 1))
            {
                return row?.ToFact(table.CaseSensitive);
            }
        }

        var fact = base.Fetch(que);
        brain.NeededTrail = Trail(que).ElementAtOrDefault(que.Count)?.IsContainer ?? que.Count > 1;
        return fact;
    }
}
