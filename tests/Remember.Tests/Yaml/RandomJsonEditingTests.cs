using System.Text;
using System.Text.Json;
using Remember.Yaml.Documents;
using Remember.Yaml.Writing;

namespace Remember.Tests.Yaml;

public sealed class RandomJsonEditingTests
{
    private const int Seeds = 500;

    private static readonly JsonDocumentOptions WithComments =
        new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    private static readonly Fact[] Values =
        [F(null), F(true), F(-7), F(-2.5), F("*/ // \"x\"\n"), Map(), List(), Map(("k", List(-1, Map(("j", "é")))))];

    [Fact]
    public void Random_edits_leave_json_with_every_other_comment_and_spelling()
    {
        for (int seed = 0; seed < Seeds; seed++)
        {
            var random = new Random(seed);
            var sample = new RandomJson(random);
            var document = new Document(Tx.Caller, "random.jsonc", caseSensitive: false, Encoding.UTF8.GetBytes(sample.Text));
            var model = new Store(new InMemoryBrain(Options()));
            for (int edit = 0; edit < 6; edit++)
            {
                model.Remember(Que.Root, document.Facts, force: true);
                var (call, written) = Edit(model, random);
                var revision = Revision.Of(Tx.Caller, document, model.Recall(Que.Root)!);
                var (before, after) = (document.Source.Text, revision.Document.Source.Text);
                string label = $"Seed {seed}, {call} {written}, turned\n{before}into\n{after}";

                Assert.True(Show(model.Recall(Que.Root)) == Show(revision.Document.Facts) && revision.Warning is null, label);
                var spellings = Spellings(after).Select(scalar => scalar.Text).ToHashSet();
                Assert.All(Spellings(before).Where(scalar => !Within(scalar.Que, written)), scalar =>
                    Assert.True(spellings.Contains(scalar.Text), $"{scalar.Text} went. {label}"));

                // Only in the first text is it known which entry a comment belongs to.
                foreach (var (comment, owner) in sample.Comments)
                {
                    int lost = before.AsSpan().Count(comment) - after.AsSpan().Count(comment);
                    bool mayGo = written is not null && (edit > 0 || Within(owner, written));
                    Assert.True(lost == 0 || (lost == 1 && mayGo), $"{comment} went, or came twice. {label}");
                }

                document = revision.Document;
            }
        }
    }

    private static bool Within(Que que, Que? written) => written is { } outer && que.StartsWith(outer, StringComparer.Ordinal);

    /// <summary>Makes one call, and tells the que whose text it may take away.</summary>
    private static (string Call, Que? Written) Edit(Store model, Random random)
    {
        var (que, fact, value) = (Que.Root, model.Recall(Que.Root)!, Values[random.Next(Values.Length)]);
        while (fact.Children is { Count: > 0 } children && random.Next(4) > 0)
        {
            var child = children[random.Next(children.Count)];
            (que, fact) = (que.Append(child.Key), child.Value);
        }

        switch (random.Next(que.IsRoot ? 2 : 4), fact)
        {
            case (0, FactMap):
                model.Remember(que.Append($"new{random.Next()}"), value);
                return ($"add to {que}", null);
            case (0, FactList):
                model.Append(que, [value]);
                return ($"append to {que}", null);
            case (1, FactMap map):
                model.Remember(que, new FactMap([.. map.Children.OrderBy(_ => random.Next())], false), force: true);
                return ($"shuffle {que}", null);
            case (1, FactList list):
                model.Remember(que, new FactList([.. list.Elements.OrderBy(_ => random.Next())]));
                return ($"shuffle {que}", null);
            case (2, _):
                model.Forget(que);
                return ("remove", que);
            default:
                model.Remember(que, value);
                return ($"set {Show(value)} at", que);
        }
    }

    /// <summary>Each scalar as it is written, by a reader that accepts nothing but JSON with comments.</summary>
    private static List<(Que Que, string Text)> Spellings(string text)
    {
        using var json = JsonDocument.Parse(text, WithComments);
        return [.. Of(Que.Root, json.RootElement)];

        static IEnumerable<(Que, string)> Of(Que que, JsonElement element) => element.ValueKind switch
        {
            JsonValueKind.Object => element.EnumerateObject().SelectMany(pair => Of(que.Append(pair.Name), pair.Value)),
            JsonValueKind.Array => element.EnumerateArray().SelectMany((child, i) => Of(que.Append(Que.KeyOf(i)), child)),
            _ => [(que, element.GetRawText())],
        };
    }
}
