using YamlDotNet.Core;
using YamlDotNet.Core.Events;
using ScalarEvent = YamlDotNet.Core.Events.Scalar;

namespace Remember.Tests.Yaml;

/// <summary>A node as any reader gets it before giving it a type. It shares only the parser with the brain.</summary>
/// <param name="Look">Its tag and, for a scalar, its text and whether that has quotes. Null stands for any node.</param>
/// <param name="Children">With aliases and merge keys written out.</param>
/// <param name="Key">Its key, in a map.</param>
/// <param name="KeyLook">The look of that key. Null stands for any.</param>
internal sealed record Spelt(string? Look, List<Spelt> Children, string? Key = null, string? KeyLook = null)
{
    public static Spelt Any => new(null, []);

    public static Spelt Read(string yaml)
    {
        var parser = new Parser(new StringReader(yaml));
        parser.Consume<StreamStart>();
        bool isEmpty = !parser.TryConsume<DocumentStart>(out _) || parser.Accept<ScalarEvent>(out _);
        return isEmpty ? new Spelt("map ", []) : Read(parser, []);
    }

    public Spelt Copy() => this with { Children = Children.ConvertAll(child => child.Copy()) };

    public Spelt At(Que que) => que.IsRoot ? this : Children[IndexOf(que[0])].At(que.Skip(1));

    public int IndexOf(string key) =>
        Children[0].Key is null ? int.Parse(key, provider: null) : Children.FindIndex(child => child.Key == key);

    /// <summary>Where another node is not as this one says.</summary>
    public IEnumerable<string> Differences(Spelt other, string path = "")
    {
        if ((Look ?? other.Look) != other.Look || (KeyLook ?? other.KeyLook) != other.KeyLook)
        {
            return [$"{path} was {KeyLook} {Look} and is {other.KeyLook} {other.Look}"];
        }

        return Children.Select((child, index) => child.Key ?? Que.KeyOf(index))
            .SelectMany((key, index) => Children[index].Differences(other.Children[other.IndexOf(key)], $"{path}/{key}"));
    }

    private static Spelt Read(Parser parser, Dictionary<string, Spelt> anchors)
    {
        if (parser.TryConsume<AnchorAlias>(out var alias))
        {
            return anchors[alias.Value.Value].Copy();
        }

        var start = parser.Consume<NodeEvent>();
        var node = new Spelt(LookOf(start), []);
        List<Spelt> merged = [];
        while (start is not ScalarEvent && !parser.TryConsume<MappingEnd>(out _) && !parser.TryConsume<SequenceEnd>(out _))
        {
            var key = start is MappingStart ? parser.Consume<ScalarEvent>() : null;
            var child = Read(parser, anchors) with { Key = key?.Value, KeyLook = key is null ? null : LookOf(key) };
            if (key is { Value: "<<" })
            {
                merged.InsertRange(0, child.Children);
            }
            else
            {
                node.Children.Add(child);
            }
        }

        node.Children.AddRange([.. merged.ExceptBy(node.Children.Select(child => child.Key), child => child.Key)]);
        return start.Anchor.IsEmpty ? node : anchors[start.Anchor.Value] = node;
    }

    private static string LookOf(NodeEvent node) => (node, node.Tag.IsEmpty ? "" : node.Tag.Value) switch
    {
        // Between brackets, a null has to be spelt out, and a comma needs quotes.
        (ScalarEvent { Style: ScalarStyle.Plain, Value: "" }, "") => " null",
        (ScalarEvent { Style: ScalarStyle.Plain } plain, var tag) when !plain.Value.Contains(',') => $"{tag} {plain.Value}",
        (ScalarEvent quoted, var tag) => $"{tag} '{quoted.Value}'",
        (var start, var tag) => $"{(start is MappingStart ? "map" : "list")} {tag}",
    };
}
