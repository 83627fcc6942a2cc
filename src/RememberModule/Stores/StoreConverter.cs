namespace RememberModule.Stores;

/// <summary>Converts nothing. It adds the way out to PowerShell's error for things that are mistaken for a store.</summary>
internal sealed class StoreConverter : PSTypeConverter
{
    public static string? AdviceFor(object? value) => (value is null ? null : PSObject.AsPSObject(value)) switch
    {
        { BaseObject: string } => "Text is not a store. Open the store first, as in: $store = New-MemoryStore Sqlite ./state.db",
        { BaseObject: PSCustomObject } copy when copy.TypeNames.Contains($"Deserialized.{typeof(MemoryStore).FullName}") =>
            "A store cannot be passed to another process, such as that of Start-Job or Invoke-Command. "
            + "Open it there with New-MemoryStore, or use Start-ThreadJob, which can share it.",
        _ => null,
    };

    public override bool CanConvertFrom(object sourceValue, Type destinationType) => AdviceFor(sourceValue) is not null;

    public override object ConvertFrom(
        object sourceValue, Type destinationType, IFormatProvider formatProvider, bool ignoreCase) =>
        throw new PSInvalidCastException(AdviceFor(sourceValue));

    public override bool CanConvertTo(object sourceValue, Type destinationType) => false;

    public override object ConvertTo(object sourceValue, Type destinationType, IFormatProvider formatProvider, bool ignoreCase) =>
        throw new NotSupportedException();
}
