namespace Remember.Core.Brains.Sql;

/// <summary>
/// Walks a table in order, holding a few thousand rows at most. It fetches a run of siblings whole, a level at a time, and
/// makes the runs shorter where they are too large. A single child that is too large is opened.
/// </summary>
internal sealed class RowWalk(NodeTable table, DateTime now)
{
    private const int MostRows = 4096;

    /// <summary>A long value counts as a row for each this many bytes.</summary>
    private const int BytesAsRow = 1024;

    /// <summary>A record counts as a row for each this many characters, since it becomes many facts.</summary>
    private const int RecordTextAsRow = 64;

    /// <summary>How many siblings are fetched together. It starts small, so that the first child comes at once.</summary>
    private int _run = 8;

    public IEnumerable<Visit> Open(Row parent, int depth, string key)
    {
        yield return new Visit(depth, key, parent.Within(depth).ToFact(_ => [], table.CaseSensitive), Opens: true);
        foreach (var (row, whole) in table.Pages(parent, now).SelectMany(Fetch))
        {
            if (whole is not null)
            {
                yield return new Visit(depth + 1, parent.KeyOf(row), whole);
                continue;
            }

            foreach (var visit in Open(row, depth + 1, parent.KeyOf(row)))
            {
                yield return visit;
            }
        }
    }

    /// <summary>The whole fact of each row, however large.</summary>
    public IEnumerable<Fact> Facts(List<Row> rows) =>
        Fetch(rows).Select(each => each.Whole ?? TreeBuilder.Build(Open(each.Row, depth: 0, key: ""))!);

    /// <summary>Each row with its fact, or with null if that is too large.</summary>
    private IEnumerable<(Row Row, Fact? Whole)> Fetch(List<Row> rows)
    {
        for (int next = 0; next < rows.Count;)
        {
            var run = rows.GetRange(next, Math.Min(_run, rows.Count - next));
            if (FetchBeneath(run) is { } children)
            {
                next += run.Count;
                var whole = table.WithValues(run.Concat(children.Values.SelectMany(below => below)));
                Func<Row, List<Row>> childrenOf = row => children[row.Id].ConvertAll(child => whole(child));
                foreach (var row in run)
                {
                    yield return (row, whole(row).ToFact(childrenOf, table.CaseSensitive));
                }
            }
            else if (run.Count > 1)
            {
                _run = Math.Max(run.Count / 4, 1);
            }
            else
            {
                yield return (rows[next++], null);
            }
        }
    }

    /// <summary>The children of each map and list at or beneath some rows, by its id, or null if there are too many.</summary>
    private Dictionary<long, List<Row>>? FetchBeneath(List<Row> run)
    {
        var children = new Dictionary<long, List<Row>>(run.Count);
        int budget = MostRows - (run.Count > 1 ? Cost(run) - run.Count : 0);
        for (var level = run.FindAll(row => row.IsContainer); level.Count > 0 && budget >= 0;)
        {
            if (table.ChildrenOfEach(level, now, budget) is not { } each)
            {
                return null;
            }

            var below = new List<Row>();
            for (int i = 0; i < each.Length; i++)
            {
                children[level[i].Id] = each[i];
                budget -= Cost(each[i]);
                below.AddRange(each[i].Where(static row => row.IsContainer));
            }

            level = below;
        }

        _run = budget > MostRows * 2 / 3 ? Math.Min(_run * 2, MostRows) : _run;
        return budget >= 0 ? children : null;
    }

    private static int Cost(List<Row> rows) =>
        (int)Math.Min(rows.Count + rows.Sum(ExtraCost), MostRows + rows.Count + 1);

    private static long ExtraCost(Row row) =>
        row.IsRecord ? (row.Value?.Length ?? 0) / RecordTextAsRow : row.UnreadBytes / BytesAsRow;
}
