namespace RememberModule.Commands;

/// <summary>
/// For a block that may stand in the que's place. PowerShell would offer it a null que first, and fail; given text
/// instead, it passes the argument on to the que.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class NullIsNoBlockAttribute : ArgumentTransformationAttribute
{
    public override object Transform(EngineIntrinsics engineIntrinsics, object inputData) =>
        Ques.Unwrap(inputData) is null ? "$null" : inputData;
}
