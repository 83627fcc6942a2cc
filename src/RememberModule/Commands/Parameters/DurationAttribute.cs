namespace RememberModule.Commands;

/// <summary>Reads a bare number as seconds. PowerShell alone would take 5 for ticks and '5' for days.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class DurationAttribute : ArgumentTransformationAttribute
{
    public override object Transform(EngineIntrinsics engineIntrinsics, object inputData)
    {
        try
        {
            return Durations.Parse(Ques.AsTyped(inputData), "A duration");
        }
        catch (MemoryException error)
        {
            var shown = ErrorRecords.Failed(error, inputData).Exception;
            throw new ArgumentTransformationMetadataException(shown.Message, shown);
        }
    }
}
