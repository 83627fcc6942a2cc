using YamlDotNet.Core;
using YamlDotNet.Core.Tokens;
using Scalar = YamlDotNet.Core.Tokens.Scalar;

namespace Remember.Yaml.Reading;

/// <summary>
/// Stands between YamlDotNet's scanner and its parser, to note what the parser's events leave out: where the dashes,
/// colons, anchors and tags are. Each position is -1 unless such a token has gone by since <see cref="Clear"/>.
/// </summary>
internal sealed class TokenTrail(string text) : IScanner
{
    private readonly Scanner _scanner = new(new StringReader(text));
    private readonly Stack<int> _brackets = new();
    private Token? _previous;

    public Mark CurrentPosition => _scanner.CurrentPosition;

    public Token? Current => _scanner.Current;

    /// <summary>Where a dash, a question mark or an implicit key starts.</summary>
    public int EntryStart { get; private set; }

    /// <summary>Where a dash or a colon ends.</summary>
    public int Indicator { get; private set; }

    /// <summary>Where the first of an anchor and a tag starts.</summary>
    public int PropertiesStart { get; private set; }

    public int ScalarStart { get; private set; }

    /// <summary>Where the first <c>...</c> is, or else the end of the text.</summary>
    public int ContentEnd { get; private set; } = text.Length;

    public Range Tag { get; private set; }

    /// <summary>Where the last token that has any text ends.</summary>
    public int End { get; private set; }

    /// <summary>Where the innermost bracket that is still open is, or -1.</summary>
    public int OpenBracket => _brackets.TryPeek(out int position) ? position : -1;

    public void Clear() => EntryStart = Indicator = PropertiesStart = ScalarStart = -1;

    public bool MoveNext()
    {
        if (Current is not null)
        {
            ConsumeCurrent();
        }

        return MoveNextWithoutConsuming();
    }

    public bool MoveNextWithoutConsuming()
    {
        // The parser looks ahead twice after an anchored scalar in braces, and the scanner itself would then drop a token.
        if (Current is not null)
        {
            return Current is not StreamEnd;
        }

        if (!_scanner.MoveNextWithoutConsuming())
        {
            return false;
        }

        // The parser passes over some of the scanner's errors, and goes on to misread what follows.
        return Current is Error error ? throw new SyntaxErrorException(error.Start, error.End, error.Value) : true;
    }

    public void ConsumeCurrent()
    {
        Note(Current!, (int)Current!.Start.Index, (int)Current.End.Index);
        _previous = Current;
        _scanner.ConsumeCurrent();
    }

    private void Note(Token token, int start, int end)
    {
        switch (token)
        {
            case Scalar when LostColon(start):
                throw new SyntaxErrorException(token.Start, token.End, "text that starts with a colon needs quotes here.");
            case Scalar or Key when _brackets.Count > 0 && _previous is FlowMappingEnd or FlowSequenceEnd:
                throw new SyntaxErrorException(token.Start, token.End, "a comma is missing here.");
            case Scalar:
                (ScalarStart, End) = (start, end);
                break;
            case Key:
                (EntryStart, End) = (start, start < end ? end : End);
                break;
            case Value:
                Indicator = End = end;
                break;
            case BlockEntry:
                (EntryStart, Indicator, End) = (start, end, end);
                break;
            case Anchor or YamlDotNet.Core.Tokens.Tag:
                (PropertiesStart, End) = (PropertiesStart < 0 ? start : PropertiesStart, end);
                Tag = token is Anchor ? Tag : start..end;
                break;
            case FlowMappingStart or FlowSequenceStart:
                _brackets.Push(start);
                End = start + 1;
                break;
            case FlowMappingEnd or FlowSequenceEnd:
                _brackets.TryPop(out _);
                End = start + 1;
                break;
            case AnchorAlias or FlowEntry or DocumentStart:
                End = end;
                break;
            case DocumentEnd:
                ContentEnd = Math.Min(ContentEnd, start);
                break;
        }
    }

    /// <summary>Whether the scanner skipped a colon before a scalar. That is right only after a JSON key in brackets.</summary>
    private bool LostColon(int start) =>
        start > End && text[start - 1] == ':' && (_brackets.Count == 0 || text[End - 1] is not ('"' or '\''));
}
