using System.Collections;
using System.Runtime.CompilerServices;

namespace RememberModule.Values;

/// <summary>Copies facts out as PowerShell values.</summary>
internal static class ScriptValue
{
    private static readonly ConditionalWeakTable<object, Fact> Expiring = [];
    private static volatile bool s_anyExpiring;

    /// <summary>The element of a list that a value was copied from, if that has deadlines in it.</summary>
    public static Fact? ExpiringSourceOf(object? value) =>
        s_anyExpiring && value is not null && (Expiring.TryGetValue(value, out var source)
            || Expiring.TryGetValue(Ques.Unwrap(value) ?? value, out source)) ? source : null;

    public static object? From(Fact? fact) => fact switch
    {
        null => null,
        Scalar { Value: byte[] bytes } => bytes.Clone(),
        Scalar scalar => scalar.Value,
        FactMap { TypeName: { } typeNames } map when HasPropertyNames(map) => Object(map, typeNames),
        FactMap map => new MemoryMap(map),
        _ => List((FactList)fact),
    };

    /// <summary>With plain hashtables at every level, for code that insists on that type.</summary>
    public static object? Plain(Fact? fact) => fact switch
    {
        FactMap map => new Hashtable(
            map.Children.ToDictionary(pair => pair.Key, pair => Plain(pair.Value)), KeyRule.Comparer(map.CaseSensitive)),
        FactList list => list.Elements.Select(Plain).ToArray(),
        _ => From(fact),
    };

    /// <summary>A que can give an object a key that no property may have. It then comes back as a map, whole.</summary>
    private static bool HasPropertyNames(FactMap map) =>
        map.Children.All(pair => pair.Key.Length > 0 && !IsReserved(pair.Key)) && map.CaseTwin() is null;

    /// <summary>Whether PowerShell keeps this member name for itself on every object.</summary>
    public static bool IsReserved(string name) => name.StartsWith("ps", StringComparison.OrdinalIgnoreCase)
        && name.ToUpperInvariant() is "PSOBJECT" or "PSBASE" or "PSADAPTED" or "PSEXTENDED" or "PSTYPENAMES";

    private static PSObject Object(FactMap map, string typeNames)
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
                properties.Add(new PSNoteProperty(key, From(child)), preValidated: true);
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

    private static object?[] List(FactList list)
    {
        object?[] elements = new object?[list.Count];
        int index = 0;
        foreach (var element in list.Elements)
        {
            elements[index++] = From(element);
            if (element.HasExpiring && elements[index - 1] is { } value)
            {
                Expiring.AddOrUpdate(value, element);
                s_anyExpiring = true;
            }
        }

        return elements;
    }
}
