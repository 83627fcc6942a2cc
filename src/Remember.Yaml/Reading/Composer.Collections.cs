using System.Runtime.InteropServices;
using Remember.Core;
using Remember.Core.Facts;
using YamlDotNet.Core.Events;
using Pair = System.Collections.Generic.KeyValuePair<string, Remember.Core.Facts.Fact>;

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

        SyntaxHints.CheckIndentation(_source, node);
        node.Fact = start is MappingStart ? MapOf(node.Entries) : ListOf(node.Entries);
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
        return new YamlEntry(start < 0 ? key.Start : start, key, colon, value, isMerge);
    }

    private static FactList ListOf(YamlEntry[] entries) => new(Array.ConvertAll(entries, entry => entry.Value.Fact));

    private FactMap MapOf(YamlEntry[] entries)
    {
        var pairs = new Pair[entries.Length];
        int merge = -1;
        for (int i = 0; i < entries.Length; i++)
        {
            pairs[i] = new(entries[i].Name!, entries[i].Value.Fact);
            merge = entries[i].IsMerge ? i : merge;
        }

        var map = FactMap.Build(pairs, _caseSensitive, null, out string? repeated) ?? throw Repeated(entries, repeated!);
        if (merge < 0)
        {
            return map;
        }

        return Merges.Apply(map, merge) ?? throw _source.Invalid(entries[merge].Start, SyntaxHints.NothingToMerge);
    }

    private MemoryException Repeated(YamlEntry[] entries, string key)
    {
        var same = Array.FindAll(entries, entry => KeyRule.Comparer(_caseSensitive).Equals(entry.Name, key));
        int line = _source.LineNumber(same[0].Start);
        return _source.Invalid(same[1].Start, same[0].Name == same[1].Name
            ? $"the key {Quoting.Key(key)} is already on line {line}. "
                + (same[1].IsMerge ? "Join them, as in <<: [*a, *b]." : "Remove or rename one.")
            : $"the key {Quoting.Key(key)} differs only in case from the one on line {line}. "
                + "Rename one, or open the file with the option CaseSensitive.");
    }
}
