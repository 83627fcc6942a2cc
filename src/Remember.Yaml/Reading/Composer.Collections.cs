using System.Runtime.InteropServices;
using YamlDotNet.Core.Events;

namespace Remember.Yaml.Reading;

internal sealed partial class Composer
{
    private void ReadCollection(YamlNode node, NodeEvent start, int depth, bool isPair)
    {
        bool isFlow = start is MappingStart { Style: MappingStyle.Flow } or SequenceStart { Style: SequenceStyle.Flow };
        node.Style = isPair ? Style.Pair : isFlow ? Style.Flow : Style.Block;
        int pairStart = _trail.EntryStart;
        int first = _entries.Count;
        for (var next = Next(); next is not (MappingEnd or SequenceEnd); next = Next())
        {
            var entry = start is MappingStart ? ReadPair(next, depth + 1) : ReadElement(next, depth + 1, isFlow);
            node.IsLinked |= entry.IsLinked;
            _entries.Add(entry);
        }

        node.Entries = CollectionsMarshal.AsSpan(_entries)[first..].ToArray();
        _entries.RemoveRange(first, node.Entries.Length);
        if (node.Style == Style.Flow)
        {
            (node.ContentStart, node.End) = ((int)start.End.Index, _trail.End);
        }
        else
        {
            (node.ContentStart, node.End) = (isPair ? pairStart : node.Entries[0].Start, node.Entries[^1].Value.End);
        }

        ScannerChecks.Indentation(_source, node);
        node.Fact = start is MappingStart ? Nodes.MapOf(_source, node.Entries, _caseSensitive) : Nodes.ListOf(node.Entries);
    }

    private YamlEntry ReadElement(ParsingEvent first, int depth, bool inFlow)
    {
        var (start, dash) = (_trail.EntryStart, _trail.Indicator);
        var value = ReadNode(first, depth, isPair: inFlow && start >= 0);
        return new YamlEntry(inFlow ? value.Start : start, null, dash, value);
    }

    private YamlEntry ReadPair(ParsingEvent first, int depth)
    {
        int start = _trail.EntryStart;
        var key = ReadNode(first, depth, isKey: true);
        var next = Next();
        int colon = _trail.Indicator;
        var value = ReadNode(next, depth);
        if (colon < 0 && value.Start < value.End)
        {
            // After a quoted key in braces the scanner may swallow the colon, and the parser does not insist on one.
            colon = _source.Text[value.Start - 1] == ':'
                ? value.Start
                : throw _source.Invalid(value.Start, "a colon or a comma is missing here.");
        }
        else if (colon < 0 && key.Style == Style.Plain && key.Markup!.Text!.Split(':') is [not "", [not '/', ..]])
        {
            // To YAML, {purge:false} is one key without a value.
            throw _source.Invalid(key.Start, "a key needs a colon and then a space. If this is all one key, put it in quotes.");
        }
        else if (colon < 0)
        {
            value.Start = value.ContentStart = value.End = key.End;
        }

        if (key.Start == key.End && colon > 0 && (start < 0 || _source.Text[start] != '?'))
        {
            // With nothing before its colon, a pair has no token to say where it starts.
            start = key.Start = key.ContentStart = key.End = colon - 1;
        }

        bool isMerge = first is YamlDotNet.Core.Events.Scalar { Value: Merges.Key } scalar
            && (scalar.Tag.IsEmpty ? key.Style == Style.Plain : scalar.Tag.Value == CoreSchema.MergeTag);
        start = start < 0 ? key.Start : start;
        if (isMerge && Merges.Inherited(value.Fact, _caseSensitive) is null)
        {
            // Only the program that knows the tag can tell what "<<: !include base.yaml" brings. To us it is a pair.
            isMerge = value.ForeignTag is null ? throw _source.Invalid(start, SyntaxHints.NothingToMerge) : false;
        }

        return new YamlEntry(start, key, colon, value, isMerge);
    }
}
