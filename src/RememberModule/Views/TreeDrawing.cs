namespace RememberModule.Views;

/// <summary>Draws a store as a tree, a line at a time, reading only the levels that it shows.</summary>
/// <param name="width">Columns to fit values into.</param>
/// <param name="coloured">Whether to use colour. It only repeats what the text says.</param>
internal sealed class TreeDrawing(int width, bool coloured)
{
    private const int LeastRoom = 16;
    private const string Container = "1;34";
    private const string MountNote = "36";
    private const string DeadlineNote = "33";

    public IEnumerable<string> Lines(Location top, int depth) => top.Peek() is { } node
        ? Lines(top, node, Printable.Text(top.Que), lead: "", indent: "", Fact.Never, depth, known: null)
        : [];

    /// <summary>
    /// The brain mounted at a que, or the layer that a value comes from. The top of the drawing names the brain that serves
    /// it, wherever that is mounted.
    /// </summary>
    private static string MountAt(Location location, FactKind kind, bool isTop)
    {
        var mount = location.Core.Mounts.Serving(location.Que);
        if (kind != FactKind.Map && (mount.Brain as LayeredBrain)?.LayerAt(Tx, mount.Inner(location.Que)) is { } layer)
        {
            return Note(layer, "");
        }

        return isTop || mount.At.Count == location.Que.Count ? Note(mount.Brain, mount.ReadOnly ? ", read-only" : "") : "";
    }

    private static string Note(Brain brain, string more) =>
        Printable.Text($"  [{brain.Name}{(brain.Location is { } location ? $" {Short(location)}" : "")}{more}]");

    private static string Short(string location) => Path.IsPathFullyQualified(location) ? Path.GetFileName(location) : location;

    private IEnumerable<string> Lines(
        Location location, Node node, string name, string lead, string indent, DateTime inherited, int depth, Fact? known)
    {
        var children = node.Kind == FactKind.Scalar ? [] : depth > 0 ? location.List(node, known) : location.List(limit: 1);
        string mount = MountAt(location, node.Kind, isTop: lead.Length == 0);
        string deadline = node.Deadline < inherited ? $"  (expires {Brief.Until(node.Deadline)})" : "";
        int room = Math.Max(LeastRoom, width - lead.Length - name.Length - mount.Length - deadline.Length - " = …".Length);
        string value = (node.Kind, children.Count, depth) switch
        {
            (FactKind.Scalar, _, _) => $" = {Brief.Of(node.Scalar, room)}",
            (FactKind.Map, 0, _) => " = @{}",
            (FactKind.Map, _, 0) => " = @{…}",
            (FactKind.List, 0, _) => " = @()",
            (FactKind.List, _, _) => $" ({Brief.Count(node.Length, "element")})",
            _ => "",
        };
        string label = node.Kind == FactKind.Scalar ? name : Paint(name, Container);
        yield return lead + label + value + Paint(mount, MountNote) + Paint(deadline, DeadlineNote);

        bool readsAhead = depth > Limits.Depth && children.Any(child => child.Node.Kind != FactKind.Scalar);
        using var ahead = location.ReadAhead(children.Select(child => child.Key), known).GetEnumerator();
        for (int i = 0; i < children.Count && depth > 0; i++)
        {
            var (key, child) = (children[i].Key, location.NodeOf(children[i]));
            var (branch, stem) = i < children.Count - 1 ? ("├── ", "│   ") : ("└── ", "    ");
            string shown = Brief.Key(key, width / 2);
            var fact = readsAhead && ahead.MoveNext() ? ahead.Current : null;
            var beneath = Lines(
                location.Child(key), child, shown, indent + branch, indent + stem, node.Deadline, depth - 1, fact);
            foreach (string line in beneath)
            {
                yield return line;
            }
        }
    }

    private string Paint(string text, string style) => coloured && text.Length > 0 ? $"\e[{style}m{text}\e[0m" : text;
}
