using Remember.Core.Brains.Sql;
using static Remember.Postgres.PostgresSchema;

namespace Remember.Postgres;

/// <summary>
/// The statements that do in one round trip what <see cref="NodeTable"/> does a row at a time. Each join is a lateral
/// subquery that the planner may not flatten (it has a limit or an offset), so it is always an index look-up.
/// </summary>
internal static class NodeSql
{
    /// <summary>The rows along a que, given as names ($1) and as list indexes ($2), each with its depth and the time.</summary>
    public const string Trail = $"{Walk}({Step}) AS child) {Steps}";

    /// <summary>The same without a long value, which the server then need not unpack or send.</summary>
    public const string BriefTrail = $"{Walk}({Step}) AS child) SELECT {NodeTable.BriefColumns}, depth, {Now} FROM walk";

    public const string ChildrenNamed = $"""
        SELECT child.* FROM unnest($2) AS wanted,
            LATERAL (SELECT {NodeTable.ListedColumns} FROM fact WHERE parent = $1 AND name = wanted OFFSET 0) AS child
        """;

    /// <summary>The trail, and then up to $3 children of its end.</summary>
    public const string TrailAndChildren =
        $"{Walk}(({Step}) UNION ALL ({ListedOnward} AND depth = cardinality($1) LIMIT $3)) AS child) {Steps}";

    /// <summary>The trail, and then all beneath its end.</summary>
    public const string TrailAndSubtree =
        $"{Walk}(({Step}) UNION ALL ({Onward} AND depth >= cardinality($1) OFFSET 0)) AS child) {Steps}";

    /// <summary>All beneath the node $1 that has not expired at $2.</summary>
    public const string Subtree = $"""
        WITH RECURSIVE walk AS (
            SELECT {Columns} FROM fact WHERE parent = $1 AND (expires IS NULL OR expires > $2)
            UNION ALL
            SELECT child.* FROM walk, LATERAL ({Children} AND (expires IS NULL OR expires > $2) OFFSET 0) AS child
            WHERE walk.{NodeTable.IsContainer})
        SELECT * FROM walk
        """;

    public const string Insert = $"INSERT INTO fact ({Columns}) SELECT * FROM unnest($1, $2, $3, $4, $5, $6, $7, $8, $9)";

    public const string InsertProvisional =
        "INSERT INTO fact (id, parent, name, key, kind, head, length, provisional) VALUES ($1, $2, $3, $4, 1, 0, 0, true)";

    public const string DeleteBeneath = $"WITH RECURSIVE walk AS (SELECT id, kind FROM fact WHERE parent = $1 {DeleteWalk}";

    public const string DeleteChildren = $"""
        WITH RECURSIVE walk AS (
            SELECT id, kind FROM unnest($2) AS gone,
                LATERAL (SELECT id, kind FROM fact WHERE parent = $1 AND name = gone OFFSET 0) AS child
            {DeleteWalk}
        """;

    /// <summary>The ques of up to $1 rows whose deadline has passed, the root excepted.</summary>
    public const string Expired = $"""
        WITH RECURSIVE walk AS (
            (SELECT parent, name, key, ARRAY[]::text[] AS que FROM fact
                WHERE expires <= {Now} AND parent <> 0 ORDER BY expires LIMIT $1)
            UNION ALL
            SELECT above.parent, above.name, above.key, coalesce(walk.key, (walk.name::bigint - above.head)::text) || que
            FROM walk, LATERAL (SELECT parent, name, key, head FROM fact WHERE id = walk.parent OFFSET 0) AS above
            WHERE cardinality(que) <= 512)
        SELECT que FROM walk WHERE parent = 0
        """;

    private const string Live = $"(expires IS NULL OR expires > {Now})";

    private const string Columns = NodeTable.Columns;

    private const string Children = $"SELECT {Columns} FROM fact WHERE parent = walk.id";

    private const string Walk = $"""
        WITH RECURSIVE walk AS (
            SELECT {Columns}, 0 AS depth FROM fact WHERE id = 1 AND parent = 0
            UNION ALL
            SELECT child.*, depth + 1 FROM walk, LATERAL
        """;

    /// <summary>A session goes on with its provisional map, even once another writer has committed one of that name.</summary>
    private const string Step = $"""
        {Children} AND depth < cardinality($1)
            AND name = CASE walk.kind WHEN 1 THEN $1[depth + 1] ELSE (walk.head + $2[depth + 1])::text END
        ORDER BY CASE WHEN provisional THEN id ELSE 0 END DESC LIMIT 1
        """;

    private const string Onward = $"{Children} AND walk.{NodeTable.IsContainer} AND {Live}";

    private const string ListedOnward =
        $"SELECT {NodeTable.ListedColumns} FROM fact WHERE parent = walk.id AND walk.{NodeTable.IsContainer} AND {Live}";

    private const string Steps = $"SELECT *, {Now} FROM walk";

    private const string DeleteWalk = $"""
        UNION ALL
        SELECT child.* FROM walk, LATERAL (SELECT id, kind FROM fact WHERE parent = walk.id OFFSET 0) AS child
        WHERE walk.{NodeTable.IsContainer})
        DELETE FROM fact WHERE id = ANY (ARRAY(SELECT id FROM walk))
        """;

    /// <summary>
    /// What the row holds at a que of one key, of two, and so on, given as for <see cref="Trail"/>. With no
    /// recursion to set up, it costs the server little more than a look-up in a flat table.
    /// </summary>
    public static string[] Find { get; } =
        [.. Enumerable.Range(1, 8).Select(depth => $"SELECT kind, value, expires {At(depth)}")];

    private static string At(int depth) => depth == 0
        ? $"FROM fact WHERE id = 1 AND {Live}"
        : $"""
            FROM fact WHERE {Live} AND (parent, name) = (
                SELECT id, CASE kind WHEN 1 THEN $1[{depth}] ELSE (head + $2[{depth}])::text END {At(depth - 1)})
            """;
}
