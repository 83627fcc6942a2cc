using System.Collections;

namespace RememberModule.Blocks;

/// <summary>Turns the hashtable of -Where into tests for Core.</summary>
internal static class WhereTests
{
    /// <summary>Those that a database can help with come first, and so before any script block.</summary>
    public static ChildTest[] Of(IDictionary? given) =>
    [
        .. from key in given?.Keys.Cast<object>() ?? []
           let choices = ChoicesIn(given![key])
           let test = Test(Ques.KeyText(key), choices)
           orderby choices.Any(choice => choice is ScriptBlock), test.Texts is null
           select test,
    ];

    private static object?[] ChoicesIn(object? given) =>
        Ques.Unwrap(given) is not byte[] && LanguagePrimitives.GetEnumerable(given) is { } list
            ? [.. list.Cast<object?>().Select(Ques.Unwrap)]
            : [Ques.Unwrap(given)];

    private static ChildTest Test(string key, object?[] choices)
    {
        if (choices.Any(choice => choice is IDictionary or PSCustomObject or IEntry))
        {
            throw Errors.MapInWhere(key);
        }

        var equality = new Equality(key, Array.FindAll(choices, choice => choice is not ScriptBlock));
        Func<Fact, bool>[] tests =
        [
            .. choices.All(choice => choice is ScriptBlock) ? [] : (Func<Fact, bool>[])[equality.Holds],
            .. choices.OfType<ScriptBlock>().Select(block => Test(key, block)),
        ];
        bool Passes(Fact child)
        {
            var opened = Opened(child, new Que(key));
            return Array.Exists(tests, test => test(opened));
        }

        bool hasBlock = choices.Any(choice => choice is ScriptBlock);
        return new ChildTest(key, Passes, hasBlock ? null : equality.Texts());
    }

    private static Fact Opened(Fact fact, Que que) =>
        !Envelope.IsIn(fact) ? fact : Envelope.Open(fact.Select((key, child) => Opened(child, que.Append(key))), que);

    /// <summary>A block that takes $_ for the record would compare $null, and that is less than anything.</summary>
    private static Func<Fact, bool> Test(string key, ScriptBlock block)
    {
        string? slip = PropertyRead.In(block, place: 0)
            .Select(read => read.Path[0])
            .FirstOrDefault(name => ((string[])[key, "Key", "Value"]).Contains(name, StringComparer.OrdinalIgnoreCase));
        bool Passes(Fact child)
        {
            object? value = ScriptValue.From(child, que: null);
            return slip is not null && child is Scalar && value is not null
                && PSObject.AsPSObject(value).Properties[slip] is null
                ? throw Errors.BlockWantsRecord(key, slip)
                : WatchedBlock.IsTrue(WatchedBlock.Invoke(block, [value]));
        }

        return Passes;
    }
}
