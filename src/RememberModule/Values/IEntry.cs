namespace RememberModule.Values;

/// <summary>An entry that a script hands back. It is stored as its value, and it is not a key.</summary>
internal interface IEntry
{
    object? Value { get; }
}
