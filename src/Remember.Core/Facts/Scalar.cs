namespace Remember.Core.Facts;

/// <summary>A leaf. Its value is null or of a type in <see cref="ScalarType"/>; a byte array is never changed.</summary>
internal class Scalar(object? value) : Fact
{
    private static readonly Scalar True = new(true);
    private static readonly Scalar False = new(false);

    public static Scalar Null { get; } = new(null);

    public object? Value { get; } = value;

    /// <summary>The characters or bytes in it, for the types that can have many.</summary>
    public int Size { get; } = SizeOf(value);

    public bool IsEnvelope { get; } = value is string text && Envelope.Is(text);

    public sealed override FactKind Kind => FactKind.Scalar;

    public override Summary Summary => new(IsEnvelope ? Traits.Envelope : Traits.None, Deadline, Size);

    /// <summary>A scalar for the value, shared where there are only a few such values.</summary>
    public static Scalar Of(object? value) => value switch { null => Null, true => True, false => False, _ => new(value) };

    public static int SizeOf(object? value) =>
        value is string text ? text.Length : value?.GetType() == typeof(byte[]) ? ((byte[])value).Length : 0;

    public sealed override int Fingerprint() => Value is byte[] bytes ? bytes.Length : Value?.GetHashCode() ?? 0;

    public sealed override bool SameAs(Fact other) => other is Scalar scalar && (Value, scalar.Value) switch
    {
        var (a, b) when ReferenceEquals(a, b) => true,
        (string a, string b) => a == b,
        (byte[] a, byte[] b) => a.AsSpan().SequenceEqual(b),
        (double a, double b) when a != 0 => a.Equals(b),
        (DateTime a, DateTime b) when a == b && a.ToBinary() == b.ToBinary() => true,

        // Equals calls 1.10 and 1.1 the same, and so a time in two zones, and two addresses that differ after the #.
        (decimal or double or float or Half or DateTime or DateTimeOffset or Uri, not null) =>
            Value.GetType() == scalar.Value.GetType() && ScalarText.Format(Value) == ScalarText.Format(scalar.Value),
        _ => Equals(Value, scalar.Value),
    };
}
