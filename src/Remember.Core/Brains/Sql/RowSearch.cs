namespace Remember.Core.Brains.Sql;

/// <summary>
/// Walks the rows that a search can reach. It takes a run of rows of one depth at a time, whatever their parents, so the
/// number of statements does not grow with each record. Only a fact that may be a match is read whole.
/// </summary>
internal sealed class RowSearch(NodeTable table, DateTime now)
{
    private const int LongestRun = 2048;
    private const int MostRows = 8192;

    private readonly RowWalk _wholes = new(table, now);

    /// <summary>How many candidates are handled together. It starts small, so that the first match comes soon.</summary>
    private int _run = 64;

    public IEnumerable<Visit> Walk(Row top, Search search) =>
        Walk([new Candidate(top, "", search)], depth: 0).Select(candidate => candidate.Visit);

    /// <summary>Each visit comes with the parent of the candidate that it lies at or beneath.</summary>
    private IEnumerable<(long Parent, Visit Visit)> Walk(List<Candidate> run, int depth)
    {
        Choose(run.FindAll(candidate => candidate.Search.IsMatch && !candidate.IsReadWhole));
        using var facts = _wholes.Facts([.. run.Where(one => one.IsReadWhole).Select(one => one.Row)]).GetEnumerator();
        using var beneath = Runs(ChildrenOf(run.FindAll(candidate => candidate.Opens)))
            .SelectMany(children => Walk(children, depth + 1))
            .GetEnumerator();
        bool? more = null;
        foreach (var candidate in run)
        {
            if (candidate.Opens)
            {
                var empty = candidate.Row.Within(depth).ToFact(_ => [], table.CaseSensitive);
                yield return (candidate.Row.Parent, new Visit(depth, candidate.Key, empty, Opens: true) { IsRuledOut = true });
                for (; (more ??= beneath.MoveNext()) && beneath.Current.Parent == candidate.Row.Id; more = null)
                {
                    yield return (candidate.Row.Parent, beneath.Current.Visit);
                }
            }
            else if (candidate.IsReadWhole && facts.MoveNext())
            {
                yield return (candidate.Row.Parent, new Visit(depth, candidate.Key, facts.Current));
            }
        }
    }

    /// <summary>Of the candidates whose ques match, chooses those whose children may pass the tests.</summary>
    private void Choose(List<Candidate> candidates)
    {
        foreach (var test in candidates.FirstOrDefault()?.Search.Tests ?? [])
        {
            var parents = candidates
                .GroupBy(candidate => candidate.Row.NameOfChild(test.Key, table.CaseSensitive), candidate => candidate.Row)
                .Where(alike => alike.Key is not null)
                .SelectMany(alike => table.Filtered(new RowFilter(table, alike, alike.Key).Passing(test), now, MostRows)!)
                .Select(row => row.Parent)
                .ToHashSet();
            candidates = candidates.FindAll(candidate => parents.Contains(candidate.Row.Id));
        }

        candidates.ForEach(one => one.IsReadWhole = true);
    }

    private IEnumerable<List<Candidate>> Runs(IEnumerable<Candidate> candidates)
    {
        var run = new List<Candidate>();
        foreach (var candidate in candidates)
        {
            run.Add(candidate);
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
    private IEnumerable<Candidate> ChildrenOf(List<Candidate> parents)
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
    private List<RowFilter> Filters(List<Candidate> parents, ChildFilter wanted) =>
    [
        .. from parent in parents.Select(candidate => candidate.Row)
           let key = parent.Kind == Row.MapKind && table.CaseSensitive ? null : wanted.Key.Only
           let name = key is null ? null : parent.NameOfChild(key, table.CaseSensitive)
           where key is null || name is not null
           group parent by name into alike
           select new RowFilter(table, alike, alike.Key).Passing(wanted),
    ];

    private sealed record Candidate(Row Row, string Key, Search Search)
    {
        /// <summary>The caller then tests it. That is always so for a record, and for text, which may be protected.</summary>
        public bool IsReadWhole { get; set; } = Row.IsRecord || Row.Kind == (int)ScalarType.String;

        public bool Opens => !IsReadWhole && Row.IsContainer && Search.GoesDeeper;

        public IEnumerable<Candidate> Into(IEnumerable<Row> children) =>
            from child in children
            let key = Row.KeyOf(child)
            let search = Search.Into(key)
            where search is not null
            select new Candidate(child, key, search);
    }
}
