using YamlDotNet.Core;
using YamlDotNet.Core.Events;
using Scalar = Remember.Core.Facts.Scalar;
using ScalarEvent = YamlDotNet.Core.Events.Scalar;

namespace Remember.Yaml.Reading;

/// <summary>Builds nodes and their facts from YamlDotNet's events.</summary>
internal sealed partial class Composer
{
    private readonly ICaller _caller;
    private readonly SourceText _source;
    private readonly bool _caseSensitive;
    private readonly ScannerWorkarounds _workarounds;
    private readonly TokenTrail _trail;
    private readonly Parser _parser;
    private readonly Dictionary<string, Anchored> _anchors = [];

    // The entries of all the collections that are open, innermost last.
    private readonly List<YamlEntry> _entries = [];
    private int _nodes;
    private int _aliasedNodes;

    private Composer(ICaller caller, SourceText source, bool caseSensitive, ScannerWorkarounds workarounds)
    {
        (_caller, _source, _caseSensitive, _workarounds) = (caller, source, caseSensitive, workarounds);
        _trail = new TokenTrail(_workarounds.Text);
        _parser = new Parser(_trail);
    }

    public static (YamlNode? Root, int ContentEnd) Compose(ICaller caller, SourceText source, bool caseSensitive)
    {
        ScannerChecks.Characters(source);
        var workarounds = new ScannerWorkarounds(source.Text);
        try
        {
            return new Composer(caller, source, caseSensitive, workarounds).ReadDocument();
        }
        catch (MemoryException error) when (error.Id == ErrorId.YamlInvalid && workarounds.Fuller() is { } fuller)
        {
            return new Composer(caller, source, caseSensitive, fuller).ReadDocument();
        }
    }

    private (YamlNode? Root, int ContentEnd) ReadDocument()
    {
        Next();
        YamlNode? root = null;
        for (var start = Next(); start is not StreamEnd; start = Next())
        {
            // A document with nothing in it is only a marker, such as a last line of three dashes.
            var first = Next();
            if (first is not ScalarEvent { Value: "", Style: ScalarStyle.Plain, Tag.IsEmpty: true, Anchor.IsEmpty: true })
            {
                root = root is null
                    ? ReadNode(first, depth: 0)
                    : throw _source.Invalid((int)start.Start.Index, SyntaxHints.SecondDocument);
                ScannerChecks.RootScalar(_source, root);
            }

            // The end of the document.
            Next();
        }

        return (root, _trail.ContentEnd);
    }

    private ParsingEvent Next()
    {
        try
        {
            _trail.Clear();
            _parser.MoveNext();
            return _parser.Current!;
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException or ArgumentException)
        {
            throw SyntaxHints.Explain(_source, error, _trail);
        }
    }

    private YamlNode ReadNode(ParsingEvent first, int depth, bool isKey = false, bool isPair = false)
    {
        Count(first, depth, isKey);
        if (first is AnchorAlias alias)
        {
            return ReadAlias(alias, depth, isKey);
        }

        var start = first as NodeEvent ?? throw _source.Invalid(_trail.End, "a colon and a value are missing here.");
        string? tag = start.Tag.IsEmpty ? null : start.Tag.Value;
        string? spelt = tag is null ? null : CoreSchema.Portable(tag, _source.Text[_trail.Tag]);
        bool isForeign = tag is not null && !CoreSchema.Knows(tag);
        var node = new YamlNode { IsTagged = tag is not null };
        var (properties, before) = (_trail.PropertiesStart, _nodes + _aliasedNodes);
        Anchored? anchored = null;
        if (!start.Anchor.IsEmpty)
        {
            (node.Anchor, node.IsLinked) = (start.Anchor.Value, true);
            _anchors[node.Anchor] = anchored = new Anchored(node);
        }

        if (start is ScalarEvent scalar)
        {
            string text = ReadScalar(node, scalar);
            node.Markup = new Markup(node.Style, spelt, isForeign, text, LacksLastBreak(node, text));
            node.Fact = new Scalar(isKey ? text : Resolve(node, tag));
        }
        else
        {
            ReadCollection(node, start, depth, isPair);
            node.Markup = new Markup(node.Style, spelt, isForeign);
        }

        node.Start = properties < 0 ? node.ContentStart : properties;

        // A key is always text, but an alias to it may be a value, which has a type.
        anchored?.Complete(isKey ? new Scalar(Resolve(node, tag)) : node.Fact, size: 1 + _nodes + _aliasedNodes - before);
        return node;
    }

    private void Count(ParsingEvent first, int depth, bool isKey)
    {
        if (isKey && first is MappingStart or SequenceStart)
        {
            throw _source.Invalid((int)first.End.Index, SyntaxHints.ComplexKey);
        }

        Nodes.CheckDepth(_source, _trail.End, depth);
        Nodes.CheckCount(_caller, _source, isKey ? _nodes : ++_nodes);
    }

    private YamlNode ReadAlias(AnchorAlias alias, int depth, bool isKey)
    {
        var (name, start) = (alias.Value.Value, (int)alias.Start.Index);
        if (!_anchors.TryGetValue(name, out var target) || target.Fact is null)
        {
            throw _source.Invalid(start, target is null
                ? $"there is no anchor &{Quoting.Cut(name, 40)} above this alias. If it is text, put it in quotes."
                : "this alias is inside the value that it refers to, and a value cannot contain itself.");
        }

        Nodes.CheckDepth(_source, start, depth + target.Fact.Summary.Height);
        _aliasedNodes += target.Size;
        if (_aliasedNodes > YamlLimits.AliasedNodes)
        {
            throw YamlErrors.TooLarge(
                _source.Path, $"its aliases expand to more than {YamlLimits.AliasedNodes} maps, lists and scalars");
        }

        var markup = target.Node.Markup!;
        var fact = isKey ? new Scalar(markup.Text ?? throw _source.Invalid(start, SyntaxHints.ComplexKey)) : target.Fact;
        var node = new YamlNode { Style = Style.Alias, Fact = fact, Markup = markup, Anchor = name, IsLinked = true };
        (node.Start, node.ContentStart, node.End) = (start, start, _trail.End);
        return node;
    }

    /// <summary>Fills in the style and the place of a scalar, and returns its text.</summary>
    private string ReadScalar(YamlNode node, ScalarEvent scalar)
    {
        node.Style = scalar.Style switch
        {
            ScalarStyle.SingleQuoted => Style.SingleQuoted,
            ScalarStyle.DoubleQuoted => Style.DoubleQuoted,
            ScalarStyle.Literal => Style.Literal,
            ScalarStyle.Folded => Style.Folded,
            _ => Style.Plain,
        };
        (node.ContentStart, node.End) = (_trail.ScalarStart < 0 ? _trail.End : _trail.ScalarStart, _trail.End);
        string text = _workarounds.Reveal(scalar.Value);
        if (node.IsBlockScalar)
        {
            if (_workarounds.FirstDamage(node.ContentStart, node.End) is { } damage)
            {
                throw _source.Invalid(damage, "the blanks here are ambiguous. Indent with spaces, and leave blank lines empty.");
            }

            node.End = BlockScalarEnd(node, text);
        }
        else if (node.Style == Style.Plain && text.Length > 0)
        {
            ScannerChecks.Plain(_source, node, text);
        }

        return text;
    }

    /// <summary>The scanner gives a block scalar all the blank lines after it. It owns only those in its value.</summary>
    private int BlockScalarEnd(YamlNode node, string value)
    {
        var text = _source.Text.AsSpan(0, node.End);
        var lines = value.AsSpan().TrimEnd('\n');
        bool endsInBlanks = lines.Length > 0 && lines[(lines.LastIndexOf('\n') + 1)..].IsWhiteSpace();
        bool ownsAll = _source.KeepsBlankLines(node) || endsInBlanks;
        return ownsAll ? text.Length - (text.EndsWith("\r\n") ? 2 : 1) : _source.LineEnd(text.TrimEnd(" \t\r\n").Length);
    }

    private bool LacksLastBreak(YamlNode node, string value) =>
        node.IsBlockScalar && _source.IsUnterminated && value is [.., '\n'] && _source.NextLine(node.End) == _source.Text.Length;

    private object? Resolve(YamlNode node, string? tag)
    {
        string text = node.Markup!.Text!;
        if (CoreSchema.TryRead(text, node.ForeignTag is null ? tag : null, node.Style == Style.Plain, out object? value))
        {
            return value;
        }

        string cause = $"'{Quoting.Cut(text, 40)}' does not fit its tag {_source.Text[_trail.Tag]}. Correct the value or tag.";
        throw _source.Invalid(node.ContentStart, cause);
    }

    /// <summary>What an alias to a node gives. It has no fact until the node has ended.</summary>
    private sealed class Anchored(YamlNode node)
    {
        public YamlNode Node => node;

        public Fact? Fact { get; private set; }

        public int Size { get; private set; }

        public void Complete(Fact fact, int size) => (Fact, Size) = (fact, size);
    }
}
