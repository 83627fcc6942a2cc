using Remember.Core.Stores;

namespace Remember.Core.Coordination;

/// <summary>
/// One worker on a queue. It has one lease for as long as it works, and keeps the item in hand in <c>doing</c>, under that
/// lease's token. So an item costs one transaction, and others can tell when its worker has gone.
/// </summary>
internal sealed class QueueWorker : IDisposable
{
    private static readonly TimeSpan LongestPause = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan PauseWhileAway = TimeSpan.FromMilliseconds(500);

    private readonly Store _store;
    private readonly Transaction _tx;
    private readonly Que _que;
    private readonly Mount _mount;
    private readonly string _queueKey;
    private readonly string _name = Processes.Own;
    private readonly RetryPolicy _policy;
    private readonly QueueFacts _queue;
    private readonly Retries _retries;
    private readonly bool _waits;
    private LeaseGroup _lease;
    private QueueEntry? _inHand;
    private long _claims;
    private long _succeeded;
    private long _done;

    /// <summary>Whether the latest commit may have been made, although it failed.</summary>
    private bool _isInDoubt;

    /// <remarks>A worker that waits does not end when the queue is empty, nor when the store is busy or away.</remarks>
    public QueueWorker(Store store, Transaction tx, Que que, TimeSpan term, RetryPolicy policy, bool waits)
    {
        _waits = waits;
        (_store, _tx, _que, _policy, _mount) = (store, tx, que, policy, store.Mounts.Keepers.Serving(que));
        _queueKey = $"{LeaseNames.Of("queue", _mount, que)} {_mount.Brain.LockName}";
        if (tx.IsOpen || Holdings.InterruptedBy(tx).Append(Holdings.Of(tx)).Any(held => held.Queues.Contains(_queueKey)))
        {
            throw tx.IsOpen ? Errors.QueueInTransaction(que) : Errors.QueueInsideItself(que);
        }

        _queue = new QueueFacts(store, tx, que);
        _lease = LeaseGroup.For(tx, _mount.Brain, que, term);
        _retries = new Retries(_queue, tx.Caller, _lease.Leases, policy);
        Holdings.Of(tx).Queues.Add(_queueKey);
    }

    private string Key => _lease.Token.ToString();

    private bool MustStop => _retries.GivenUp > _policy.MaxFailures;

    /// <summary>The items, each in hand until <see cref="Finish"/> or <see cref="Fail"/>, or else put back.</summary>
    public IEnumerable<QueueEntry> Items(bool retryFailed)
    {
        if (!_queue.Check() && !_waits)
        {
            _tx.Caller.Warn($"There is no queue at {_que}, so nothing was run. Add its items to {_que.Append("todo")}.");
            yield break;
        }

        MountWriter.RequireWritable(_mount, _que);
        Patiently(() => _lease.Acquire(LeaseNames.OfWorker(_lease.Token), _mount.Inner(_que)));
        if (retryFailed)
        {
            _tx.Caller.Explain($"Moved {Patiently(() => _queue.Change(_queue.RetryFailed))} items back from {_queue.Failed}.");
        }

        while (!MustStop && Next() is { } entry)
        {
            yield return entry;
        }

        if (_retries.GivenUp > (_policy.MaxFailures ?? 0))
        {
            throw Errors.QueueFailed(_queue.Failed, _retries.GivenUp, _retries.LastError);
        }

        if (_queue.FailedCount is > 0 and int failed)
        {
            _tx.Caller.Warn($"{failed:N0} {(failed == 1 ? "item is" : "items are")} in {_queue.Failed}. To run "
                + $"{(failed == 1 ? "it" : "them")} again, add -RetryFailed.");
        }
    }

    /// <summary>Records the item in hand as done, and tells whether it was still this worker's.</summary>
    /// <param name="claimNext">Saves a commit. It is wrong if anything slow comes before the next item is run.</param>
    public bool Finish(bool claimNext)
    {
        var finished = _inHand!;
        _succeeded = finished.Claim;
        (_inHand, bool wasOwn) = Patiently(() => _queue.Change(() =>
        {
            if (AlreadyClaimed() is { } claimed)
            {
                return (claimed, true);
            }

            var next = claimNext && _lease.IsFresh ? Take() : null;
            bool isOwn = _isInDoubt || _queue.Has(Key);

            // The next item must not take over the protection of this one.
            if (next is null || Envelope.IsIn(finished.Item))
            {
                _queue.Remove(Key);
            }

            return (Hold(next), isOwn);
        }));
        _done += wasOwn ? 1 : 0;
        WarnUnless(wasOwn, finished);
        return wasOwn;
    }

    public void Fail(string error)
    {
        WarnUnless(Patiently(() => _retries.Count(Key, _ => error) || _isInDoubt), _inHand!);
        _inHand = null;
    }

    public void Dispose()
    {
        try
        {
            if (_inHand is not null || _isInDoubt || (_claims > _succeeded && _tx.Caller.Stopping.IsCancellationRequested))
            {
                Cleanup.Run(_tx.Caller, LetGo, secondsAfterStop: 2);
            }
        }
        finally
        {
            Holdings.Of(_tx).Queues.Remove(_queueKey);
            _lease.Dispose();
        }
    }

    /// <summary>Does a step that is safe to repeat. A worker that waits repeats it until the store is back.</summary>
    private T Patiently<T>(Func<T> step)
    {
        for (bool isFirstTry = true; ; isFirstTry = false)
        {
            try
            {
                T result = step();
                _isInDoubt = false;
                return result;
            }
            catch (MemoryException error) when (
                error.Id is ErrorId.StoreBusy or ErrorId.StoreUnavailable or ErrorId.ConnectionLost or ErrorId.CommitUnknown)
            {
                _isInDoubt |= error.Id == ErrorId.CommitUnknown;
                if (!_waits)
                {
                    throw;
                }

                if (isFirstTry)
                {
                    _tx.Caller.Warn($"The worker on {_que} waits, and goes on when it can. {error.Message}");
                }

                Task.Delay(PauseWhileAway, _tx.Caller.Stopping).GetAwaiter().GetResult();
            }
        }
    }

    private QueueEntry? Next()
    {
        using var polling = new PollTimer(_tx.Caller, _mount.Brain.Time, timeout: null) { LongestPause = LongestPause };
        for (bool isFirstLook = true; !Patiently(() => Look(isFirstLook)); isFirstLook = false)
        {
            polling.Pause();
        }

        return _inHand;
    }

    /// <summary>Tries to get an item in hand, and tells whether the search is over.</summary>
    private bool Look(bool isFirstLook)
    {
        _tx.Caller.ShowProgress(() => $"{_que}: {_done:N0} done, {_retries.GivenUp:N0} failed, {_queue.TodoCount:N0} to do");
        _retries.Survey(Key);
        if (_inHand is not null || MustStop)
        {
            return true;
        }

        // An idle worker only reads. Two reads can miss an item that moves, so the end is confirmed with the queue held.
        bool isEmpty = false;
        if (isFirstLook || _isInDoubt || _retries.IsOneDue || _queue.TodoCount > 0 || (!_waits && _queue.IsDoingEmpty))
        {
            KeepLease();
            _inHand = _queue.Change(() =>
            {
                var next = AlreadyClaimed() ?? Hold(Take());
                isEmpty = next is null && !_waits && _queue.IsDoingEmpty;
                return next;
            });
        }

        return isEmpty || _inHand is not null;
    }

    private QueueEntry? AlreadyClaimed() => _isInDoubt && _queue.Find(Key) is { } own && own.Claim > _succeeded ? own : null;

    private QueueEntry? Take() => _retries.TakeDue() ?? _retries.TakeNew();

    private QueueEntry? Hold(QueueEntry? entry)
    {
        if (entry is null)
        {
            return null;
        }

        entry = entry with { Tries = entry.Tries + 1, Worker = _name, Claim = ++_claims };
        _queue.Put(Key, entry);
        return entry;
    }

    /// <summary>A worker that was paused for longer than its lease starts again under a new one.</summary>
    private void KeepLease()
    {
        if (!_lease.IsFresh && !_lease.Holds(LeaseNames.OfWorker(_lease.Token)))
        {
            _lease.Dispose();
            _lease = LeaseGroup.For(_tx, _mount.Brain, _que, _lease.Term);
            _lease.Acquire(LeaseNames.OfWorker(_lease.Token), _mount.Inner(_que));
        }
    }

    private void WarnUnless(bool wasOwn, QueueEntry entry)
    {
        if (!wasOwn)
        {
            _tx.Caller.Warn($"{_policy.Describe(entry.Item)} was taken out of {_que.Append("doing")} while it ran, so this "
                + "try is not recorded and its output is dropped. Either the queue was edited, or this worker was paused or "
                + "disconnected for longer than its -Lease.");
        }
    }

    /// <summary>The last commit may or may not have been made, so this goes by what the store has.</summary>
    private void LetGo(ICaller caller)
    {
        var queue = new QueueFacts(_store, _tx.NewIndependent(caller), _que);
        queue.Change(() =>
        {
            var entry = queue.Find(Key);
            queue.Remove(Key);
            if (entry is not null && entry.Claim != _succeeded)
            {
                queue.PutBack(entry);
            }

            return entry;
        });
    }
}
