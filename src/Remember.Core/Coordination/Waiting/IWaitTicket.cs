namespace Remember.Core.Coordination;

/// <summary>
/// One caller's place among those who wait for a lock; disposing it leaves the line. The line only decides who tries
/// next. It excludes nobody, so it may be wrong for a moment, and release 1 may ignore it.
/// </summary>
internal interface IWaitTicket : IDisposable
{
    /// <summary>Asked before joining. It is cheap when the answer is no.</summary>
    bool IsAnyoneWaiting();

    /// <summary>Joins the line or stays in it, and tells how many are ahead. A waiter that stops asking is passed over.</summary>
    int Stand();
}
