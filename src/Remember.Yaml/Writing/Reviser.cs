using Remember.Yaml.Documents;
using Remember.Yaml.Reading;

namespace Remember.Yaml.Writing;

/// <summary>
/// Writes a document again so that it holds other facts. It walks the old nodes beside the wanted facts, copies the text
/// of whatever is still right, and leaves the rest to the <see cref="Emitter"/>. As it goes it keeps track of what each
/// anchor has come to mean, so an alias stays exactly where it still gives the fact that is wanted there.
/// </summary>
internal sealed partial class Reviser
{
    private readonly SourceText _source;
    private readonly LayoutStyle _layout;
    private readonly Output _output;
    private readonly Emitter _emitter;
    private readonly YamlNode? _afresh;
    private readonly Dictionary<string, Fact> _anchors = [];

    private Reviser(Document old, YamlNode? afresh)
    {
        (_source, _layout, _afresh) = (old.Source, old.Style, afresh);
        _output = new Output(_source);
        _emitter = new Emitter(_output, _source, _layout);
    }

    private enum Treatment
    {
        Copy,

        /// <summary>Keep the map or list, and go through its entries.</summary>
        Edit,
        Replace,
    }

    /// <param name="afresh">A node to write anew rather than edit, if editing it has gone wrong.</param>
    public static Output Revise(Document old, Fact wanted, YamlNode? afresh)
    {
        var reviser = new Reviser(old, afresh);
        int done = old.Root is { } root ? reviser.Root(root, wanted) : reviser.Fill(old.ContentEnd, wanted);
        reviser._output.CopyTrivia(done, old.Source.Text.Length);
        return reviser._output;
    }

    private int Fill(int position, Fact wanted)
    {
        _output.Copy(0, position);
        _emitter.Root(wanted);
        return position;
    }

    /// <summary>Like all that write whole lines, it returns how far the old text has been dealt with.</summary>
    private int Root(YamlNode root, Fact wanted)
    {
        var treatment = Decide(root, wanted);
        bool emptied = IsEmptied(root, wanted);

        // A file with nothing in it is an empty map, and a better place to start again than a pair of braces.
        if (treatment == Treatment.Edit || (emptied && wanted is FactMap && root.Start == root.ContentStart))
        {
            return Edit(root, wanted, from: 0, lead: root.ContentStart);
        }

        _output.Copy(0, root.Start);
        if (Emitter.HasEntries(wanted) && !_layout.Json)
        {
            _output.BreakLine();
        }

        _emitter.Root(wanted, CommentAfter(root));
        return emptied ? BlockEntries(root, wanted, root.ContentStart) : _source.NextLine(root.End);
    }

    private static bool HasTagOf(YamlNode node, Fact wanted) => node.ForeignTag == Markup.Of(wanted)?.ForeignTag;

    /// <summary>Must be asked once for each node that is written, in the order of the new text.</summary>
    private Treatment Decide(YamlNode node, Fact wanted)
    {
        if (node.Style == Style.Alias)
        {
            bool stands = _anchors.TryGetValue(node.Anchor!, out var anchored) && Meaning.Same(anchored, wanted);
            return stands ? Treatment.Copy : Treatment.Replace;
        }

        if (node.Anchor is not null)
        {
            _anchors[node.Anchor] = wanted;
        }

        if ((node.Fact is Scalar || !node.IsLinked) && Meaning.Same(node.Fact, wanted))
        {
            return Treatment.Copy;
        }

        bool editable = node != _afresh && node.Fact.Kind == wanted.Kind && HasTagOf(node, wanted) && node.Style switch
        {
            Style.Block => Emitter.HasEntries(wanted),

            // Empty brackets are the only way to write an empty container, and say nothing of how its entries should look.
            Style.Flow when node.Entries.Length == 0 && Emitter.HasEntries(wanted) =>
                _source.Comments(node.ContentStart, node.End).Any(),
            Style.Flow => true,
            Style.Pair => wanted.Children is [var only] && node.Entries[0] is { IsMerge: false } pair
                && (only.Key == pair.Name || only.Value.Origin == pair.Value),
            _ => false,
        };
        return editable ? Treatment.Edit : Treatment.Replace;
    }

    /// <summary>Whether a map or list loses all its entries. The comments between them are not theirs to take along.</summary>
    private bool IsEmptied(YamlNode node, Fact wanted) =>
        node != _afresh && node.Style == Style.Block && node.Fact.Kind == wanted.Kind && !Emitter.HasEntries(wanted);

    /// <summary>Writes an entry as far as the end of its key, and returns that position.</summary>
    private int Key(Fact container, YamlEntry entry, string? name, bool inFlow)
    {
        if (entry.Key is not { } key)
        {
            return entry.Start;
        }

        bool stands = name == entry.Name;
        if (key.Style == Style.Alias)
        {
            stands &= _anchors.GetValueOrDefault(key.Anchor!) is Scalar { Value: { } value } && ScalarText.Format(value) == name;
        }
        else if (key.Anchor is not null)
        {
            _anchors[key.Anchor] = new Scalar(key.Style == Style.Plain ? CoreSchema.Read(name!) : name).WithOrigin(key);
        }

        _output.Copy(entry.Start, stands ? key.End : key.ContentStart);
        _output.Write(stands ? "" : _emitter.Keys.Of(container, name!, key.Style, inFlow));
        return key.End;
    }

    /// <summary>Replaces a value where it stands, between the same blanks and comments.</summary>
    private void ReplaceInLine(int from, YamlNode old, Fact wanted, bool inFlow, FlowLines? lines = null)
    {
        if (old is { IsTagged: true, ForeignTag: not null } && HasTagOf(old, wanted))
        {
            _output.Copy(from, old.ContentStart);
            _output.Write(old.ContentStart == old.End ? " " : "");
            _emitter.Untagged(wanted, old.Style, inFlow, lines);
            return;
        }

        _output.Copy(from, old.IsTagged ? old.Start : old.ContentStart);
        _output.Write(old switch
        {
            { IsTagged: true } => old.Anchor is null ? "" : $"&{old.Anchor} ",
            _ => old.ContentStart == old.End ? " " : "",
        });
        _emitter.Flow(WithMerge(old, wanted), old.Style, inFlow, lines);
    }

    /// <summary>Where an alias to a map is no longer enough, a merge of it with the differences may be.</summary>
    private Fact WithMerge(YamlNode old, Fact wanted)
    {
        if (old.Style != Style.Alias || !_layout.UsesMerges || wanted is not FactMap map || Meaning.Of(map) != default
            || _anchors.GetValueOrDefault(old.Anchor!) is not FactMap shared || !Covers(old, map, shared))
        {
            return wanted;
        }

        Pair[] own = [.. map.Children.Where(pair => !Gives(shared, pair))];
        return own.Length == map.Count
            ? wanted
            : new FactMap([new(Merges.Key, new MergedAlias(old.Anchor!)), .. own], map.CaseSensitive).WithOrigin(map.Origin);
    }
}
