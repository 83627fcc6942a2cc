namespace RememberModule.Values;

/// <summary>Reads the properties of a .NET object.</summary>
internal static class PropertyReader
{
    /// <summary>A task that has not ended has no result, and asking for it would wait.</summary>
    public static IEnumerable<PSPropertyInfo> Readable(PSObject value) => value.Properties
        .Where(one => one.IsGettable && !(one.Name == "Result" && value.BaseObject is Task { IsCompleted: false }))
        .DistinctBy(one => one.Name, StringComparer.OrdinalIgnoreCase);

    public static object? Read(PSPropertyInfo property)
    {
        Tx.Caller.Stopping.ThrowIfCancellationRequested();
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
}
