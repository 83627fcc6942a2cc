using System.Collections;
using System.Globalization;
using System.Net;
using System.Security;
using System.Xml;

namespace RememberModule.Values;

/// <summary>What stands for a live object outside the process. One instance serves one write, and warns once.</summary>
internal sealed class PortableForms
{
    private bool _warned;

    public Fact Of(object value, Que que) =>
        IsHolder(Ques.Unwrap(value)!) ? Holder(PSObject.AsPSObject(value), que) : Alone(value, que);

    /// <summary>A dictionary's entry or a group. It only holds other values, so it loses nothing itself.</summary>
    private static bool IsHolder(object value) => value is DictionaryEntry || value.GetType()
        is { Namespace: "System.Collections.Generic", Name: "KeyValuePair`2" }
        or { Namespace: "Microsoft.PowerShell.Commands", Name: "GroupInfo" or "GroupInfoNoElement" };

    private static bool IsSecret(object? value) => value is SecureString or PSCredential or NetworkCredential;

    /// <summary>Every drive, and so every item of one, carries the empty credential, which has nothing to keep secret.</summary>
    private static Scalar Refuse(object secret, Que que) =>
        secret == PSCredential.Empty ? Scalar.Null : throw Errors.SecretRefused(que, secret.GetType().Name);

    /// <summary>A secret stays live, so that it is refused unless the value is being protected.</summary>
    private static Scalar Text(object value, Que que) => Ques.Unwrap(value) is { } bare && IsSecret(bare)
        ? new LiveObject(bare, at => Refuse(bare, at))
        : new Scalar(Convert.ToString(Ques.Unwrap(value), CultureInfo.InvariantCulture));

    /// <summary>A property, with plain data whole. Data that cannot be stored, such as a cycle, is its type name.</summary>
    private static Pair Property(string name, object? value, Que owner, Func<object, Que, Fact> nested)
    {
        try
        {
            return new(name, new FactBuilder(owner.Append(name), nested).Build(value));
        }
        catch (MemoryException error) when (error.Id != ErrorId.LimitExceeded)
        {
            return new(name, new Scalar(Ques.Unwrap(value)!.GetType().ToString()));
        }
    }

    /// <summary>The hidden properties that PowerShell's view of a file shows. The name is without its colour.</summary>
    private static IEnumerable<Pair> ListingColumns(PSObject value) => value.BaseObject is not FileSystemInfo item ? [] :
        from name in (string[])["NameString", "LengthString", "LastWriteTimeString"]
        where value.Properties[name] is { IsInstance: false }
        let text = name == "NameString" ? item.Name : PropertyReader.Read(value.Properties[name]) as string
        select new Pair(name, new Scalar(text));

    /// <summary>The attributes and children of an element, as PowerShell shows them, so that <c>$xml.a.b</c> works.</summary>
    private static FactMap Element(XmlElement element, Que que)
    {
        var properties = PSObject.AsPSObject(element).Properties;
        var pairs = element.Attributes.Cast<XmlNode>().Concat(element.ChildNodes.Cast<XmlNode>())
            .Select(node => node.LocalName)
            .Distinct(StringComparer.OrdinalIgnoreCase)
            .Select(name => Property(name, properties[name]?.Value, que, InXml));
        return que.Count <= Limits.Depth ? new FactMap([.. pairs], caseSensitive: false, "") : throw Limits.TooDeep(que.Take(1));
    }

    private static Fact InXml(object value, Que que) =>
        Ques.Unwrap(value) is XmlElement element && IsNamedBy(que, element) ? Element(element, que) : Text(value, que);

    /// <summary>Tells a child, alone or in a list, from the same element reached as FirstChild or ParentNode.</summary>
    private static bool IsNamedBy(Que que, XmlElement element) =>
        que[que.Count - (char.IsDigit(que.Last[0]) ? 2 : 1)].Equals(element.LocalName, StringComparison.OrdinalIgnoreCase);

    private Fact Alone(object value, Que que) => Ques.Unwrap(value) is var bare
        && (bare is Enum or ScriptBlock or IStoredAsText || IsSecret(bare))
        ? Text(value, que)
        : Snapshot(PSObject.AsPSObject(value), que, bare is ErrorRecord ? InError : bare is XmlNode ? InXml : Text);

    /// <summary>Scripts read an error through its Exception, so that is a snapshot too.</summary>
    private Fact InError(object value, Que que) => Ques.Unwrap(value) is Exception ? Alone(value, que) : Text(value, que);

    private FactMap Holder(PSObject value, Que que) => new(
        [.. PropertyReader.Readable(value).Select(property => HeldValue(property, que))],
        caseSensitive: false,
        TypeNames.OfCopy(value));

    private Pair HeldValue(PSPropertyInfo property, Que owner) =>
        new(property.Name, new FactBuilder(owner.Append(property.Name), Alone).Build(PropertyReader.Read(property)));

    private FactMap Snapshot(PSObject value, Que que, Func<object, Que, Fact> nested)
    {
        var pairs = PropertyReader.Readable(value).Select(one => Property(one.Name, PropertyReader.Read(one), que, nested));
        Pair[] text = StoredText.OfInstance(value) is { } own ? [new(StoredText.Key, new Scalar(own))] : [];
        if (!_warned)
        {
            _warned = true;
            Tx.Caller.Warn($"The {value.BaseObject.GetType().Name} at {que} is stored as a snapshot of its properties, with "
                + "nested objects as text. Use Select-Object to choose the properties that you need.");
        }

        return new FactMap([.. text, .. pairs, .. ListingColumns(value)], caseSensitive: false, TypeNames.OfCopy(value));
    }
}

/// <summary>One of the module's own objects that has no properties to store, so that its text stands for it.</summary>
internal interface IStoredAsText;
