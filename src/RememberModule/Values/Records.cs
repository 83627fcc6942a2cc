using System.Collections;

namespace RememberModule.Values;

/// <summary>Treats a map or an object as a record, whose keys are properties.</summary>
internal static class Records
{
    /// <summary>Reads a property. As in a script, the case of its name does not matter unless it tells two apart.</summary>
    public static bool TryRead(Fact record, Que que, string name, out object? value)
    {
        record = Envelope.Open(record, que);
        if (record is LiveObject live)
        {
            var property = PSObject.AsPSObject(live.Value).Properties[name];
            value = property?.Value;
            return property is not null;
        }

        var child = record is FactMap map ? map.Child(name) ?? InAnyCase(map, name) : null;
        value = child is null ? null : ScriptValue.OfChild(que, name, child);
        return child is not null;
    }

    /// <summary>A map of the records, each under the value of one of its properties. A list stands for its elements.</summary>
    public static FactMap KeyBy(IEnumerable<Fact> given, string property)
    {
        var pairs = given
            .SelectMany(fact => (fact as FactList)?.Elements ?? [fact])
            .Select((record, index) =>
                new Pair(KeyOf(record, property) ?? throw Errors.RecordWithoutKey(index + 1, property), record));
        return FactMap.OfAnyCase([.. pairs], typeName: null, out string? repeated)
            ?? throw Errors.RepeatedRecord(property, repeated!);
    }

    private static Fact? InAnyCase(FactMap map, string name) => map.CaseSensitive
        ? map.Children.FirstOrDefault(pair => pair.Key.Equals(name, StringComparison.OrdinalIgnoreCase)).Value
        : null;

    private static string? KeyOf(Fact record, string property) =>
        TryRead(record, Que.Root, property, out object? value)
        && Ques.Unwrap(value) is not (null or "" or ICollection or PSCustomObject)
            ? Ques.KeyText(value!)
            : null;
}
