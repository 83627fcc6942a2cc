namespace Remember.Core.Coordination;

/// <summary>How a worker treats items that fail.</summary>
/// <param name="MaxTries">After this many, an item goes to <c>failed</c>.</param>
/// <param name="RetryAfter">The pause after the first try. Each later one is twice as long.</param>
/// <param name="Describe">Names an item in a message.</param>
internal sealed record RetryPolicy(int MaxTries, TimeSpan RetryAfter, Func<Fact, string> Describe)
{
    private const double LongestPauseDays = 36500;

    public TimeSpan PauseAfter(int tries) =>
        TimeSpan.FromSeconds(Math.Min(Math.ScaleB(RetryAfter.TotalSeconds, tries - 1), LongestPauseDays * 86400));
}
