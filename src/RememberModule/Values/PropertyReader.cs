using System.Collections.Concurrent;
using System.Diagnostics;

namespace RememberModule.Values;

/// <summary>Reads the properties of a .NET object, of which any may fail, be slow or never answer.</summary>
internal static class PropertyReader
{
    private static readonly TimeSpan TimeForOneStage = TimeSpan.FromMilliseconds(300);

    public static List<PSPropertyInfo> Readable(PSObject value) =>
        [.. value.Properties.Where(one => one.IsGettable).DistinctBy(one => one.Name, StringComparer.OrdinalIgnoreCase)];

    /// <summary>The values of as many of the properties as there is time for.</summary>
    public static Dictionary<PSPropertyInfo, object?> ReadInTime(List<PSPropertyInfo> properties)
    {
        var read = new ConcurrentDictionary<PSPropertyInfo, object?>();
        void ReadStage(IEnumerable<PSPropertyInfo> some)
        {
            long started = Stopwatch.GetTimestamp();
            foreach (var property in some.TakeWhile(_ => Stopwatch.GetElapsedTime(started) < TimeForOneStage))
            {
                read[property] = Read(property);
            }
        }

        // A .NET getter can block for ever, so those run where they can be left behind, the plainest first.
        // The thread is a new one, since the time would run out in the queue of a busy pool.
        var native = Task.Factory.StartNew(
            () => ReadStage(properties.OfType<PSProperty>().OrderBy(property => !IsPlain(property))),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
        if (Task.WaitAny([native], TimeForOneStage) == 0)
        {
            native.GetAwaiter().GetResult();
        }

        // Script properties need this thread.
        ReadStage(properties.Where(property => property is not PSProperty).OrderBy(property => property is PSScriptProperty));
        return new(read.ToArray());
    }

    public static object? Read(PSPropertyInfo property)
    {
        try
        {
            return property.Value;
        }
        catch (Exception error) when (error is not (MemoryException or PipelineStoppedException))
        {
            // PowerShell, too, shows a property that cannot be read as null.
            return null;
        }
    }

    private static bool IsPlain(PSProperty property) => Enum.TryParse<ScalarType>(property.TypeNameOfValue.Split('.')[^1], out _);
}
