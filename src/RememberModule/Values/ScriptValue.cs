using System.Collections;
using System.Runtime.CompilerServices;

namespace RememberModule.Values;

/// <summary>Copies facts out as PowerShell values. This is where protected values are opened for a script.</summary>
internal static class ScriptValue
{
    private static readonly ConditionalWeakTable<object, Source> Sources = [];
    private static volatile bool s_anySource;

    /// <summary>What a value was copied from, if that is or holds a protected value, or is an element with deadlines.</summary>
    public static Source? SourceOf(object? value) =>
        s_anySource && value is not null && (Sources.TryGetValue(value, out var source)
            || Sources.TryGetValue(Ques.Unwrap(value) ?? value, out source)) ? source : null;

    /// <param name="que">Where the fact is, for messages. Without it, protected values stay encrypted text.</param>
    public static object? From(Fact? fact, Que? que) => Copy(fact, que, plain: false);

    /// <summary>With plain hashtables at every level, for code that insists on that type.</summary>
    public static object? Plain(Fact fact, Que que) => Copy(fact, que, plain: true);

    /// <summary>The value of a child of the map or list at a que.</summary>
    public static object? OfChild(Que? parent, string key, Fact child, bool plain = false) =>
        Copy(child, Envelope.IsIn(child) ? parent?.Append(key) : null, plain);

    private static object? Copy(Fact? fact, Que? que, bool plain)
    {
        bool opens = que is not null && Envelope.IsIn(fact);
        object? value = fact switch
        {
            null => null,

            // A Boolean gets a box of its own, so that it can be recognised.
            Scalar when opens => RuntimeHelpers.GetObjectValue(Copy(Envelope.Open(fact, que!), que: null, plain)),
            Scalar { Value: byte[] bytes } => bytes.Clone(),
            Scalar scalar => scalar.Value,
            FactMap map when plain => new Hashtable(
                map.Children.ToDictionary(pair => pair.Key, pair => OfChild(que, pair.Key, pair.Value, plain)),
                KeyRule.Comparer(map.CaseSensitive)),
            FactMap { TypeName: { } typeNames } map when HasPropertyNames(map) => Object(map, typeNames, que),
            FactMap map => new MemoryMap(map, opens ? que : null),
            _ => List((FactList)fact, opens ? que : null, plain),
        };
        return opens ? Note(value, new(fact!, IsElement: false)) : value;
    }

    /// <summary>Empty text is one object, which other values share.</summary>
    private static object? Note(object? value, Source source)
    {
        if (value is not (null or ""))
        {
            Sources.AddOrUpdate(value, source);
            s_anySource = true;
        }

        return value;
    }

    /// <summary>A que can give an object a key that no property may have. It then comes back as a map, whole.</summary>
    private static bool HasPropertyNames(FactMap map) =>
        map.Children.All(pair => pair.Key.Length > 0 && !IsReserved(pair.Key)) && map.CaseTwin() is null;

    /// <summary>Whether PowerShell keeps this member name for itself on every object.</summary>
    public static bool IsReserved(string name) => name.StartsWith("ps", StringComparison.OrdinalIgnoreCase)
        && name.ToUpperInvariant() is "PSOBJECT" or "PSBASE" or "PSADAPTED" or "PSEXTENDED" or "PSTYPENAMES";

    private static PSObject Object(FactMap map, string typeNames, Que? que)
    {
        var result = new PSObject();
        var properties = result.Properties;
        var children = map.Children;
        string? text = null;
        for (int i = 0; i < children.Count; i++)
        {
            var (key, child) = children[i];
            if (key == StoredText.Key && StoredText.In(child) is { } stored)
            {
                text = stored;
            }
            else
            {
                properties.Add(new PSNoteProperty(key, OfChild(que, key, child)), preValidated: true);
            }
        }

        int place = 0;
        foreach (string line in typeNames.Split('\n', StringSplitOptions.RemoveEmptyEntries))
        {
            if (StoredText.InLine(line) is { } stored)
            {
                text = stored;
            }
            else
            {
                result.TypeNames.Insert(place++, line);
            }
        }

        if (text is not null && map.Child(nameof(ToString)) is null)
        {
            result.Members.Add(new StoredText(text), preValidated: true);
        }

        return result;
    }

    private static object?[] List(FactList list, Que? que, bool plain)
    {
        object?[] elements = new object?[list.Count];
        int index = 0;
        foreach (var element in list.Elements)
        {
            bool opens = que is not null && Envelope.IsIn(element);
            object? value = Copy(element, opens ? que!.Append(Que.KeyOf(index)) : null, plain);
            elements[index++] = opens || element.HasExpiring ? Note(value, new(element, IsElement: true)) : value;
        }

        return elements;
    }

    public sealed record Source(Fact Fact, bool IsElement);
}
