namespace RememberModule.Commands;

/// <summary>
/// For a store whose place a block may take. PowerShell would pass on what is not a store, and complain that it is not a block.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class OpenStoreAttribute : ArgumentTransformationAttribute
{
    public override object Transform(EngineIntrinsics engineIntrinsics, object inputData)
    {
        try
        {
            return StoreConverter.Takes(inputData) ? StoreConverter.Convert(inputData) : inputData;
        }
        catch (PSInvalidCastException error)
        {
            throw new ArgumentTransformationMetadataException(error.Message, error);
        }
    }
}
