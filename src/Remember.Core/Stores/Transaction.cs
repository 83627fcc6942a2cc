using System.Runtime.ExceptionServices;
using Remember.Core.History;

namespace Remember.Core.Stores;

/// <summary>
/// One caller's work, which every store call takes as an argument. It is open while <see cref="Run(Action)"/> runs, and commits
/// when the outermost run returns; then it can be used again. Brains join as they are touched, so it may span mounts and stores.
/// </summary>
/// <param name="interrupted">Another caller's work on the same thread, which cannot go on until this is done.</param>
internal sealed class Transaction(ICaller caller, Transaction? interrupted = null)
{
    private readonly List<Member> _members = new(1);
    private List<List<Action>>? _savepoints;
    private List<Action>? _afterEnd;
    private Exception? _failure;
    private ChangeId? _changeId;

    public ForwardingCaller Caller => field ??= new(this, caller);

    public bool IsOpen { get; private set; }

    /// <summary>How many changes have been made through it.</summary>
    public long Changes { get; private set; }

    /// <summary>All the work that cannot go on until this is done.</summary>
    public IEnumerable<Transaction> Interrupted => interrupted?.Interrupted.Prepend(interrupted) ?? [];

    /// <summary>Another transaction, which commits by itself and must end before this one goes on.</summary>
    public Transaction NewIndependent(ICaller? other = null) => new(other ?? Caller.Target, interrupted: this);

    /// <summary>Runs some work, and then commits unless it is part of larger work. If it fails, so does the whole.</summary>
    public void Run(Action work)
    {
        bool outermost = !IsOpen;
        IsOpen = true;
        try
        {
            work();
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
    public T Run<T>(Func<T> work)
    {
        T result = default!;
        Run(() => { result = work(); });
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

    /// <summary>Puts something off until no commit or rollback is to come. It runs even if an earlier one throws.</summary>
    public void WhenEnded(Action action)
    {
        if (IsOpen)
        {
            (_afterEnd ??= []).Add(action);
        }
        else
        {
            action();
        }
    }

    /// <summary>Records that a brain that has joined has something to commit.</summary>
    public void NoteChange(LeafBrain brain)
    {
        MemberFor(brain)!.HasChanged = true;
        Changes++;
    }

    /// <summary>The one way to read. A brain that has joined is read in its session, so a block sees its own changes.</summary>
    /// <param name="inner">The que that is read, as the brain sees it, or null if no facts are read.</param>
    /// <param name="oneMoment">Whether several reads must see the same state.</param>
    public Reading BeginRead(LeafBrain brain, Que? inner, bool oneMoment = false)
    {
        if (SessionOf(brain) is { } joined)
        {
            if (inner is { } que)
            {
                joined.BeginReadStep(que);
            }

            return new Reading(joined, IsJoined: true);
        }

        var session = brain.BeginRead(Caller);
        using var opened = new Tentative(session.Dispose);
        if (oneMoment)
        {
            session.HoldSnapshot();
        }

        return new Reading(opened.Keep(session), IsJoined: false);
    }

    /// <summary>What is being recorded in the history of a brain that has joined.</summary>
    public PendingChange ChangeIn(LeafBrain brain) => MemberFor(brain)!.Change;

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

        var session = interrupted is not null && Interrupted.Any(other => other.IsWriting(brain))
            ? brain.BeginSecondWrite(Caller, scope) ?? throw Errors.StoreHeldByInterrupted(brain.ToString())
            : brain.BeginWrite(Caller, scope);
        var member = new Member(brain, session, new PendingChange(Caller, _changeId ??= new(), brain, session));
        _members.Add(member);
        _savepoints?.ForEach(savepoint => savepoint.Add(member.Savepoint()));
        return session;
    }

    /// <summary>Locks the writable ones among these mounts, in the order that every transaction uses.</summary>
    public void JoinAll(IEnumerable<Mount> mounts, bool needsRoot = false, WriteScope scope = WriteScope.Transaction)
    {
        var writable = mounts.Where(mount => !mount.ReadOnly);
        foreach (var mount in writable.OrderBy(mount => mount.Brain.LockName, StringComparer.Ordinal))
        {
            try
            {
                Join(mount.Brain, scope);
            }
            catch (MemoryException error) when (error.Id is not (ErrorId.StoreBusy or ErrorId.TransactionFailed)
                && !(needsRoot && mount.At.IsRoot && error.Id == ErrorId.StoreUnavailable))
            {
                // A broken mount must not stop work on the others. Whatever touches it meets this error again.
            }
        }
    }

    /// <summary>All brains do what can fail before the first one commits, since a commit cannot be taken back.</summary>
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

        foreach (var member in _members)
        {
            member.Change.End();
            member.Session.Prepare();
        }

        Caller.PutOff = WhenEnded;
        foreach (var member in _members)
        {
            try
            {
                member.Session.Commit();
                member.IsStored = member.HasChanged;
                if (member.Change.LeavesClearBytes)
                {
                    WhenEnded(() => EraseClearBytes(member.Brain));
                }
            }
            catch (MemoryException error) when (Stored(_members) is { } stored)
            {
                throw Errors.AfterCommit(error, stored);
            }
        }
    }

    private void EraseClearBytes(LeafBrain brain)
    {
        try
        {
            brain.Compact(Caller);
        }
        catch (MemoryException error)
        {
            throw Errors.ClearBytesLeft(error);
        }
    }

    /// <summary>Closes the sessions, which rolls back those that have not committed, and does what was put off.</summary>
    private void End()
    {
        Member[] members = [.. _members];
        var actions = _members.ConvertAll<Action>(member => member.Session.Dispose);
        actions.AddRange(_afterEnd ?? []);
        _members.Clear();
        (IsOpen, Caller.PutOff, _failure, _afterEnd, _changeId) = (false, null, null, null, null);
        Exception? first = null;
        foreach (var action in actions)
        {
            try
            {
                action();
            }
            catch (Exception error)
            {
                first ??= error is MemoryException own && Stored(members) is { } stored ? Errors.AfterCommit(own, stored) : error;
            }
        }

        if (first is not null)
        {
            ExceptionDispatchInfo.Throw(first);
        }
    }

    private static string? Stored(IEnumerable<Member> members) =>
        string.Join(" and ", members.Where(member => member.IsStored).Select(member => member.Brain)) is { Length: > 0 } names
            ? names
            : null;

    private Member? MemberFor(LeafBrain brain) => _members.Find(member => member.Brain == brain);

    private bool IsWriting(LeafBrain brain) =>
        _members.Count > 0 && _members.Exists(member => member.Brain.LockName == brain.LockName);

    /// <summary>A brain that has joined.</summary>
    private sealed record Member(LeafBrain Brain, IWriteSession Session, PendingChange Change)
    {
        public bool HasChanged { get; set; }

        public bool IsStored { get; set; }

        public Action Savepoint()
        {
            var restoreChange = Change.Savepoint();
            return Session.Savepoint() + restoreChange;
        }
    }
}

/// <summary>A session to read from. Disposing it ends the session, unless that is the transaction's own.</summary>
internal readonly record struct Reading(IReadSession Session, bool IsJoined) : IDisposable
{
    public void Dispose()
    {
        if (!IsJoined)
        {
            Session.Dispose();
        }
    }
}
