namespace RememberModule.Hosting;

/// <summary>
/// Decides whose transaction a store call belongs to. A call made while another runs on the same thread, as from its
/// block, shares that one's. An event's action also runs on that thread, but it is another caller.
/// </summary>
internal static class AmbientTransaction
{
    [ThreadStatic]
    private static Frame t_frame;

    /// <summary>The transaction of the call that is running, or a new one if there is no such call.</summary>
    public static Transaction Tx => Current().Transaction!;

    /// <summary>Makes a command or a method the one that gets the warnings, and gives Ctrl+C, until the scope ends.</summary>
    public static Scope Enter(ICaller caller) => new(Current(), caller);

    /// <summary>Starts a scope whose store calls are no part of the transaction that is open.</summary>
    public static Scope EnterIndependent()
    {
        var (outer, inEvent) = Current();
        return new Scope(new Frame(outer!.NewIndependent(), inEvent), outer.Caller.Target);
    }

    private static Frame Current()
    {
        var frame = t_frame;
        bool inEvent = EventActions.IsRunning;
        return frame.Transaction is null || (inEvent && !frame.InEvent)
            ? new Frame(new Transaction(ICaller.Nobody, interrupted: frame.Transaction), inEvent)
            : frame;
    }

    public readonly struct Scope : IDisposable
    {
        private readonly Frame _outerFrame;
        private readonly ICaller _outerCaller;

        internal Scope(Frame frame, ICaller caller)
        {
            (_outerFrame, _outerCaller) = (t_frame, frame.Transaction!.Caller.Target);
            (t_frame, frame.Transaction.Caller.Target) = (frame, caller);
        }

        public void Dispose()
        {
            t_frame.Transaction!.Caller.Target = _outerCaller;
            t_frame = _outerFrame;
        }
    }

    internal readonly record struct Frame(Transaction? Transaction, bool InEvent);
}
