using Remember.Yaml.Reading;

namespace Remember.Yaml.Writing;

// Flow style, where entries lie between brackets and commas. Old neighbours keep exactly what was between them; new
// neighbours get what is usual in that map or list.
internal sealed partial class Reviser
{
    private void FlowEntries(YamlNode node, Fact wanted, FlowLines? outer = null)
    {
        if (node.Style == Style.Pair)
        {
            var (key, value) = wanted.Children[0];
            FlowEntry(wanted, node.Entries[0] with { Start = node.ContentStart }, new EntryPlan(0, key, value), outer);
            return;
        }

        var gaps = new FlowGaps(_source, node, outer?.Indent);
        var lines = _layout.Json ? gaps.Lines : null;
        var neighbour = Style.Plain;
        _output.Copy(node.ContentStart, node.ContentStart + 1);
        foreach (var step in Steps(node, wanted))
        {
            if (step.Value is null)
            {
                gaps.Drop(step.Index);
            }
            else if (step.IsNew)
            {
                _output.Write(gaps.Before(null));
                _emitter.FlowEntry(wanted, step.Key, step.Value, neighbour, lines);
            }
            else
            {
                var entry = node.Entries[step.Index];
                _output.Write(gaps.Before(step.Index));
                FlowEntry(wanted, entry, step, lines);
                neighbour = entry.Key is null ? entry.Value.Style : Style.Plain;
            }
        }

        _output.Write(gaps.BeforeClosing());
        _output.Copy(node.End - 1, node.End);
    }

    private void FlowEntry(Fact container, YamlEntry entry, EntryPlan step, FlowLines? lines)
    {
        var (old, wanted) = (entry.Value, step.Value!);
        int from = Key(container, entry, step.Key, inFlow: true);
        switch (Decide(old, wanted))
        {
            case Treatment.Copy:
                _output.Copy(from, old.End);
                if (old.IsTagged && old.ContentStart == old.End)
                {
                    _output.EndTag();
                }

                break;
            case Treatment.Edit:
                _output.Copy(from, old.ContentStart);
                FlowEntries(old, wanted, lines);
                break;
            default:
                _output.Write(entry is { Key: not null, Indicator: < 0 } ? ":" : "");
                ReplaceInLine(from, old, wanted, inFlow: true, lines);
                break;
        }
    }
}
