using System.Collections;
using System.Collections.Specialized;
using System.Reflection;

namespace RememberModule.Conversion;

/// <summary>Reads one level of each kind of container that a script may hand over.</summary>
internal static class Contents
{
    public static bool IsOfScriptClass(object value)
    {
        var assembly = value.GetType().Assembly;
        return assembly.IsDynamic && assembly.IsDefined(typeof(DynamicClassImplementationAssemblyAttribute));
    }

    public static bool IsGenericMap(object value) => value.GetType().GetInterfaces().Any(IsMapInterface);

    public static IEnumerable<DictionaryEntry> Entries(IDictionary map)
    {
        var entries = map.GetEnumerator();
        while (entries.MoveNext())
        {
            yield return entries.Entry;
        }
    }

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

    public static IEnumerable<DictionaryEntry> Properties(PSObject value) =>
        value.Properties.Select(property => new DictionaryEntry(property.Name, property.Value));

    /// <summary>The properties that a class declares, and then those that a script has added to its wrapper.</summary>
    public static IEnumerable<DictionaryEntry> ClassProperties(object instance, object wrapper)
    {
        // By reflection, because PowerShell's own view leaves out the hidden ones.
        var type = instance.GetType();
        var declared =
            from property in type.GetProperties(BindingFlags.Public | BindingFlags.Instance).DistinctBy(one => one.Name)
            where property.CanRead && property.GetIndexParameters().Length == 0
            select new DictionaryEntry(property.Name, property.GetValue(instance));
        var added =
            from property in PSObject.AsPSObject(wrapper).Properties
            where property is not PSProperty && type.GetProperty(property.Name) is null
            select new DictionaryEntry(property.Name, property.Value);
        return declared.Concat(added);
    }

    /// <summary>The names, one a line, that an object has beyond those of every PSCustomObject.</summary>
    public static string TypeNames(PSObject value) => string.Join('\n', value.TypeNames.Where(name => !IsStandard(name)));

    private static bool IsStandard(string typeName) => typeName.Replace("Deserialized.", "", StringComparison.Ordinal)
        is "System.Management.Automation.PSCustomObject" or "System.Object";

    private static bool IsMapInterface(Type face)
    {
        var open = face.IsGenericType ? face.GetGenericTypeDefinition() : null;
        return open == typeof(IDictionary<,>) || open == typeof(IReadOnlyDictionary<,>);
    }
}
