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

    protected override Fact? Fetch(Que que)
    {
        bool worthTrying = !brain.ExpectsContainer && !que.IsRoot && que.Count <= NodeSql.Find.Length;
        if (worthTrying && table.Find(que) is var row and not { IsContainer: true })
        {
            return row?.ToScalar();
        }

        var fact = base.Fetch(que);
        brain.ExpectsContainer = fact is not (null or Scalar);
        return fact;
    }
}
