namespace Remember.Core.Brains.Sql;

/// <summary>Makes the rows of a table hold a fact, and writes only those that differ.</summary>
internal sealed class RowWriter(NodeTable table, RecordText records)
{
    private const int RowsAtOnce = 1000;

    /// <summary>Past this many more old rows than new ones, deleting them unread is cheaper than comparing.</summary>
    private const int MostSurplus = 10_000;

    private readonly List<Row> _changed = [];

    /// <param name="old">What it holds now, if that is known.</param>
    public void Replace(Row row, Fact fact, Fact? old)
    {
        var level = new List<Container>();
        _changed.Clear();
        Rewrite(row, fact, old, level);
        while (level.Count > 0)
        {
            var below = new List<Container>();
            foreach (var some in level.Chunk(RowsAtOnce))
            {
                // Where the old fact is known, it tells which records differ, so their text is not read.
                var children = table.ChildrenOfEach(
                    [.. some.Select(container => container.Row)],
                    DateTime.MinValue,
                    budget: some.Sum(container => container.Count) + MostSurplus,
                    withRecords: some.Any(container => container.Old is null));
                for (int i = 0; i < some.Length; i++)
                {
                    if (children is null)
                    {
                        table.DeleteBeneath(some[i].Row);
                    }

                    RewriteChildren(some[i], Row.InOrder(children?[i] ?? []), below);
                }
            }

            level = below;
        }

        table.UpdateAll(_changed);
    }

    public void InsertElements(long parent, long position, IEnumerable<Fact> elements)
    {
        foreach (var element in elements)
        {
            Insert(parent, SqlText.NameOf(position++), null, element);
        }
    }

    public void InsertPairs(long parent, IReadOnlyList<Pair> pairs, int from = 0)
    {
        for (int i = from; i < pairs.Count; i++)
        {
            var (key, fact) = pairs[i];
            Insert(parent, SqlText.NameOf(key, table.CaseSensitive), SqlText.Encode(key), fact);
        }
    }

    /// <summary>Compares a row itself. If its children are still to be compared, it joins the pending ones.</summary>
    private void Rewrite(Row row, Fact fact, Fact? old, List<Container> pending)
    {
        if (ReferenceEquals(fact, old) || (old is not null && !old.HasExpiring && !fact.HasExpiring && old.SameAs(fact)))
        {
            return;
        }

        var wanted = RowFor(fact, row.Id, row.Parent, row.Name, row.Key);
        if (row.IsContainer && row.Kind == wanted.Kind)
        {
            wanted = wanted with { Head = row.Head };
            pending.Add(new Container(row, fact, old));
        }
        else
        {
            table.DeleteBeneath(row);
            InsertChildren(wanted, fact);
        }

        if (wanted != row)
        {
            _changed.Add(wanted);
        }

        if (_changed.Count == RowsAtOnce)
        {
            table.UpdateAll(_changed);
            _changed.Clear();
        }
    }

    private void RewriteChildren(Container parent, List<Row> rows, List<Container> pending)
    {
        // Ids give the order, and a new row comes last. So rows can stay only up to the first child that needs a new one.
        var (row, fact, old) = parent;
        var staying = Comparison.Align(rows, row.KeyOf, fact);
        int kept = 0;
        for (int i = 0; i < staying.Length; i++)
        {
            if (staying[i] is { } wanted)
            {
                Rewrite(rows[i], wanted, old?.Child(row.KeyOf(rows[i])), pending);
                kept++;
            }
            else
            {
                table.Delete(rows[i]);
            }
        }

        if (fact is FactList list)
        {
            InsertElements(row.Id, row.Head + kept, list.Elements.Skip(kept));
        }
        else
        {
            InsertPairs(row.Id, fact.Children, from: kept);
        }
    }

    private void Insert(long parent, string name, string? key, Fact fact)
    {
        var row = RowFor(fact, table.NewId(), parent, name, key);
        table.Insert(row);
        InsertChildren(row, fact);
    }

    /// <summary>The root is never a record, or all writers of a small store would take turns.</summary>
    private Row RowFor(Fact fact, long id, long parent, string name, string? key)
    {
        var row = Row.For(fact, id, parent, name, key);
        return row.Kind == Row.MapKind && id != Row.RootId ? records.Pack((FactMap)fact, row) ?? row : row;
    }

    private void InsertChildren(Row parent, Fact fact)
    {
        if (fact is FactList list)
        {
            InsertElements(parent.Id, 0, list.Elements);
        }
        else if (parent.IsContainer)
        {
            InsertPairs(parent.Id, fact.Children);
        }
    }

    private sealed record Container(Row Row, Fact Fact, Fact? Old)
    {
        public int Count => (Fact as FactList)?.Count ?? ((FactMap)Fact).Count;
    }
}
