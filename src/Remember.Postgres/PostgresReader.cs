using Remember.Core;
using Remember.Core.Facts;
using Remember.Core.Sql;

namespace Remember.Postgres;

/// <summary>Each answer comes from one statement, so a reader sees one moment without a transaction or a lock.</summary>
internal sealed class PostgresReader(PostgresNodeTable table, PostgresBrain brain) : SqlReader(table, brain)
{
    public override DateTime Now => table.TrailTime;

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
