using System.Collections;
using System.Globalization;
using Remember.Core.Brains;

namespace RememberModule.Conversion;

/// <summary>A value on one line, for a glance: safe for a terminal, and quick however large the value is.</summary>
internal static class Brief
{
    private const int Usual = 60;

    public static string Of(object? value, int room = Usual) => Ques.Unwrap(value) switch
    {
        null => "$null",
        "" => "''",
        string text => Printable.Text(text, room),
        byte[] bytes => Count(bytes.Length, "byte"),
        Node { Kind: FactKind.Map } => "@{…}",
        Node node => node.Kind == FactKind.List ? Count(node.Length, "element") : Of(node.Scalar, room),
        Scalar scalar => Of(scalar.Value, room),
        FactMap map => Pairs(map.Children.Select(pair => ((string?)pair.Key, (object?)pair.Value)), room),
        FactList list => Elements(list.Elements, room),
        MemoryMap map => Pairs(map.Pairs(), room),
        PSCustomObject => Properties(PSObject.AsPSObject(value), room),
        IDictionary map => Pairs(map.Keys.Cast<object>().Select(key => (key.ToString(), map[key])), room),
        IList list => Elements(list.Cast<object?>(), room),
        var other => Printable.Text(TextOf(other), room),
    };

    public static string Count(int count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>A key, with what would hide at its ends made to show.</summary>
    public static string Key(string key, int room = int.MaxValue) =>
        key.Length == 0 || key.AsSpan().Trim().Length < key.Length ? $"'{Printable.Text(key, room)}'" : Printable.Text(key, room);

    /// <summary>The time left, in its largest unit.</summary>
    public static string Until(DateTime deadline) => (deadline.ToUniversalTime() - DateTime.UtcNow) switch
    {
        { Ticks: <= 0 } => "expired",
        { TotalSeconds: < 100 } left => $"in {Math.Ceiling(left.TotalSeconds)} s",
        { TotalMinutes: < 100 } left => $"in {left.TotalMinutes:0} min",
        { TotalHours: < 48 } left => $"in {left.TotalHours:0} h",
        var left => $"in {left.TotalDays:0} d",
    };

    private static string Properties(PSObject value, int room) =>
        Pairs(value.Properties.Select(property => ((string?)property.Name, (object?)property.Value)), room);

    private static string Pairs(IEnumerable<(string? Key, object? Value)> pairs, int room) =>
        Enclose("@{", pairs, (pair, left) => $"{Key(pair.Key ?? "", left)}={Of(pair.Value, left)}", "; ", '}', room);

    private static string Elements(IEnumerable<object?> elements, int room) => Enclose("@(", elements, Of, ", ", ')', room);

    /// <summary>Each level has less room than the one around it, so even a map that is inside itself ends.</summary>
    private static string Enclose<T>(
        string open, IEnumerable<T> parts, Func<T, int, string> show, string between, char close, int room)
    {
        string text = open;
        foreach (var part in parts)
        {
            text += text == open ? "" : between;
            if (text.Length >= room)
            {
                return $"{text}…{close}";
            }

            text += show(part, room - text.Length);
        }

        return text + close;
    }

    private static string TextOf(object value)
    {
        try
        {
            return Convert.ToString(value, CultureInfo.CurrentCulture) ?? "";
        }
        catch (Exception error) when (error is not PipelineStoppedException)
        {
            // A live object's ToString is anyone's code.
            return value.GetType().Name;
        }
    }
}
