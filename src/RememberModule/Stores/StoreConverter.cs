using System.Collections.Concurrent;

namespace RememberModule.Stores;

/// <summary>Takes the name of a named store for that store, and says what to do with a copy from another process.</summary>
internal sealed class StoreConverter : PSTypeConverter
{
    /// <summary>One for each name, since a transaction would wait for itself if it had the same file open twice.</summary>
    private static readonly ConcurrentDictionary<string, MemoryStore> Opened = [];

    public static bool Takes(object? value) => value is not null && PSObject.AsPSObject(value) is var given
        && (given.BaseObject is string || given.TypeNames.Contains($"Deserialized.{typeof(MemoryStore).FullName}"));

    public static MemoryStore Convert(object value)
    {
        try
        {
            return Ques.Unwrap(value) is string name ? Named(name.ToLowerInvariant()) : throw Errors.InvalidOption(
                "A store cannot be passed to another process, such as that of Start-Job or Invoke-Command. "
                + "Open it there with New-MemoryStore, or use Start-ThreadJob, which can share it.");
        }
        catch (MemoryException error)
        {
            throw new PSInvalidCastException(Printable.Text(error.Message), error);
        }
    }

    public override bool CanConvertFrom(object sourceValue, Type destinationType) => Takes(sourceValue);

    public override object ConvertFrom(
        object sourceValue, Type destinationType, IFormatProvider formatProvider, bool ignoreCase) => Convert(sourceValue);

    public override bool CanConvertTo(object sourceValue, Type destinationType) => false;

    public override object ConvertTo(object sourceValue, Type destinationType, IFormatProvider formatProvider, bool ignoreCase) =>
        throw new NotSupportedException();

    private static MemoryStore Named(string name)
    {
        var session = MethodCall.SessionState;
        string[] known = [.. NamedStore.Names(session)];
        if (!known.Contains(name))
        {
            throw Errors.InvalidOption(
                $"There is no named store {Quoting.Key(name)}. "
                + (known.Length == 0 ? "None has been written to. " : $"The named stores are {string.Join(", ", known)}. ")
                + "To open a file or a new store, use New-MemoryStore.");
        }

        MemoryStore Open(string _) => new(new NamedStore(name, defaults: null, new(), session));
        return Opened.AddOrUpdate(name, Open, (_, store) => store.Core.IsClosed ? Open(name) : store);
    }
}
