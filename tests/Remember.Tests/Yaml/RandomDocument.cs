using System.Text;

namespace Remember.Tests.Yaml;

/// <summary>Writes a document in a random mix of styles, with a numbered comment wherever one may stand.</summary>
internal sealed class RandomDocument
{
    private static readonly string[] Scalars =
    [
        "1", "1.10", "word", "two words", "'it''s'", "\"a\\tb # c\"", "null", "true", "x", "yes", "'yes'", "0644", "'0644'",
        "22:22", "1e3", "0x1F", "1_000", "2024-01-02", "~", "True", "!!str 5", "!!float 2", "!mine x", "!other x", "!mine 'yes'",
    ];

    private static readonly string[] Keys = ["k0", "k1", "on", "200"];

    private readonly Random _random;
    private readonly StringBuilder _text = new();
    private readonly List<(string Name, bool IsMap)> _anchors = [];
    private readonly int _step;
    private int _names;

    public RandomDocument(Random random)
    {
        (_random, _step) = (random, random.Next(1, 5));
        _text.Append(Chance(4) ? "---\n" : "");
        BlockMap(Que.Root, 0, onDashLine: false);
        CommentLines(Que.Root, 0);
        Text = _text.ToString().Replace("\n", Chance(3) ? "\r\n" : "\n", StringComparison.Ordinal);
    }

    public string Text { get; }

    /// <summary>Each comment, and the que whose removal or replacement may take it away.</summary>
    public Dictionary<string, Que> Comments { get; } = [];

    private bool Chance(int oneIn) => _random.Next(oneIn) == 0;

    private string Comment(Que owner)
    {
        string comment = $"# <{Comments.Count}>, \"it's\": [";
        Comments[comment] = owner;
        return comment;
    }

    private void EndLine(Que owner) => _text.Append(Chance(2) ? $"  {Comment(owner)}\n" : "\n");

    private void CommentLines(Que owner, int column)
    {
        // After a block scalar only the first column is safe, so that is where the first comment goes.
        for (int indent = 0; Chance(3); _text.Append('\n'))
        {
            if (!Chance(3))
            {
                _text.Append(' ', indent).Append(Comment(owner));
                indent = _random.Next(column + 6);
            }
        }
    }

    private void BlockMap(Que que, int column, bool onDashLine)
    {
        var merged = _anchors.FindAll(anchor => anchor.IsMap);
        for (int i = 0, count = _random.Next(1, 5); i < count; i++)
        {
            StartEntry(que, column, onDashLine && i == 0);
            if (merged.Count > 0 && Chance(i == 0 ? 2 : 6))
            {
                _text.Append("<<: *").Append(merged[_random.Next(merged.Count)].Name);
                EndLine(que);
                continue;
            }

            _text.Append(i < 2 && Chance(3) ? $"'{Keys[i]}' :" : $"{Keys[i]}:");
            BlockValue(que.Append(Keys[i]), column, afterDash: false);
        }
    }

    private void BlockList(Que que, int column, bool onDashLine)
    {
        for (int i = 0, count = _random.Next(1, 4); i < count; i++)
        {
            StartEntry(que, column, onDashLine && i == 0);
            _text.Append('-');
            BlockValue(que.Append($"{i}"), column, afterDash: true);
        }
    }

    private void StartEntry(Que parent, int column, bool onDashLine)
    {
        if (!onDashLine)
        {
            CommentLines(parent, column);
        }

        _text.Append(' ', onDashLine ? 1 : column);
    }

    private void BlockValue(Que que, int column, bool afterDash)
    {
        int kind = _random.Next(que.Count > 3 ? 3 : 0, 9);
        string? anchor = kind < 6 && Chance(4) ? $"a{_names++}" : null;
        _text.Append(anchor is null ? "" : $" &{anchor}");
        bool isTagged = kind < 5 && Chance(5);
        _text.Append(isTagged ? " !block" : "");
        bool compact = kind < 3 && afterDash && anchor is null && !isTagged && !Chance(4);
        if (kind < 3 && !compact)
        {
            EndLine(que);
        }

        switch (kind)
        {
            case 0 or 1:
                BlockMap(que, column + (compact ? 2 : _step), compact);
                break;
            case 2:
                BlockList(que, column + (compact ? 2 : !afterDash && Chance(2) ? 0 : _step), compact);
                break;
            case 3:
                _text.Append(' ').Append("|>"[_random.Next(2)]).Append("+- "[_random.Next(3)]);
                EndLine(que);
                _text.Append(' ', column + _step).Append("line # one \n\n").Append(' ', column + _step).Append("two\n");
                break;
            case 4:
                EndLine(que);
                break;
            default:
                _text.Append(' ');
                Inline(que, column, bracketsOneIn: kind == 8 ? 1 : 5, mayBeAlias: anchor is null);
                EndLine(que);
                break;
        }

        if (anchor is not null)
        {
            _anchors.Add((anchor, kind < 2));
        }
    }

    private void Inline(Que que, int column, int bracketsOneIn, bool mayBeAlias)
    {
        if (que.Count > 5 || !Chance(bracketsOneIn))
        {
            bool alias = mayBeAlias && _anchors.Count > 0 && Chance(3);
            _text.Append(alias ? $"*{_anchors[_random.Next(_anchors.Count)].Name}" : Scalars[_random.Next(Scalars.Length)]);
            return;
        }

        var (isMap, count, breaks) = (Chance(2), _random.Next(4), Chance(2));
        _text.Append(Chance(6) ? "!flow " : "").Append(isMap ? '{' : '[');
        for (int i = 0; i <= count; i++)
        {
            _text.Append(i > 0 && (i < count || Chance(3)) ? ", " : "");
            if (breaks && !Chance(4))
            {
                EndLine(i == 0 ? que : que.Append(isMap ? $"k{i - 1}" : $"{i - 1}"));
                CommentLines(que, column);
                _text.Append(' ', column + 2);
            }

            if (i < count)
            {
                _text.Append(isMap ? $"k{i}: " : "");
                Inline(que.Append(isMap ? $"k{i}" : $"{i}"), column, bracketsOneIn: 4, mayBeAlias: true);
            }
        }

        _text.Append(isMap ? '}' : ']');
    }
}
