using System.Collections;
using System.Globalization;
using System.Text;

namespace RememberModule.Values;

/// <summary>A value on one line, safe for a terminal. For a view it is cut, and quick however large the value is.</summary>
internal sealed class Brief
{
    private const int Usual = 60;
    private const int Unlimited = int.MaxValue;

    private readonly StringBuilder _text = new();
    private readonly Stack<object> _open = new();
    private readonly int _room;
    private bool _isEndless;

    private Brief(int room) => _room = room;

    private int Left => _room - _text.Length;

    public static string Of(object? value, int room = Usual) => new Brief(room).Write(value).ToString();

    /// <summary>With nothing cut, unless the value is inside itself and so has no whole text.</summary>
    public static string Whole(object value)
    {
        var whole = new Brief(Unlimited);
        var text = whole.Write(value);
        return whole._isEndless ? Of(value) : text.ToString();
    }

    public static string Count(int count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>A key, with what would hide at its ends made to show.</summary>
    public static string Key(string key, int room = int.MaxValue) =>
        key.Length == 0 || key.AsSpan().Trim().Length < key.Length ? $"'{Printable.Text(key, room)}'" : Printable.Text(key, room);

    public static string Until(DateTime deadline) =>
        deadline.ToUniversalTime() - DateTime.UtcNow is { Ticks: > 0 } left ? $"in {Rounded(left)}" : "expired";

    /// <summary>A duration in its largest unit.</summary>
    public static string Rounded(TimeSpan span) => span switch
    {
        { TotalSeconds: < 100 } => $"{Math.Ceiling(span.TotalSeconds)} s",
        { TotalMinutes: < 100 } => $"{span.TotalMinutes:0} min",
        { TotalHours: < 48 } => $"{span.TotalHours:0} h",
        _ => $"{span.TotalDays:0} d",
    };

    private StringBuilder Write(object? value) => Ques.Unwrap(value) switch
    {
        null => _text.Append("$null"),
        "" => _text.Append("''"),
        string text when _room < Unlimited && Envelope.Is(text) => _text.Append(OpenedValues.Masked),
        string text => _text.Append(Printable.Text(text, Left)),
        byte[] bytes when _room < Unlimited => _text.Append(Count(bytes.Length, "byte")),
        Node { Kind: FactKind.Map } => _text.Append("@{…}"),
        Node { Kind: FactKind.Scalar, Scalar: null } => _text.Append('…'),
        Node node => node.Kind == FactKind.List ? _text.Append(Count(node.Length, "element")) : Write(node.Scalar),
        Scalar scalar => Write(scalar.Value),
        FactMap map => Pairs(map, map.Children.Select(pair => ((string?)pair.Key, (object?)pair.Value))),
        FactList list => Elements(list, list.Elements),
        MemoryMap map => Pairs(map, map.Pairs()),
        PSCustomObject => Properties(PSObject.AsPSObject(value)),
        IDictionary map => Pairs(map, map.Keys.Cast<object>().Select(key => (key.ToString(), map[key]))),
        IList list => Elements(list, list.Cast<object?>()),
        var other => _text.Append(Printable.Text(TextOf(other), Left)),
    };

    private StringBuilder Properties(PSObject value) =>
        Pairs(value, value.Properties.Select(property => ((string?)property.Name, (object?)property.Value)));

    private StringBuilder Pairs(object map, IEnumerable<(string? Key, object? Value)> pairs) =>
        Enclose(map, "@{", pairs, "; ", '}');

    private StringBuilder Elements(object list, IEnumerable<object?> elements) =>
        Enclose(list, "@(", elements.Select(element => ((string?)null, element)), ", ", ')');

    private StringBuilder Enclose(
        object container, string open, IEnumerable<(string? Key, object? Value)> parts, string between, char close)
    {
        _isEndless |= _room == Unlimited && (_open.Count > Limits.Depth || _open.Any(outer => ReferenceEquals(outer, container)));
        _open.Push(container);
        int start = _text.Append(open).Length;
        foreach (var (key, value) in parts)
        {
            _text.Append(_text.Length == start ? "" : between);
            if (Left <= 0 || _isEndless)
            {
                _text.Append('…');
                break;
            }

            _text.Append(key is null ? "" : $"{Key(key, Left)}=");
            Write(value);
        }

        _open.Pop();
        return _text.Append(close);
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
