using System.Runtime.CompilerServices;
using Remember.Core.Brains.Sql;
using Remember.Core.Files;
using Remember.Core.History;

namespace Remember.Sqlite;

/// <summary>Keeps facts in a SQLite file. Each session borrows a connection of its own.</summary>
internal sealed class SqliteBrain : LeafBrain
{
    private static readonly ConditionalWeakTable<SqliteBrain, SqliteBrain> Live = [];

    private readonly string _path;
    private readonly bool? _askedCaseRule;
    private readonly bool _fullDurability;
    private Stack<SqliteNodeTable> _idle = new();
    private bool _caseSensitive;

    // Closing folds the log back in, so a script that never closes its store still leaves one file that can be copied.
    static SqliteBrain() => AppDomain.CurrentDomain.ProcessExit += (_, _) =>
    {
        foreach (var (brain, _) in Live)
        {
            brain.Release();
        }
    };

    public SqliteBrain(BrainOptions options)
        : base("Sqlite", options)
    {
        _path = options.File(Name);
        _askedCaseRule = options.Flag(BrainOptions.CaseSensitive);
        _caseSensitive = _askedCaseRule ?? false;
        _fullDurability = options.Choice("Durability", "Full", "Normal") == "Full";
        HistoryOptions = new HistoryOptions(options, HistoryOptions.UsualAge);
        Live.Add(this, this);
    }

    public override string Location => _path;

    /// <summary>As the file records it, once that has been opened.</summary>
    public override bool CaseSensitive => _caseSensitive;

    public override Abilities Abilities => Abilities.Deadlines | Abilities.Rows;

    public override string LockName => field ??= PrivateFiles.RealPath(_path);

    public override ILeases Leases => field ??= new FileLeases(Location, Timeout, Time);

    /// <summary>The most characters in a record's row. Only tests change it.</summary>
    public int RecordLimit { get; set; } = RecordText.UsualLimit;

    private WriteTurns Turns => field ??= new(LockName, _path, Timeout);

    public override void Verify(ICaller caller) => ApplyHistoryOptions(caller);

    public override void Release()
    {
        // A connection that is out on loan sees that its stack has been replaced, and closes when it comes back.
        var idle = Interlocked.Exchange(ref _idle, new());
        lock (idle)
        {
            while (idle.TryPop(out var table))
            {
                table.Link.Dispose();
            }
        }
    }

    public override IReadSession BeginRead(ICaller caller)
    {
        if (Borrow(caller, forWriting: false) is not { } loan)
        {
            return new TreeReader(FactMap.Empty(CaseSensitive), DateTime.MinValue);
        }

        using var borrowed = new Tentative(loan.Dispose);
        loan.Table.BeginRead();
        return new Reader(borrowed.Keep(loan), this);
    }

    public override IWriteSession BeginWrite(ICaller caller, WriteScope scope)
    {
        var loan = Borrow(caller, forWriting: true)!;
        using var borrowed = new Tentative(loan.Dispose);
        if (loan.Table.IsFormat1 && scope != WriteScope.NoChanges)
        {
            Migrate(loan.Table);
        }

        var turn = Turns.Take(caller, loan.Table.TryBeginWrite);
        using var taken = new Tentative(turn.Dispose);
        loan.Table.Link.Overwrites?.Check();
        return new Writer(borrowed.Keep(loan), taken.Keep(turn), this);
    }

    public override IChangeDetector? DetectChanges(ICaller caller)
    {
        var loan = Borrow(caller, forWriting: false);
        using var borrowed = new Tentative(() => loan?.Dispose());
        return loan is null ? null : borrowed.Keep(new ChangeDetector(loan));
    }

    public override void Compact(ICaller caller, bool needsRights = false)
    {
        using var loan = Borrow(caller, forWriting: true)!;
        SqliteCompaction.Run(loan.Table, Turns, Time.GetUtcNow().UtcDateTime, Timeout);
    }

    public override void Settle(ICaller caller)
    {
        using var loan = Borrow(caller, forWriting: true)!;
        loan.Table.Link.ExecuteOnce("PRAGMA wal_checkpoint(PASSIVE)");
    }

    /// <summary>Migrates the store in a transaction of its own, unless another process has just done so.</summary>
    private void Migrate(SqliteNodeTable table)
    {
        using var turn = Turns.Take(table.Link.Caller, table.TryBeginWrite);
        table.Link.Overwrites?.Check();
        if (table.IsFormat1)
        {
            SqliteSchema.Migrate(table);
        }

        table.Link.Commit();
    }

    private Loan? Borrow(ICaller caller, bool forWriting)
    {
        var idle = _idle;
        SqliteNodeTable? table;
        lock (idle)
        {
            idle.TryPop(out table);
        }

        if (table?.Link is { } link && !(forWriting ? link.CanWrite && link.Files.AreInPlace : link.Files.FileIsInPlace))
        {
            // It only reads, or the store was deleted or replaced. The other idle connections will be no better.
            link.Dispose();
            Release();
            (idle, table) = (_idle, null);
        }

        table ??= new SqliteFile(caller, _path, Timeout, _askedCaseRule, _fullDurability).Open(forWriting);
        if (table is null)
        {
            return null;
        }

        table.Link.Caller = caller;
        _caseSensitive = table.CaseSensitive;
        return new Loan(table, idle, this);
    }

    private sealed class Loan(SqliteNodeTable table, Stack<SqliteNodeTable> from, SqliteBrain brain) : IDisposable
    {
        public SqliteNodeTable Table => table;

        /// <summary>Whether its connection still sees what others write at the path.</summary>
        public bool IsCurrent => from == brain._idle && !table.Link.IsFrozen;

        public void Dispose()
        {
            using var open = new Tentative(table.Link.Dispose);
            table.Link.Caller = ICaller.Nobody;
            table.RollBack();
            lock (from)
            {
                if (IsCurrent)
                {
                    from.Push(open.Keep(table));
                }
            }
        }
    }

    private sealed class ChangeDetector(Loan loan) : IChangeDetector
    {
        private (long, long) _seen = Version(loan.Table.Link);

        public bool HasChanged() => !loan.IsCurrent || _seen != (_seen = Version(loan.Table.Link));

        public void Dispose() => loan.Dispose();

        /// <summary>Both change with each commit through another connection. The log's index is far quicker to ask.</summary>
        private static (long, long) Version(SqliteLink link) =>
            link.Overwrites is not null && link.Handle.Commits() is { } commits
                ? commits
                : (0, link.Number("PRAGMA data_version"));
    }

    private sealed class Reader(Loan loan, SqliteBrain brain) : SqlReader(loan.Table, brain)
    {
        public override DateTime Now { get; } = brain.Time.GetUtcNow().UtcDateTime;

        protected override SqlHistory HistoryTable => new SqliteHistory(loan.Table);

        public override void Dispose() => loan.Dispose();
    }

    private sealed class Writer(Loan loan, IDisposable turn, SqliteBrain brain) : SqlWriter(loan.Table, brain, brain.RecordLimit)
    {
        private DateTime _now;

        public override DateTime Now => _now;

        protected override SqlHistory HistoryTable => field ??= new SqliteHistory(loan.Table);

        public override void ReadClock() => _now = brain.Time.GetUtcNow().UtcDateTime;

        /// <summary>One name will do, since it means the latest and each is dropped when its block ends.</summary>
        public override Action Savepoint()
        {
            loan.Table.Execute("SAVEPOINT nested");
            return () =>
            {
                loan.Table.Execute("ROLLBACK TO nested");
                ForgetTrail();
            };
        }

        public override void DropSavepoint()
        {
            // After some failures, such as a full disk, SQLite has ended the transaction itself.
            if (loan.Table.Link.InTransaction)
            {
                loan.Table.Link.Execute("RELEASE nested");
            }
        }

        public override void Commit() => loan.Table.Flushed().Commit();

        public override void Dispose()
        {
            turn.Dispose();
            loan.Dispose();
        }
    }
}
