using System.Diagnostics;

namespace Remember.Core.Coordination;

/// <summary>Waits for a lock in order of arrival, and tells the caller who is in the way.</summary>
internal static class FairWait
{
    private const int LooksForEachTurn = 8;

    private static readonly TimeSpan ShortestPause = TimeSpan.FromMilliseconds(1);
    private static readonly TimeSpan LongestPauseBehindOthers = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan WorthExplaining = TimeSpan.FromMilliseconds(100);

    /// <summary>Returns false if the time ran out. If it throws, the lock may have been taken all the same.</summary>
    /// <param name="ticket">The caller's ticket, not yet in the line.</param>
    /// <param name="polling">Has the timeout, and the longest pause for the first in line.</param>
    /// <param name="tryTake">Takes the lock if it is free.</param>
    /// <param name="status">Says what is waited for, and who holds it.</param>
    public static bool Take(ICaller caller, IWaitTicket ticket, PollTimer polling, Func<bool> tryTake, Func<string> status)
    {
        if (polling.HasTimeLeft && !ticket.IsAnyoneWaiting() && tryTake())
        {
            return true;
        }

        long started = Stopwatch.GetTimestamp();
        var longestPause = polling.LongestPause;
        var waited = TimeSpan.Zero;
        int mostAhead = 0;
        while (polling.HasTimeLeft)
        {
            int ahead = ticket.Stand();
            if (ahead == 0 && tryTake())
            {
                return Taken();
            }

            bool isExplained = waited >= WorthExplaining;
            waited = Stopwatch.GetElapsedTime(started);
            if (!isExplained && waited >= WorthExplaining)
            {
                caller.Explain(status());
            }

            caller.ShowProgress(status);

            // The lock lies idle until the next in line looks, so the pauses follow how fast the line has moved.
            mostAhead = Math.Max(mostAhead, ahead);
            var pause = ShortestPause + (waited / (mostAhead - ahead + 1) * (ahead + 1) / LooksForEachTurn);
            var longest = ahead == 0 ? longestPause : LongestPauseBehindOthers;
            polling.LongestPause = pause < longest ? pause : longest;
            polling.Pause();
        }

        // A lock that is free is never refused, not even with a timeout of zero.
        return tryTake() && Taken();

        bool Taken()
        {
            if (waited >= WorthExplaining)
            {
                caller.EndProgress();
            }

            return true;
        }
    }
}

/// <summary>
/// One caller's place among those who wait for a lock; disposing it leaves the line. The line only decides who tries
/// next. It excludes nobody, so it may be wrong for a moment.
/// </summary>
internal interface IWaitTicket : IDisposable
{
    /// <summary>Asked before joining. It is cheap when the answer is no.</summary>
    bool IsAnyoneWaiting();

    /// <summary>Joins the line or stays in it, and tells how many are ahead. A waiter that stops asking is passed over.</summary>
    int Stand();
}
