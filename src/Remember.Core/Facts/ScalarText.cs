using System.Globalization;
using System.Numerics;

namespace Remember.Core.Facts;

/// <summary>Tells a scalar's type, and turns it into invariant text and back without loss.</summary>
internal static class ScalarText
{
    // It tells a local time from a DateTimeOffset. In older stores, no offset comes before it.
    private const string LocalSuffix = " local";

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    /// <summary>The type of a value, or null if it is not a scalar.</summary>
    public static ScalarType? TypeOf(object? value) => value switch
    {
        null => ScalarType.Null,
        string => ScalarType.String,
        int => ScalarType.Int32,
        bool => ScalarType.Boolean,
        long => ScalarType.Int64,
        double => ScalarType.Double,
        _ => RarerTypeOf(value),
    };

    public static bool IsNumber(object? value) => TypeOf(value) is >= ScalarType.SByte and <= ScalarType.Decimal;

    public static string Format(object value) => value switch
    {
        string text => text,
        int number => number.ToString(Invariant),
        byte[] bytes => Convert.ToBase64String(bytes),
        DateTime { Kind: DateTimeKind.Local } time => Display(time) + LocalSuffix,
        DateTime or DateTimeOffset or DateOnly or TimeOnly => ((IFormattable)value).ToString("O", Invariant),
        Uri uri => uri.OriginalString,
        _ => Convert.ToString(value, Invariant) ?? "",
    };

    /// <summary>The text for a place that keeps no types.</summary>
    public static string Display(object value) => value is DateTime { Kind: DateTimeKind.Local } time
        ? (HasInstant(time) ? time : DateTime.SpecifyKind(time, DateTimeKind.Unspecified)).ToString("O", Invariant)
        : Format(value);

    /// <summary>At the ends of the calendar, which stand for "never", an offset could put a time out of range.</summary>
    public static bool HasInstant(DateTime time) => time is { Kind: DateTimeKind.Local, Year: > 1 and < 9999 };

    /// <exception cref="FormatException">The text is not what <see cref="Format"/> gives for that type.</exception>
    public static object Parse(ScalarType type, string text) => type switch
    {
        ScalarType.String => text,
        ScalarType.Boolean => bool.Parse(text),
        ScalarType.Bytes => Convert.FromBase64String(text),
        ScalarType.Char => char.Parse(text),
        ScalarType.SByte => Parse<sbyte>(text),
        ScalarType.Byte => Parse<byte>(text),
        ScalarType.Int16 => Parse<short>(text),
        ScalarType.UInt16 => Parse<ushort>(text),
        ScalarType.Int32 => Parse<int>(text),
        ScalarType.UInt32 => Parse<uint>(text),
        ScalarType.Int64 => Parse<long>(text),
        ScalarType.UInt64 => Parse<ulong>(text),
        ScalarType.Int128 => Parse<Int128>(text),
        ScalarType.UInt128 => Parse<UInt128>(text),
        ScalarType.IntPtr => Parse<nint>(text),
        ScalarType.UIntPtr => Parse<nuint>(text),
        ScalarType.BigInteger => Parse<BigInteger>(text),
        ScalarType.Half => Parse<Half>(text),
        ScalarType.Single => Parse<float>(text),
        ScalarType.Double => Parse<double>(text),
        ScalarType.Decimal => Parse<decimal>(text),
        ScalarType.DateTime => ParseTime(text),
        ScalarType.DateTimeOffset => Parse<DateTimeOffset>(text),
        ScalarType.TimeSpan => Parse<TimeSpan>(text),
        ScalarType.DateOnly => Parse<DateOnly>(text),
        ScalarType.TimeOnly => Parse<TimeOnly>(text),
        ScalarType.Guid => Parse<Guid>(text),
        ScalarType.Version => Version.Parse(text),
        ScalarType.Uri => new Uri(text, UriKind.RelativeOrAbsolute),
        _ => throw new FormatException($"{(int)type} is not the number of a type."),
    };

    /// <summary>What a person means by a word for true or false, in any case.</summary>
    public static bool? Truth(string text) => text.Trim().ToUpperInvariant() switch
    {
        "TRUE" or "YES" or "ON" or "1" => true,
        "FALSE" or "NO" or "OFF" or "0" => false,
        _ => null,
    };

    private static T Parse<T>(string text)
        where T : IParsable<T> => T.Parse(text, Invariant);

    private static DateTime ParseTime(string text)
    {
        // SpecifyKind would forget which of two equal times it is, in the hour when the clocks go back.
        bool isLocal = text.EndsWith(LocalSuffix, StringComparison.Ordinal);
        text = isLocal ? text[..^LocalSuffix.Length] : text;
        var time = DateTime.ParseExact(text, "O", Invariant, DateTimeStyles.RoundtripKind);
        return isLocal && time.Kind != DateTimeKind.Local ? DateTime.SpecifyKind(time, DateTimeKind.Local) : time;
    }

    // Apart from the common types, so that a short script does not pay for loading these.
    private static ScalarType? RarerTypeOf(object value) => value switch
    {
        DateTime => ScalarType.DateTime,
        decimal => ScalarType.Decimal,
        byte[] when value.GetType() == typeof(byte[]) => ScalarType.Bytes,
        Uri => ScalarType.Uri,

        // The others have their names in .NET.
        ValueType or Version when value.GetType() is { Namespace: "System" or "System.Numerics", Name: var name }
            && Enum.TryParse(name, out ScalarType type) => type,
        _ => null,
    };
}
