using System.Collections.ObjectModel;
using System.Text.RegularExpressions;

namespace RememberModule.Values;

/// <summary>The type names of an object. For a copy from a job or a CLIXML file, they alone tell what it was.</summary>
internal static partial class TypeNames
{
    private const string Deserialized = "Deserialized.";

    // The public property copies the names for each object, in case the caller changes them.
    private static readonly Func<PSObject, Collection<string>> Shared = new PrivateMembers("read objects quickly")
        .Property(typeof(PSObject), "InternalTypeNames")?.GetMethod
        ?.CreateDelegate<Func<PSObject, Collection<string>>>() ?? (value => value.TypeNames);

    private static readonly Func<PSObject, IEnumerable<PSMemberInfo>>? Own = new PrivateMembers("read objects quickly")
        .Property(typeof(PSObject), "InstanceMembers")?.GetMethod?.CreateDelegate<Func<PSObject, IEnumerable<PSMemberInfo>>>();

    /// <summary>The members of a PSCustomObject with only note properties and no type. The public way is far slower.</summary>
    public static List<PSMemberInfo>? NotesOfPlain(PSObject value)
    {
        if (Own is null || Shared(value) is not ["System.Management.Automation.PSCustomObject", "System.Object"])
        {
            return null;
        }

        List<PSMemberInfo> notes = new(32);
        foreach (var member in Own(value))
        {
            // PowerShell adds members such as psobject when they are first used.
            if (member is PSNoteProperty)
            {
                notes.Add(member);
            }
            else if (!ScriptValue.IsReserved(member.Name))
            {
                return null;
            }
        }

        return notes;
    }

    /// <summary>The names, one a line, that an object has beyond those of every PSCustomObject.</summary>
    public static string Of(PSObject value)
    {
        var names = Shared(value);
        return names is [var first, var second] && IsStandard(first) && IsStandard(second)
            ? ""
            : string.Join('\n', names.Where(name => !IsStandard(name)).SelectMany(Spellings).Distinct());
    }

    /// <summary>The names that Import-Clixml gives to a copy, which has the properties but not the methods.</summary>
    public static string OfCopy(PSObject value) =>
        string.Join('\n', Shared(value).Where(name => !IsStandard(name)).Select(name => Deserialized + name));

    public static bool IsCopyOfEnum(PSObject value) => Shared(value) is [.., Deserialized + "System.Enum", _, _];

    public static bool IsCopyOfDBNull(string names) => names == Deserialized + "System.DBNull";

    /// <summary>The type that an object with these names is a copy of, or null if it is not a copy.</summary>
    public static string? Original(string names) =>
        names.StartsWith(Deserialized, StringComparison.Ordinal) ? names.Split('\n')[0][Deserialized.Length..] : null;

    /// <summary>
    /// A class that is declared inside a block is in a made-up namespace, such as &lt;d57a85d4&gt;. Scripts know it
    /// by the plain name, and its type data by the full one.
    /// </summary>
    private static string[] Spellings(string name) => name.Contains('<') ? [Scope().Replace(name, ""), name] : [name];

    [GeneratedRegex(@"<[0-9a-f]+>\.")]
    private static partial Regex Scope();

    private static bool IsStandard(string name) => name
        is "System.Management.Automation.PSCustomObject" or "System.Object"
        or Deserialized + "System.Management.Automation.PSCustomObject" or Deserialized + "System.Object";
}
