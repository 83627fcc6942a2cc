using System.Text;
using Remember.Yaml.Documents;
using Remember.Yaml.Writing;

namespace Remember.Tests.Yaml;

public sealed class RandomEditingTests
{
    private const int Seeds = 500;

    private static readonly object?[] Scalars =
    [
        null, true, 7, 2.5, "", "plain", "no", "a: b", "# x", "a, [b]", "two\nlines\n", "x\n\n", " \n", "é😀",
        new byte[] { 1 }, DateTime.UnixEpoch,
    ];

    [Fact]
    public void Random_edits_give_the_facts_of_the_model_and_keep_every_other_comment()
    {
        for (int seed = 0; seed < Seeds; seed++)
        {
            var random = new Random(seed);
            var sample = new RandomDocument(random);
            var document = new Document(Tx, "random.yaml", caseSensitive: false, Encoding.UTF8.GetBytes(sample.Text));
            var model = new Store(new InMemoryBrain(Options()));
            model.Remember(Que.Root, document.Facts, force: true);
            var owed = sample.Comments;
            for (int edit = 0; edit < 6; edit++)
            {
                string call = Edit(model, random, ref owed);
                var revision = Revision.Of(Tx, document, model.Recall(Que.Root)!);
                string label = $"Seed {seed}, {call}, turned\n{document.Source.Text}into\n{revision.Document.Source.Text}";

                document = new Document(Tx, document.Path, caseSensitive: false, revision.Document.Bytes!);
                Assert.True(Sorted(model.Recall(Que.Root)!) == Sorted(document.Facts), label);
                Assert.True(revision.Warning is null, label);
                Assert.All(owed.Keys, comment =>
                    Assert.True(document.Source.Text.Contains(comment, StringComparison.Ordinal), $"{comment} went. {label}"));
                model.Remember(Que.Root, document.Facts, force: true);
            }
        }
    }

    /// <summary>Makes one call, and strikes off the comments that it may take away.</summary>
    private static string Edit(Store model, Random random, ref Dictionary<string, Que> owed)
    {
        var (que, fact, value) = (Que.Root, model.Recall(Que.Root)!, RandomFact(random, 0));
        while (fact.Children is { Count: > 0 } children && (que.IsRoot || random.Next(3) > 0))
        {
            var child = children[random.Next(children.Count)];
            (que, fact) = (que.Append(child.Key), child.Value);
        }

        int verb = que.IsRoot ? 0 : random.Next(4);
        switch (verb, fact)
        {
            case (0, FactMap):
                model.Remember(que.Append($"new{random.Next()}"), value);
                return $"add {Show(value)} to {que}";
            case (0, FactList):
                model.Append(que, [value]);
                return $"append {Show(value)} to {que}";
            case (1, FactMap map):
                model.Remember(que, new FactMap([.. map.Children.OrderBy(_ => random.Next())], caseSensitive: false));
                return $"shuffle {que}";
            case (2, _):
                bool shifts = model.Peek(que.Parent)?.Kind == FactKind.List;
                model.Forget(que);
                owed = owed.Where(pair => !pair.Value.StartsWith(que, StringComparer.Ordinal))
                    .ToDictionary(pair => pair.Key, pair => shifts ? Shifted(pair.Value, que) : pair.Value);
                return $"remove {que}";
            default:
                model.Remember(que, value);

                // The comment beside a scalar outlasts its value.
                owed = owed.Where(pair => !pair.Value.StartsWith(que, StringComparer.Ordinal) || fact is Scalar).ToDictionary();
                return $"set {que} to {Show(value)}";
        }
    }

    private static Que Shifted(Que owner, Que removed)
    {
        string[] keys = owner.ToArray();
        int level = removed.Count - 1;
        if (keys.Length > level && owner.StartsWith(removed.Parent, StringComparer.Ordinal) && keys[level][0] > removed.Last[0])
        {
            keys[level] = $"{(char)(keys[level][0] - 1)}";
        }

        return new Que(keys);
    }

    private static Fact RandomFact(Random random, int depth) => random.Next(depth > 1 ? 2 : 0, 5) switch
    {
        0 => Map([.. Enumerable.Range(0, random.Next(3)).Select(i => ($"k{i}", (object?)RandomFact(random, depth + 1)))]),
        1 => List([.. Enumerable.Range(0, random.Next(3)).Select(_ => RandomFact(random, depth + 1))]),
        _ => F(Scalars[random.Next(Scalars.Length)]),
    };

    /// <summary>A merge key decides the order of the keys that it brings, so order is left to the tests of exact text.</summary>
    private static string Sorted(Fact fact) => fact switch
    {
        FactMap map => $"{{{string.Join(',', map.Children.Select(Sorted).Order(StringComparer.Ordinal))}}}",
        FactList list => $"[{string.Join(',', list.Elements.Select(Sorted))}]",
        _ => Show(fact),
    };

    private static string Sorted(KeyValuePair<string, Fact> pair) => $"{pair.Key}:{Sorted(pair.Value)}";
}
