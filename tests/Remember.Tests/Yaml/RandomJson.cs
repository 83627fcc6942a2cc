using System.Text;

namespace Remember.Tests.Yaml;

/// <summary>JSON with comments wherever they can go, in tidy and wild layouts. No two comments or scalars are alike.</summary>
internal sealed class RandomJson
{
    private readonly Random _random;
    private readonly StringBuilder _text = new();
    private readonly string _newLine;
    private int _serial;

    public RandomJson(Random random)
    {
        (_random, _newLine) = (random, random.Next(3) == 0 ? "\r\n" : "\n");
        Trivia(Que.Root, "");
        Collection(Que.Root, isMap: true, "");
        Trivia(Que.Root, "");
    }

    public string Text => _text.ToString();

    /// <summary>Each comment, and the que of the entry that may take it along when it goes.</summary>
    public Dictionary<string, Que> Comments { get; } = [];

    private void Collection(Que que, bool isMap, string indentation)
    {
        int count = _random.Next(que.IsRoot ? 1 : 0, 5);
        string? inner = _random.Next(3) > 0 ? indentation + "  " : null;
        _text.Append(isMap ? '{' : '[');
        Trivia(que, inner);
        for (int i = 0; i < count; i++)
        {
            var child = que.Append(isMap ? $"é{i}" : Que.KeyOf(i));
            Above(que, inner);
            if (isMap)
            {
                _text.Append(_random.Next(2) == 0 ? $"\"é{i}\": " : $"\"\\u00e9{i}\" :");
                Trivia(child, inner, chance: 8);
            }

            Value(child, inner ?? indentation);
            Trivia(child, inner, chance: 8);
            _text.Append(i < count - 1 || _random.Next(3) == 0 ? "," : "");
            Trivia(child, inner);
        }

        Above(que, inner is null ? null : indentation);
        _text.Append(isMap ? '}' : ']');
    }

    private void Value(Que que, string indentation)
    {
        if (que.Count < 4 && _random.Next(3) == 0)
        {
            Collection(que, isMap: _random.Next(2) == 0, indentation);
            return;
        }

        int n = ++_serial;
        string[] spellings = [$"{n}", $"{n}.50", $"{n}E+2", $"{n}e400", $"\"\\/\\u0041{n}\"", $"\"// /* # {n} 😀\""];
        _text.Append(spellings[_random.Next(spellings.Length)]);
    }

    /// <summary>Starts a line, perhaps after comments on lines of their own. Those belong to no entry.</summary>
    private void Above(Que container, string? indentation)
    {
        _text.Append(indentation is null ? " " : _newLine + indentation);
        while (indentation is not null && _random.Next(4) == 0)
        {
            Comment(container, indentation);
            _text.Append(_random.Next(4) == 0 ? " " : _newLine + indentation);
        }
    }

    private void Trivia(Que owner, string? indentation, int chance = 3)
    {
        if (_random.Next(chance) == 0)
        {
            _text.Append(' ', _random.Next(2));
            Comment(owner, indentation ?? "");
        }
    }

    private void Comment(Que owner, string indentation)
    {
        int n = ++_serial;
        string[] forms = [$"// <{n}>, \"a\": [ */", $"/* <{n}>, // }} */", $"/* <{n}>{_newLine} * é, */", $"/**<{n}>**/"];
        string comment = forms[_random.Next(forms.Length)];
        Comments[comment] = owner;
        _text.Append(comment).Append(comment[1] == '/' ? _newLine + indentation : "");
    }
}
