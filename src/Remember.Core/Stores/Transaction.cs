using Remember.Core.Brains;

namespace Remember.Core.Stores;

/// <summary>
/// The changes under way on this thread. Every write runs in one: its own, or that of the update or transaction whose
/// block it is called from. Brains join as they are touched, so a block may span mounts and stores.
/// </summary>
internal sealed class Transaction
{
    [ThreadStatic]
    private static Transaction? t_current;

    private readonly List<Member> _members = new(1);
    private List<Savepoint>? _savepoints;
    private Action? _ended;
    private Exception? _failure;

    public static Transaction? Current => t_current;

    /// <summary>How many changes have been begun in it.</summary>
    public long Steps { get; set; }

    /// <summary>Runs a step in the current transaction, or in one that commits when the step returns.</summary>
    public static void Run(Action<Transaction> step)
    {
        if (t_current is { } current)
        {
            current.Include(step);
            return;
        }

        var transaction = t_current = new Transaction();
        try
        {
            step(transaction);
            transaction.Commit();
        }
        finally
        {
            t_current = null;
            transaction.End();
        }
    }

    /// <inheritdoc cref="Run(Action{Transaction})"/>
    public static T Run<T>(Func<Transaction, T> step)
    {
        T result = default!;
        Run(transaction => { result = step(transaction); });
        return result;
    }

    /// <summary>Runs a user's block so that if it throws, only its own changes are undone and an outer block may go on.</summary>
    public static T RunNested<T>(Func<Transaction, T> block)
    {
        if (t_current is not { } current)
        {
            return Run(block);
        }

        var savepoint = new Savepoint();
        current._members.ForEach(member => savepoint.Add(member.Session));
        (current._savepoints ??= []).Add(savepoint);
        bool finished = false;
        try
        {
            T result = block(current);
            finished = true;
            return result;
        }
        finally
        {
            current._savepoints.Remove(savepoint);
            if (!finished && current._failure is null)
            {
                current.Include(_ => savepoint.Restore());
            }

            current._members.ForEach(member => member.Session.DropSavepoint());
        }
    }

    /// <summary>Runs code whose store calls must not be part of the current transaction.</summary>
    public static void RunApart(Action code)
    {
        var suspended = t_current;
        t_current = null;
        try
        {
            code();
        }
        finally
        {
            t_current = suspended;
        }
    }

    /// <summary>Records that a store call failed. Whatever the block does about it, nothing will be committed.</summary>
    public void Fail(Exception cause) => _failure ??= cause;

    /// <summary>Puts something off until the commit or rollback is over.</summary>
    public void WhenEnded(Action action) => _ended += action;

    /// <summary>The session of a brain that has joined, or null.</summary>
    public IWriteSession? SessionOf(LeafBrain brain)
    {
        foreach (var member in _members)
        {
            if (member.Brain == brain)
            {
                return _failure is null ? member.Session : throw Errors.TransactionFailed(_failure);
            }
        }

        return null;
    }

    public IWriteSession Join(LeafBrain brain, WriteScope scope)
    {
        if (SessionOf(brain) is { } joined)
        {
            return joined;
        }

        foreach (var member in _members)
        {
            if (member.Brain.LockName == brain.LockName)
            {
                throw Errors.StoreHeldByCaller(brain.ToString());
            }
        }

        var session = brain.BeginWrite(scope);
        _members.Add(new Member(brain, session));
        _savepoints?.ForEach(savepoint => savepoint.Add(session));
        return session;
    }

    /// <summary>Locks the writable ones among these mounts, in the order that every transaction uses.</summary>
    public void JoinAll(IEnumerable<Mount> mounts)
    {
        var writable = mounts.Where(mount => !mount.ReadOnly);
        foreach (var mount in writable.OrderBy(mount => mount.Brain.LockName, StringComparer.Ordinal))
        {
            try
            {
                Join(mount.Brain, WriteScope.Transaction);
            }
            catch (MemoryException error) when (error.Id is not (ErrorId.StoreBusy or ErrorId.TransactionFailed))
            {
                // A broken mount must not stop work on the others. Whatever touches it meets this error again.
            }
        }
    }

    private void Include(Action<Transaction> step)
    {
        try
        {
            step(this);
        }
        catch (Exception error)
        {
            Fail(error);
            throw;
        }
    }

    private void Commit()
    {
        if (_failure is not null)
        {
            throw Errors.TransactionFailed(_failure);
        }

        Caller.Stopping.ThrowIfCancellationRequested();
        if (_members.Count > 1)
        {
            _members.Sort((one, other) => one.Session.CommitOrder.CompareTo(other.Session.CommitOrder));
        }

        _members.ForEach(member => member.Session.Prepare());
        _members.ForEach(member => member.Session.Commit());
    }

    /// <summary>Disposes every session, even if one of them throws.</summary>
    private void End(int from = 0)
    {
        if (from == _members.Count)
        {
            _ended?.Invoke();
            return;
        }

        try
        {
            _members[from].Session.Dispose();
        }
        finally
        {
            End(from + 1);
        }
    }

    private sealed class Member(LeafBrain brain, IWriteSession session)
    {
        public LeafBrain Brain => brain;

        public IWriteSession Session => session;
    }

    private sealed class Savepoint
    {
        private readonly List<Action> _restores = [];

        public void Add(IWriteSession session) => _restores.Add(session.Savepoint());

        public void Restore() => _restores.ForEach(restore => restore());
    }
}
