using System.Text;
using Remember.Yaml.Reading;

namespace Remember.Yaml.Writing;

/// <summary>The new text of a file, put together from pieces of the old and from what is new.</summary>
internal sealed class Output(SourceText source)
{
    private readonly StringBuilder _text = new(source.Text.Length + 256);

    // Where in the source the last thing written ended, or -1 if it was new.
    private int _copiedTo;

    // The block scalar that would take in the next line, if that were blank or indented enough.
    private (int Column, bool KeepsBlankLines)? _openScalar;

    private bool _needsBlank;

    public bool AtLineStart => _text.Length == 0 || _text[^1] is '\r' or '\n';

    /// <summary>Whether the text ends in a block scalar, other than the one that ended the source.</summary>
    public bool EndsInOtherBlockScalar => _openScalar is not null && _copiedTo != source.Text.Length;

    public void Write(ReadOnlySpan<char> text)
    {
        if (!text.IsEmpty)
        {
            _text.Append(_needsBlank && !char.IsWhiteSpace(text[0]) ? " " : "").Append(text);
            (_copiedTo, _openScalar, _needsBlank) = (-1, null, false);
        }
    }

    public void Copy(int start, int end)
    {
        Write(source.Text.AsSpan(start..end));
        _copiedTo = start < end ? end : _copiedTo;
    }

    public void NewLine() => Write(source.NewLine);

    /// <summary>Indents a new line. After a dash, the entry goes on the same line.</summary>
    public void Indent(int column)
    {
        if (AtLineStart)
        {
            Write(new string(' ', column));
        }
    }

    /// <summary>Moves to the start of a line, leaving no blanks at the end of the last.</summary>
    public void BreakLine()
    {
        while (_text.Length > 0 && _text[^1] is ' ' or '\t')
        {
            _text.Length--;
        }

        if (!AtLineStart)
        {
            NewLine();
        }
    }

    /// <summary>Writes a comment on a line of its own.</summary>
    public void Comment(string comment, int column)
    {
        BreakLine();
        Indent(column);
        Write(comment.TrimStart());
        NewLine();
    }

    /// <summary>Notes that a tag was just written, which would take in a comma or a bracket.</summary>
    public void EndTag() => _needsBlank = true;

    /// <summary>Notes that the lines just written were a block scalar, in an entry at that column.</summary>
    public void EndBlockScalar(int column, bool keepsBlankLines) => _openScalar = (column, keepsBlankLines);

    /// <summary>
    /// Copies whole lines that are blank or comments. If they come to follow a block scalar that they did not follow
    /// before, they are kept from becoming part of it.
    /// </summary>
    public void CopyTrivia(int start, int end)
    {
        bool moved = start != _copiedTo;
        for (int line = start, next; line < end; line = next)
        {
            next = source.NextLine(line);
            int indent = source.Indentation(line).Length;
            bool blank = line + indent == source.LineEnd(line);
            var open = _openScalar;
            BreakLine();
            if (!moved || open is not var (column, keepsBlankLines))
            {
                Copy(line, next);
            }
            else if (!blank || !keepsBlankLines)
            {
                Indent(blank ? 0 : Math.Min(indent, column));
                Copy(line + indent, next);
            }

            (_openScalar, _copiedTo) = (blank ? open : null, moved ? -1 : next);
        }
    }

    public override string ToString() => _text.ToString();
}
