using Remember.Core.History;

namespace Remember.Core.Brains.Sql;

/// <summary>Writes facts to a table. A database supplies the locking and the transaction.</summary>
internal abstract class SqlWriter(NodeTable table, LeafBrain brain, int recordLimit)
    : SqlReader(table, brain), IWriteSession
{
    private readonly NodeTable _table = table;
    private readonly RowWriter _rows = new(table, new RecordText(recordLimit));

    public virtual CommitOrder CommitOrder => CommitOrder.Database;

    public virtual void Lock(Que que) => ReadClock();

    public abstract void ReadClock();

    public virtual void BeginReadStep(Que que) => Lock(que);

    public virtual void LockReads()
    {
    }

    public virtual void Put(Que que, Fact fact, Fact? old = null)
    {
        var trail = Trail(que);
        var (depth, row, _) = Follow(que);
        bool rootExpired = HasExpired(trail[0]);
        if (rootExpired || depth == que.Count)
        {
            fact = rootExpired ? Fact.Nest(que, fact, _table.CaseSensitive) : fact;
            _rows.Replace(trail[depth], fact, rootExpired ? null : old);
        }
        else if (row.IsRecord)
        {
            _rows.Replace(row, Unpacked(row).Put(que.Skip(depth), fact, _table.CaseSensitive), old: null);
        }
        else
        {
            if (trail.Count > depth + 1)
            {
                // The trail goes on only through a row that has expired.
                _table.Delete(trail[depth + 1]);
            }

            long parent = row.Id;
            for (; depth < que.Count - 1; depth++)
            {
                string name = SqlText.NameOf(que[depth], _table.CaseSensitive);
                string key = SqlText.Encode(que[depth]);
                var map = Row.EmptyRoot with { Id = _table.NewId(), Parent = parent, Name = name, Key = key };
                InsertParent(que.Take(depth + 1), map);
                parent = map.Id;
            }

            _rows.InsertPairs(parent, [new(que.Last, fact)]);
        }

        ForgetTrail();
    }

    public void Add(Que map, IReadOnlyList<Pair> children)
    {
        if (TryEditInRecord(map, old => old.Holding([.. old.Children, .. children])))
        {
            return;
        }

        var row = Trail(map)[map.Count];
        if (HasExpired(row))
        {
            // An expired root reads as an empty map, but its row would hide all beneath it.
            Put(map, new FactMap([.. children], _table.CaseSensitive));
            return;
        }

        // Any row that has one of these names has expired.
        _table.DeleteChildren(row, children.Select(pair => SqlText.NameOf(pair.Key, _table.CaseSensitive)));
        _rows.InsertPairs(row.Id, children);
        ForgetTrail();
    }

    public void Rename(Que map, string from, string to)
    {
        if (TryEditInRecord(map, old => ((FactMap)old).Renamed(from, to)))
        {
            return;
        }

        var trail = Trail(map.Append(from));
        var (parent, row) = (trail[map.Count], trail[map.Count + 1]);
        string name = SqlText.NameOf(to, _table.CaseSensitive);
        if (name != SqlText.NameOf(from, _table.CaseSensitive))
        {
            _table.DeleteChildren(parent, [name]);
        }

        _table.Rekey(row, name, SqlText.Encode(to));
        ForgetTrail();
    }

    public bool TryMoveBack(Que que, string? previous, long rowId)
    {
        var trail = Trail(que);
        if (trail.Count <= que.Count)
        {
            // It is in a record, where keys have no ids.
            return false;
        }

        var (map, row) = (trail[que.Count - 1], trail[que.Count]);
        ForgetTrail();
        return KeyBefore(map, row) == previous
            || (rowId > map.Id && rowId < row.Id && KeyBefore(map, row with { Id = rowId }) == previous
                && _table.TryRenumber(row, rowId));
    }

    public void Append(Que list, IReadOnlyList<Fact> elements)
    {
        if (TryEditInRecord(list, old => ((FactList)old).Append(elements)))
        {
            return;
        }

        var row = Trail(list)[list.Count];
        _rows.InsertElements(row.Id, row.Head + row.Length, elements);
        _table.Update(row with { Length = checked(row.Length + elements.Count) });
        ForgetTrail();
    }

    public virtual void Remove(Que parent, IReadOnlyCollection<string> keys)
    {
        if (TryEditInRecord(parent, old => old.Without(keys)))
        {
            return;
        }

        var row = Trail(parent)[parent.Count];
        if (row.Kind == Row.ListKind)
        {
            RemoveElements(row, FactList.Indexes(keys, row.Length));
        }
        else
        {
            _table.DeleteChildren(row, keys.Select(key => SqlText.NameOf(key, _table.CaseSensitive)));
        }

        ForgetTrail();
    }

    /// <summary>The que is never inside a record: the history reads anything so small.</summary>
    public DetachedTree Detach(Que que, long start, bool keepsNode, out bool lostExpiring)
    {
        var row = Trail(que)[que.Count];
        ForgetTrail();
        return HistoryTable.Detach(row, start, keepsNode, out lostExpiring);
    }

    public abstract Action Savepoint();

    public abstract void DropSavepoint();

    /// <summary>Reclaims some of what has expired, so that a store that is written to does not grow for ever.</summary>
    public virtual void Prepare() => _table.Expired(Now).ForEach(_table.Delete);

    public abstract void Commit();

    /// <summary>Makes a map that is missing on the way to a claimed que. Other writers may be making the same one.</summary>
    protected virtual void InsertParent(Que que, Row map) => _table.Insert(map);

    /// <summary>Changes the map or list at a que, if it is a record or inside one. That may split the record.</summary>
    private bool TryEditInRecord(Que que, Func<Fact, Fact> change)
    {
        var trail = Trail(que);
        if (trail.Count > que.Count + 1 || trail[^1] is not { IsRecord: true } row)
        {
            return false;
        }

        _rows.Replace(row, Unpacked(row).Edit(que.Skip(trail.Count - 1), change), old: null);
        ForgetTrail();
        return true;
    }

    /// <summary>Closes the gaps from whichever end moves fewer elements, so taking the first or the last moves none.</summary>
    private void RemoveElements(Row list, int[] gone)
    {
        if (gone.Length == 0)
        {
            return;
        }

        _table.DeleteChildren(list, gone.Select(list.NameOfElement));
        bool frontMoves = gone[^1] + 1 < list.Length - gone[0];
        var (from, end, step) = frontMoves ? (gone[^1], -1, -1) : (gone[0], list.Length, 1);
        for (int to = from; from != end; from += step)
        {
            if (Array.BinarySearch(gone, from) < 0)
            {
                _table.MoveElement(list, list.NameOfElement(from), list.NameOfElement(to));
                to += step;
            }
        }

        _table.Update(list with { Head = list.Head + (frontMoves ? gone.Length : 0), Length = list.Length - gone.Length });
    }
}
