using System.Text;
using Remember.Yaml.Documents;
using Remember.Yaml.Writing;

namespace Remember.Tests.Yaml;

public sealed class RandomEditingTests
{
    private const int Seeds = 500;

    [Fact]
    public void Random_edits_give_the_facts_of_the_model_and_keep_every_other_comment_tag_and_spelling()
    {
        for (int seed = 0; seed < Seeds; seed++)
        {
            var random = new Random(seed);
            var sample = new RandomDocument(random);
            var document = new Document(Tx.Caller, "random.yaml", caseSensitive: false, Encoding.UTF8.GetBytes(sample.Text));
            var model = new Store(new InMemoryBrain(Options()));
            for (int step = 0; step < 6; step++)
            {
                model.Remember(Que.Root, document.Facts, force: true);
                var spelt = Spelt.Read(document.Source.Text);
                var edit = new RandomEdit(random, model, spelt, sample.Comments);
                string call = edit.Make();
                var revision = Revision.Of(Tx.Caller, document, Nearest.Of(model.Recall(Que.Root)!, json: false, document.Facts));
                string text = revision.Document.Source.Text;
                string label = $"Seed {seed}, {call}, turned\n{document.Source.Text}into\n{text}{revision.Warning}";

                document = revision.Document;
                Assert.True(Sorted(model.Recall(Que.Root)!) == Sorted(document.Facts), label);
                string? fault = spelt.Differences(Spelt.Read(text)).FirstOrDefault()
                    ?? sample.Comments.Keys.FirstOrDefault(comment => !text.Contains(comment, StringComparison.Ordinal));
                Assert.True(fault is null, $"Lost: {fault}. {label}");
                Assert.True(
                    edit.Overwritten switch
                    {
                        ['!', ..] look => revision.Warning?.Contains(look.Split(' ')[0], StringComparison.Ordinal) ?? false,
                        null => revision.Warning is null,

                        // A map or list may have a tag, or hold one. So may the list around any element.
                        _ => revision.Warning?.Contains(" tag !", StringComparison.Ordinal) ?? true,
                    },
                    label);
            }
        }
    }

    /// <summary>A merge key decides the order of the keys that it brings, so order is left to the tests of exact text.</summary>
    private static string Sorted(Fact fact) => fact switch
    {
        FactMap map => $"{{{string.Join(',', map.Children.Select(Sorted).Order(StringComparer.Ordinal))}}}",
        FactList list => $"[{string.Join(',', list.Elements.Select(Sorted))}]",
        _ => Show(fact),
    };

    private static string Sorted(Pair pair) => $"{pair.Key}:{Sorted(pair.Value)}";
}
