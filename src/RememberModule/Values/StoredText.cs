using System.Collections.ObjectModel;
using System.Xml;

namespace RememberModule.Values;

/// <summary>
/// The ToString method of a recalled object, which gives the text that the original had. A snapshot keeps that text
/// under a key, which any brain can hold. A script's own object keeps it as a line among its type names, because one
/// more key would stop a cast back to its class.
/// </summary>
internal sealed class StoredText : PSMethodInfo
{
    public const string Key = "ToString()";

    private const string LinePrefix = Key + "=";

    private readonly string _text;

    public StoredText(string text)
    {
        _text = text;
        SetMemberName(nameof(ToString));
    }

    public override PSMemberTypes MemberType => PSMemberTypes.CodeMethod;

    public override Collection<string> OverloadDefinitions => ["string ToString()"];

    public override string TypeNameOfValue => typeof(PSMethodInfo).FullName!;

    /// <summary>The text under a snapshot's key.</summary>
    public static string? In(Fact? child) => (child as Scalar)?.Value as string;

    public static string AddLine(string typeNames, string? text) =>
        text is null ? typeNames : $"{typeNames}\n{LinePrefix}{Uri.EscapeDataString(text)}".TrimStart('\n');

    public static string? InLine(string line) =>
        line.StartsWith(LinePrefix, StringComparison.Ordinal) ? Uri.UnescapeDataString(line[LinePrefix.Length..]) : null;

    /// <summary>The text of a .NET object or a class instance, or null if that is only the name of its type.</summary>
    public static string? OfInstance(PSObject value) => value.BaseObject is XmlNode xml
        ? xml.OuterXml
        : Read(value) is { } text && text != value.BaseObject.GetType().ToString() ? text : null;

    /// <summary>The text of a PSCustomObject, or null if that is only its properties or the name of a type.</summary>
    public static string? OfCustomObject(PSObject value, string typeNames) => value.Members[nameof(ToString)] switch
    {
        StoredText stored => stored._text,
        PSScriptMethod { IsInstance: true } => Read(value),
        _ when TypeNames.Original(typeNames) is { } type && Read(value) is { Length: > 0 } text =>
            text == type || text.StartsWith("@{", StringComparison.Ordinal) ? null : text,
        _ => null,
    };

    public override PSMemberInfo Copy() => new StoredText(_text);

    public override object Invoke(params object[] arguments) => _text;

    private static string? Read(PSObject value)
    {
        try
        {
            return value.ToString();
        }
        catch (ExtendedTypeSystemException)
        {
            // An object whose ToString fails has no text to keep.
            return null;
        }
    }
}
