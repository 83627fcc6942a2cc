using System.Runtime.ExceptionServices;
using Remember.Core.Brains;

namespace Remember.Core.Stores;

/// <summary>
/// One caller's work, which every store call takes as an argument. It is open while a step runs, and commits when the
/// outermost step returns; then it can be used again. Brains join as they are touched, so it may span mounts and stores.
/// </summary>
/// <param name="caller">Who makes the calls.</param>
/// <param name="interrupted">Another caller's work on the same thread, which cannot go on until this is done.</param>
internal sealed partial class Transaction(ICaller caller, Transaction? interrupted = null) : ICaller
{
    private readonly List<Member> _members = new(1);
    private List<List<Action>>? _savepoints;
    private List<Action>? _afterEnd;
    private Exception? _failure;
    private bool _committing;

    /// <summary>Who makes the call now running. In a block, that is one command after another.</summary>
    public ICaller Caller { get; set; } = caller;

    public CancellationToken Stopping => Caller.Stopping;

    public bool IsOpen { get; private set; }

    /// <summary>How many changes have been made through it.</summary>
    public long Changes { get; private set; }

    /// <summary>The locks that the caller holds, by name. They may outlast many commits.</summary>
    public Dictionary<string, IDisposable> Locks => field ??= [];

    /// <summary>A warning can be set to stop the script, so it waits until every brain has committed.</summary>
    public void Warn(string message)
    {
        if (_committing)
        {
            WhenEnded(() => Caller.Warn(message));
        }
        else
        {
            Caller.Warn(message);
        }
    }

    public void EndProgress() => Caller.EndProgress();

    public void Explain(string message) => Caller.Explain(message);

    public void ShowProgress(Func<string> status) => Caller.ShowProgress(status);

    /// <summary>Another transaction for the same caller, which commits by itself and must end before this one goes on.</summary>
    public Transaction NewIndependent() => new(Caller, interrupted: this);

    /// <summary>Runs a step, and commits afterwards unless it is part of a larger one. If it fails, so does the whole.</summary>
    public void Run(Action step)
    {
        bool outermost = !IsOpen;
        IsOpen = true;
        try
        {
            step();
            if (outermost)
            {
                Commit();
            }
        }
        catch (Exception error)
        {
            Fail(error);
            throw;
        }
        finally
        {
            if (outermost)
            {
                End();
            }
        }
    }

    /// <inheritdoc cref="Run(Action)"/>
    public T Run<T>(Func<T> step)
    {
        T result = default!;
        Run(() => { result = step(); });
        return result;
    }

    /// <summary>Runs a user's block so that if it throws, only its own changes are undone and an outer block may go on.</summary>
    public T RunNested<T>(Func<T> block)
    {
        if (!IsOpen)
        {
            return Run(block);
        }

        var savepoint = _members.ConvertAll(member => member.Savepoint());
        (_savepoints ??= []).Add(savepoint);
        bool finished = false;
        try
        {
            T result = block();
            finished = true;
            return result;
        }
        finally
        {
            _savepoints.Remove(savepoint);
            if (!finished && _failure is null)
            {
                Run(() => savepoint.ForEach(restore => restore()));
            }

            _members.ForEach(member => member.Session.DropSavepoint());
        }
    }

    /// <summary>Records that a store call failed. Whatever a block does about it, nothing will be committed.</summary>
    public void Fail(Exception cause) => _failure ??= IsOpen ? cause : null;

    /// <summary>Puts something off until the commit or rollback is over. It runs even if an earlier one throws.</summary>
    public void WhenEnded(Action action) => (_afterEnd ??= []).Add(action);

    /// <summary>Records that a brain that has joined has something to commit.</summary>
    public void NoteChange(LeafBrain brain)
    {
        MemberFor(brain)!.HasChanged = true;
        Changes++;
    }

    /// <summary>Whether waiting for a lock would be waiting for the code that this caller has interrupted.</summary>
    public bool InterruptsHolderOf(string name) =>
        interrupted is not null && (interrupted.Locks.ContainsKey(name) || interrupted.InterruptsHolderOf(name));

    /// <summary>The session of a brain that has joined, or null.</summary>
    public IWriteSession? SessionOf(LeafBrain brain) => MemberFor(brain) is not { } member ? null
        : _failure is null ? member.Session
        : throw Errors.TransactionFailed(_failure);

    public IWriteSession Join(LeafBrain brain, WriteScope scope)
    {
        if (SessionOf(brain) is { } joined)
        {
            if (scope == WriteScope.Transaction)
            {
                joined.LockReads();
            }

            return joined;
        }

        if (IsWriting(brain))
        {
            throw Errors.StoreHeldByCaller(brain.ToString());
        }

        var session = InterruptsWriterOf(brain)
            ? brain.BeginSecondWrite(this, scope) ?? throw Errors.StoreHeldByInterrupted(brain.ToString())
            : brain.BeginWrite(this, scope);
        var member = new Member(brain, session);
        _members.Add(member);
        _savepoints?.ForEach(savepoint => savepoint.Add(member.Savepoint()));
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

    /// <summary>Runs every action, and gives the first failure.</summary>
    private static Exception? RunAll(IEnumerable<Action> actions)
    {
        Exception? first = null;
        foreach (var action in actions)
        {
            try
            {
                action();
            }
            catch (Exception error)
            {
                first ??= error;
            }
        }

        return first;
    }

    private Member? MemberFor(LeafBrain brain)
    {
        foreach (var member in _members)
        {
            if (member.Brain == brain)
            {
                return member;
            }
        }

        return null;
    }

    private bool IsWriting(LeafBrain brain) =>
        _members.Count > 0 && _members.Exists(member => member.Brain.LockName == brain.LockName);

    private bool InterruptsWriterOf(LeafBrain brain) =>
        interrupted is not null && (interrupted.IsWriting(brain) || interrupted.InterruptsWriterOf(brain));

    private void Commit()
    {
        if (_failure is not null)
        {
            throw Errors.TransactionFailed(_failure);
        }

        Stopping.ThrowIfCancellationRequested();
        if (_members.Count > 1)
        {
            _members.Sort((one, other) => one.Session.CommitOrder.CompareTo(other.Session.CommitOrder));
        }

        _members.ForEach(member => member.Prepare());
        _committing = true;
        foreach (var member in _members)
        {
            try
            {
                member.Session.Commit();
                member.IsStored = member.HasChanged;
            }
            catch (MemoryException error) when (Stored(_members) is { } stored)
            {
                throw Errors.AfterCommit(error, stored);
            }
        }
    }

    private static string? Stored(IEnumerable<Member> members) =>
        string.Join(" and ", members.Where(member => member.IsStored).Select(member => member.Brain)) is { Length: > 0 } names
            ? names
            : null;

    private void End()
    {
        Member[] members = [.. _members];
        var actions = new List<Action>(members.Length);
        foreach (var member in members)
        {
            actions.Add(member.Session.Dispose);
        }

        actions.AddRange(_afterEnd ?? []);
        _members.Clear();
        (IsOpen, _committing, _failure, _afterEnd, _changeId) = (false, false, null, null, null);
        if (RunAll(actions) is { } error)
        {
            ExceptionDispatchInfo.Throw(
                error is MemoryException own && Stored(members) is { } stored ? Errors.AfterCommit(own, stored) : error);
        }
    }
}
