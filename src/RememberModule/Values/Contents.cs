using System.Collections;
using System.Collections.Specialized;
using System.Reflection;

namespace RememberModule.Values;

/// <summary>Reads one level of each kind of container that a script may hand over.</summary>
internal static class Contents
{
    public static bool IsOfScriptClass(object value)
    {
        var assembly = value.GetType().Assembly;
        return assembly.IsDynamic && assembly.IsDefined(typeof(DynamicClassImplementationAssemblyAttribute));
    }

    public static bool IsGenericMap(object value) => Implements(value, typeof(IDictionary<,>), typeof(IReadOnlyDictionary<,>));

    /// <summary>Whether it holds its elements already, so that reading them neither waits nor uses them up.</summary>
    public static bool IsCollection(object value) =>
        value is ICollection || Implements(value, typeof(ICollection<>), typeof(IReadOnlyCollection<>));

    public static IEnumerable<DictionaryEntry> Entries(NameValueCollection map) =>
        map.AllKeys.Select(key => new DictionaryEntry(key ?? "", map[key]));

    public static IEnumerable<DictionaryEntry> GenericEntries(IEnumerable map) => map
        .Cast<object>()
        .Select(PSObject.AsPSObject)
        .Select(pair => new DictionaryEntry(pair.Properties["Key"].Value, pair.Properties["Value"].Value));

    /// <summary>An array of several dimensions as lists within lists. By itself it would give its cells in one run.</summary>
    public static IEnumerable<object?> Rows(Array grid)
    {
        var rows = grid.Cast<object?>();
        for (int dimension = grid.Rank - 1; dimension > 0; dimension--)
        {
            rows = rows.Chunk(grid.GetLength(dimension));
        }

        return rows;
    }

    /// <summary>What a class declares, by reflection, because PowerShell's own view leaves out the hidden properties.</summary>
    public static IEnumerable<DictionaryEntry> ClassProperties(object instance) =>
        from property in instance.GetType().GetProperties(BindingFlags.Public | BindingFlags.Instance).DistinctBy(one => one.Name)
        where property.CanRead && property.GetIndexParameters().Length == 0
        select new DictionaryEntry(property.Name, property.GetValue(instance));

    /// <summary>An object's own properties, with those from Add-Member in place of them or after them.</summary>
    public static IEnumerable<DictionaryEntry> WithAdded(IEnumerable<DictionaryEntry> own, PSObject wrapper)
    {
        var added = wrapper.Properties.Where(property => property is not PSProperty && property.IsInstance).ToList();
        foreach (var entry in own)
        {
            var replacement = added.Find(property => property.Name.Equals((string)entry.Key, StringComparison.OrdinalIgnoreCase));
            yield return added.Remove(replacement!) ? new(entry.Key, replacement!.Value) : entry;
        }

        foreach (var property in added)
        {
            yield return new(property.Name, property.Value);
        }
    }

    private static bool Implements(object value, Type one, Type other) => value.GetType().GetInterfaces()
        .Any(face => face.IsGenericType && face.GetGenericTypeDefinition() is var open && (open == one || open == other));
}
