using Remember.Core.Brains;
using Remember.Core.History;

namespace Remember.Core.Stores;

// The brains that have joined, and the recording of what is written to them.
internal sealed partial class Transaction
{
    private static long s_lastChangeId;

    private long? _changeId;

    /// <summary>Names this commit in every history. It is about the time of its first record, in ticks.</summary>
    public long ChangeId => _changeId ??= NewChangeId();

    /// <summary>What records the writes to a brain that has joined, or null if its history is off.</summary>
    public Recorder? RecorderOf(LeafBrain brain)
    {
        var member = MemberFor(brain)!;
        if (member.Recorder is null && !member.IsUnrecorded && member.Session.History is { } log)
        {
            member.Recorder = log.BeginWrite(member.Session.Now) ? new Recorder(this, brain, member.Session, log) : null;
        }

        return member.Recorder;
    }

    /// <summary>Keeps the writes to a brain that has just joined out of its history, until the transaction ends.</summary>
    public void StopRecording(LeafBrain brain) => MemberFor(brain)!.IsUnrecorded = true;

    /// <summary>Lets the session of a brain that has joined read all that has been recorded so far.</summary>
    public void FlushHistory(LeafBrain brain) => MemberFor(brain)!.Recorder?.Records.Flush();

    private static long NewChangeId()
    {
        long last, next;
        do
        {
            last = Volatile.Read(ref s_lastChangeId);
            next = Math.Max(last + 1, DateTime.UtcNow.Ticks);
        }
        while (Interlocked.CompareExchange(ref s_lastChangeId, next, last) != last);
        return next;
    }

    private sealed class Member(LeafBrain brain, IWriteSession session)
    {
        public LeafBrain Brain => brain;

        public IWriteSession Session => session;

        public Recorder? Recorder { get; set; }

        public bool IsUnrecorded { get; set; }

        public bool HasChanged { get; set; }

        public bool IsStored { get; set; }

        public Action Savepoint()
        {
            var (recorder, restoreSteps, restore) = (Recorder, Recorder?.Records.Savepoint(), session.Savepoint());
            return () =>
            {
                restore();
                session.History?.ForgetSettings();
                Recorder = recorder;
                restoreSteps?.Invoke();
            };
        }

        public void Prepare()
        {
            Recorder?.Records.End();
            session.Prepare();
        }
    }
}
