namespace Remember.Core.Brains.Sql;

/// <summary>
/// Walks the rows that a search can reach. It takes a run of rows of one depth at a time, whatever their parents, so the
/// number of statements does not grow with each record. Only a fact that may be a match is read whole.
/// </summary>
internal sealed class RowSearch(NodeTable table, DateTime now)
{
    private const int LongestRun = 2048;
    private const int MostRows = 8192;
    private const long MostWeightTested = 16 << 20;

    private readonly RowWalk _wholes = new(table, now);

    /// <summary>How many candidates are handled together. It starts small, so that the first match comes soon.</summary>
    private int _run = 64;

    public IEnumerable<Visit> Walk(Row top, Search search) =>
        Walk([new Candidate(top, "", search)], depth: 0).Select(candidate => candidate.Visit);

    /// <summary>Each visit comes with the parent of the candidate that it lies at or beneath.</summary>
    private IEnumerable<(long Parent, Visit Visit)> Walk(List<Candidate> run, int depth)
    {
        Test(run.FindAll(candidate => candidate.Search.IsMatch && candidate.Matches is not null));
        using var facts = _wholes.Facts([.. run.Where(one => one.Matches != false).Select(one => one.Row)]).GetEnumerator();
        using var beneath = Runs(ChildrenOf(run.FindAll(candidate => candidate.Opens)))
            .SelectMany(children => Walk(children, depth + 1))
            .GetEnumerator();
        bool? more = null;
        foreach (var candidate in run)
        {
            if (candidate.Opens)
            {
                var empty = candidate.Row.Within(depth).ToFact(_ => [], table.CaseSensitive);
                yield return (candidate.Row.Parent, new Visit(depth, candidate.Key, empty, Opens: true) { Matches = false });
                for (; (more ??= beneath.MoveNext()) && beneath.Current.Parent == candidate.Row.Id; more = null)
                {
                    yield return (candidate.Row.Parent, beneath.Current.Visit);
                }
            }
            else if (candidate.Matches != false && facts.MoveNext())
            {
                var visit = new Visit(depth, candidate.Key, facts.Current) { Matches = candidate.Matches };
                yield return (candidate.Row.Parent, visit);
            }
        }
    }

    /// <summary>Tests candidates whose ques match. Tests run only on the script's thread, so elsewhere Matches is null.</summary>
    private void Test(List<Candidate> candidates)
    {
        foreach (var test in candidates.FirstOrDefault()?.Search.Tests ?? [])
        {
            var rows = candidates
                .GroupBy(candidate => candidate.Row.NameOfChild(test.Key, table.CaseSensitive), candidate => candidate.Row)
                .Where(alike => alike.Key is not null)
                .SelectMany(alike => table.Filtered(new RowFilter(table, alike, alike.Key).Passing(test), now, MostRows)!)
                .ToList();

            // Where the children are too large to hold together, the rest are tested later, one at a time.
            long room = MostWeightTested;
            var children = rows.Zip(_wholes.Facts(rows).TakeWhile(fact => (room -= fact.Weight()) >= 0))
                .ToLookup(both => both.First.Parent, both => both.Second);
            var parents = rows.Select(row => row.Parent).ToHashSet();
            candidates = candidates.FindAll(candidate => parents.Contains(candidate.Row.Id));
            candidates.ForEach(candidate => candidate.Tested.AddRange(children[candidate.Row.Id]));
        }

        candidates.ForEach(one => one.Matches =
            one.Search.CanTestHere && one.Tested.Count == one.Search.Tests.Count ? one.Search.Accepts(one.Tested) : null);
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
        /// <summary>Null leaves it to the caller, who gets the whole fact: a record, or text that may be protected.</summary>
        public bool? Matches { get; set; } = Row.IsRecord || Row.Kind == (int)ScalarType.String ? null : false;

        public List<Fact> Tested => field ??= [];

        public bool Opens => Matches == false && Row.IsContainer && Search.GoesDeeper;

        public IEnumerable<Candidate> Into(IEnumerable<Row> children) =>
            from child in children
            let key = Row.KeyOf(child)
            let search = Search.Into(key)
            where search is not null
            select new Candidate(child, key, search);
    }
}
