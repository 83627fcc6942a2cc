namespace Remember.Core;

/// <summary>Shows a running count of long work.</summary>
internal static class Counting
{
    /// <summary>Passes items on, tells the caller how many there have been, and stops for Ctrl+C.</summary>
    public static IEnumerable<T> Counted<T>(this IEnumerable<T> items, ICaller caller, string what)
    {
        const int ItemsBetweenChecks = 1024;
        long count = 0;
        Func<string> status = () => $"{count:N0} {what}";
        foreach (var item in items)
        {
            yield return item;
            caller.ShowProgress(status);
            if (++count % ItemsBetweenChecks == 0)
            {
                caller.Stopping.ThrowIfCancellationRequested();
            }
        }
    }
}
