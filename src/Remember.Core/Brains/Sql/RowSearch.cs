using Remember.Core.Facts;

namespace Remember.Core.Sql;

/// <summary>
/// Walks the rows that a search can reach. It takes a run of rows of one depth at a time, whatever their parents, so the
/// number of statements does not grow with each record. Only a fact that may be a match is read whole.
/// </summary>
internal sealed class RowSearch(NodeTable table, DateTime now)
{
    private const int LongestRun = 2048;
    private const int MostRows = 8192;

    private readonly RowWalk _wholes = new(table, now);

    /// <summary>It starts short, so that the first match comes soon.</summary>
    private int _run = 64;

    public IEnumerable<Visit> Walk(Row top, Search search) =>
        Walk([new Step(top, "", search)], depth: 0).Select(step => step.Visit);

    /// <summary>Each visit comes with the parent of the step that it lies at or beneath.</summary>
    private IEnumerable<(long Parent, Visit Visit)> Walk(List<Step> run, int depth)
    {
        Test(run.FindAll(step => step.Search.IsMatch));
        using var facts = _wholes.Facts([.. run.Where(step => step.Matches != false).Select(step => step.Row)]).GetEnumerator();
        using var beneath = Runs(ChildrenOf(run.FindAll(step => step.Opens)))
            .SelectMany(children => Walk(children, depth + 1))
            .GetEnumerator();
        bool? more = null;
        foreach (var step in run)
        {
            if (step.Opens)
            {
                var empty = step.Row.ToFact(_ => [], table.CaseSensitive);
                yield return (step.Row.Parent, new Visit(depth, step.Key, empty, Opens: true) { Matches = false });
                for (; (more ??= beneath.MoveNext()) && beneath.Current.Parent == step.Row.Id; more = null)
                {
                    yield return (step.Row.Parent, beneath.Current.Visit);
                }
            }
            else if (step.Matches != false && facts.MoveNext())
            {
                yield return (step.Row.Parent, new Visit(depth, step.Key, facts.Current) { Matches = step.Matches });
            }
        }
    }

    /// <summary>Reads the tested children of steps whose ques match. On another thread the verdict stays open.</summary>
    private void Test(List<Step> steps)
    {
        foreach (var test in steps.FirstOrDefault()?.Search.Tests ?? [])
        {
            var rows = steps
                .GroupBy(step => step.Row.NameOfChild(test.Key, table.CaseSensitive), step => step.Row)
                .Where(parents => parents.Key is not null)
                .SelectMany(parents => table.Filtered(new RowFilter(table, parents, parents.Key).Passing(test), now, MostRows)!)
                .ToList();
            var children = rows.Zip(_wholes.Facts(rows)).ToLookup(both => both.First.Parent, both => both.Second);
            steps = steps.FindAll(step => children.Contains(step.Row.Id));
            steps.ForEach(step => step.Tested.Add(children[step.Row.Id].First()));
        }

        steps.ForEach(step => step.Matches = step.Search.CanTestHere ? step.Search.Accepts(step.Tested) : null);
    }

    private IEnumerable<List<Step>> Runs(IEnumerable<Step> steps)
    {
        var run = new List<Step>();
        foreach (var step in steps)
        {
            run.Add(step);
            if (run.Count >= _run)
            {
                _run = Math.Min(_run * 4, LongestRun);
                yield return run;
                run = [];
            }
        }

        yield return run;
    }

    /// <summary>The children at or beneath which something can match, in tree order.</summary>
    private IEnumerable<Step> ChildrenOf(List<Step> parents)
    {
        var filters = parents.Count == 0 ? [] : Filters(parents, parents[0].Search.Children);
        var found = filters.ConvertAll(filter => table.Filtered(filter, now, MostRows));
        if (!found.Contains(null))
        {
            var children = found.SelectMany(rows => rows!).ToLookup(row => row.Parent);
            return parents.SelectMany(parent => parent.Into(Row.InOrder([.. children[parent.Row.Id]])));
        }

        return parents is [var only]
            ? only.Into(table.FilteredInPages(filters[0], now, LongestRun))
            : parents.Chunk((parents.Count + 3) / 4).SelectMany(part => ChildrenOf([.. part]));
    }

    /// <summary>Where the pattern has a plain key, that is looked up by name, which differs between maps and lists.</summary>
    private List<RowFilter> Filters(List<Step> parents, ChildFilter wanted) =>
    [
        .. from parent in parents.Select(step => step.Row)
           let key = parent.Kind == Row.MapKind && table.CaseSensitive ? null : wanted.Key.Only
           let name = key is null ? null : parent.NameOfChild(key, table.CaseSensitive)
           where key is null || name is not null
           group parent by name into alike
           select new RowFilter(table, alike, alike.Key).Passing(wanted),
    ];

    private sealed record Step(Row Row, string Key, Search Search)
    {
        public bool? Matches { get; set; } = false;

        public List<Fact> Tested => field ??= [];

        public bool Opens => Matches == false && Row.IsContainer && Search.GoesDeeper;

        public IEnumerable<Step> Into(IEnumerable<Row> children) =>
            from child in children
            let key = Row.KeyOf(child)
            let search = Search.Into(key)
            where search is not null
            select new Step(child, key, search);
    }
}
