using Remember.Yaml.Reading;

namespace Remember.Yaml.Writing;

// Block style, where an entry is whole lines. The comments above an entry, and those indented beneath it, move with it,
// and stay when it is dropped.
internal sealed partial class Reviser
{
    /// <summary>Edits a map or list that is not within brackets, to the end of its last line.</summary>
    /// <param name="from">How far the old text has been written.</param>
    /// <param name="lead">Where the comments of its first entry start.</param>
    private int Edit(YamlNode node, Fact wanted, int from, int lead)
    {
        if (node.Style == Style.Block)
        {
            _output.Copy(from, lead);
            return BlockEntries(node, wanted, lead);
        }

        _output.Copy(from, node.ContentStart);
        FlowEntries(node, wanted);
        return FinishLine(node.End);
    }

    private int BlockEntries(YamlNode node, Fact wanted, int firstLead)
    {
        var entries = node.Entries;
        int column = _source.Column(node.ContentStart);
        var neighbour = Style.Plain;
        foreach (var step in Steps(node, wanted))
        {
            if (step.IsNew)
            {
                _emitter.Entry(wanted, step.Key, step.Value!, column, neighbour);
                continue;
            }

            var entry = entries[step.Index];
            int lead = step.Index == 0 ? firstLead : TailEnd(entries[step.Index - 1], column);
            int tail = TailEnd(entry, column);
            int line = Math.Max(lead, _source.LineStart(entry.Start));
            bool leavesGap = step.Value is null && _source.Text.AsSpan(lead..line).IsWhiteSpace()
                && (step.Index == entries.Length - 1 || _source.IsBlank(tail));
            _output.CopyTrivia(lead, leavesGap ? lead : line);
            int done = step.Value is null ? Drop(entry, column) : BlockEntry(wanted, entry, step, column);
            _output.CopyTrivia(done, tail);
            neighbour = entry.Key is null && !entry.Value.IsBlockScalar ? entry.Value.Style : Style.Plain;
        }

        if (!_output.AtLineStart)
        {
            _output.BreakLine();
        }

        return TailEnd(entries[^1], column);
    }

    private int Drop(YamlEntry entry, int column)
    {
        // Nobody asked for a merge key to go; it only gives way to the pairs that it brought.
        if (entry.IsMerge && CommentAfter(entry.Value) is { } comment)
        {
            _output.Comment(comment, column);
        }

        return _source.NextLine(entry.Value.End);
    }

    private int BlockEntry(Fact container, YamlEntry entry, EntryPlan step, int column)
    {
        var (old, wanted) = (entry.Value, step.Value!);
        _output.Indent(column);
        int from = Key(container, entry, step.Key, inFlow: false);
        switch (Decide(old, wanted))
        {
            case Treatment.Copy:
                int end = _source.NextLine(old.End);
                _output.Copy(from, end);
                NoteBlockScalar(entry);
                return end;
            case Treatment.Edit:
                return Edit(old, wanted, from, FirstLead(entry));
            case Treatment.Replace when entry.Indicator < 0:
                FinishLine(from);
                _output.Indent(column);
                _output.Write(":");
                return ReplaceLines(entry, wanted, column, []);
            case Treatment.Replace when old.Style != Style.Block && !old.IsBlockScalar && !_emitter.TakesLines(wanted, old.Style):
                ReplaceInLine(from, old, wanted, inFlow: false);
                return FinishLine(old.End);
            default:
                _output.Copy(from, entry.Indicator);
                return ReplaceLines(entry, wanted, column, CommentsOf(entry));
        }
    }

    /// <summary>Writes anew all that follows a dash or colon, keeping the value's anchor and the comments around it.</summary>
    private int ReplaceLines(YamlEntry entry, Fact wanted, int column, string[] comments)
    {
        var old = entry.Value;
        var value = WithMerge(old, wanted);
        string anchor = old.Anchor is null || old.Style == Style.Alias ? "" : $" &{old.Anchor}";
        _output.Write(anchor);
        if (entry.Key is null && _emitter.CanBeCompact(value) && anchor.Length == 0 && comments is [] or [""])
        {
            _output.Write(" ");
        }
        else
        {
            int indent = old.IsBlockScalar ? ContentColumn(old) : 0;
            _emitter.Head(value, column, new Manner(old.Style, comments.FirstOrDefault(), indent));
        }

        int inner = entry.Key is null ? column + 2 : _emitter.ColumnOf(value, column);
        foreach (string comment in comments.Skip(1))
        {
            _output.Comment(comment, value is Scalar ? column : inner);
        }

        _emitter.Entries(value, inner);
        return IsEmptied(old, wanted) ? BlockEntries(old, wanted, old.ContentStart) : _source.NextLine(old.End);
    }

    /// <summary>The comment for the entry's first line, which may be empty, and then any others around its value.</summary>
    private string[] CommentsOf(YamlEntry entry)
    {
        int firstLineEnd = _source.LineEnd(entry.Indicator);
        int[] before = [.. _source.Comments(entry.Indicator, entry.Value.ContentStart)];
        string[] after = CommentAfter(entry.Value) is { } last ? [last] : [];
        string[] all = [.. before.Select(_source.CommentAt), .. after];
        return before is [int first, ..] && first > firstLineEnd ? ["", .. all] : all;
    }

    /// <summary>The comment at the end of a value's line. A block scalar has it after its header.</summary>
    private string? CommentAfter(YamlNode node)
    {
        int position = node.IsBlockScalar ? node.ContentStart : node.End;
        return node.Style == Style.Block
            ? null
            : _source.Comments(position, _source.LineEnd(position)).Select(_source.CommentAt).FirstOrDefault();
    }

    private int FinishLine(int position)
    {
        int end = _source.NextLine(position);
        _output.Copy(position, end);
        return end;
    }

    /// <summary>Where the comment lines that stand straight above the first entry of a value start.</summary>
    private int FirstLead(YamlEntry entry)
    {
        int lead = entry.Value.ContentStart;
        for (int line = _source.LineStart(lead); line > entry.Indicator; line = lead)
        {
            int above = _source.PreviousLine(line);
            if (above <= entry.Indicator || !_source.IsComment(above))
            {
                break;
            }

            lead = above;
        }

        return lead;
    }

    /// <summary>Where an entry ends, with the comment lines that are indented beneath it.</summary>
    private int TailEnd(YamlEntry entry, int column)
    {
        int line = _source.NextLine(entry.Value.End);
        while (_source.IsComment(line) && _source.Indentation(line).Length > column)
        {
            line = _source.NextLine(line);
        }

        return line;
    }

    /// <summary>The column of a block scalar's lines, or 0 if they are all blank.</summary>
    private int ContentColumn(YamlNode scalar)
    {
        int line = _source.NextLine(scalar.ContentStart);
        while (line < scalar.End && _source.IsBlank(line))
        {
            line = _source.NextLine(line);
        }

        // Blanks at the start of that line may be part of the text.
        string? first = scalar.Markup!.Text!.Split('\n').FirstOrDefault(text => text.AsSpan().ContainsAnyExcept(' ', '\t'));
        return first is null ? 0 : _source.Indentation(line).Length - (first.Length - first.TrimStart(' ', '\t').Length);
    }

    private void NoteBlockScalar(YamlEntry entry)
    {
        if (entry.Value.Style == Style.Block)
        {
            NoteBlockScalar(entry.Value.Entries[^1]);
        }
        else if (entry.Value.IsBlockScalar)
        {
            _output.EndBlockScalar(_source.Column(entry.Start), _source.KeepsBlankLines(entry.Value));
        }
    }
}
