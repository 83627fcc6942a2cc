using Remember.Yaml.Reading;

namespace Remember.Yaml.Documents;

/// <summary>Finds the maps and lists that have a comment inside them. It looks only between the keys and values.</summary>
internal readonly struct Comments(string text, char sign)
{
    /// <summary>Sets <see cref="YamlNode.HasComments"/> throughout a document. The root has all of the file's comments.</summary>
    public static void Mark(YamlNode root, SourceText source)
    {
        var comments = new Comments(source.Text, source.IsJson ? '/' : '#');
        if (root.Entries.Length > 0 && comments.AnyBetween(0, source.Text.Length))
        {
            comments.Mark(root, 0, source.Text.Length);
        }
    }

    private bool Mark(YamlNode node, int start, int end)
    {
        foreach (var entry in node.Entries)
        {
            var value = entry.Value;
            int afterKey = entry.Key?.End ?? entry.Start;
            node.HasComments |= AnyBetween(start, entry.Start) || AnyBetween(afterKey, value.Start);
            if (value.Entries is [var first, ..])
            {
                // A comment on the key's own line is beside a block, and one on the block's last line is inside it.
                node.HasComments |= AnyBetween(afterKey, first.Start) | (value.Style == Style.Block
                    ? Mark(value, LineEnd(afterKey), LineEnd(value.End - 1))
                    : Mark(value, value.ContentStart, value.End));
            }

            start = value.End;
        }

        return node.HasComments |= AnyBetween(start, end);
    }

    private bool AnyBetween(int start, int end) => start < end && text.AsSpan(start..end).Contains(sign);

    private int LineEnd(int position) => text.IndexOf('\n', position) is >= 0 and int end ? end : text.Length;
}
