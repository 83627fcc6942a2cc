namespace RememberModule.Commands;

/// <summary>Locks and lines of the history have a que too. Piped to Remove-Memory, they would remove the data at it.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class OnlyEntriesAttribute : ArgumentTransformationAttribute
{
    public override object Transform(EngineIntrinsics engineIntrinsics, object inputData) => Ques.Unwrap(inputData) switch
    {
        MemoryLock => throw new ArgumentTransformationMetadataException(
            "A lock cannot be removed, and this would remove the data at its que. To free a lock, end the script that holds it."),
        MemoryChange => throw new ArgumentTransformationMetadataException(
            "A line of the history cannot be removed, and this would remove the data at its que. "
            + "To revert the change, use Undo-Memory. To clear the history, use Optimize-MemoryStore -ClearHistory."),
        _ => inputData,
    };
}
