namespace Remember.Tests.Trees;

/// <summary>A large map or list keeps up what it knows of itself as it changes, without a walk.</summary>
public sealed class ChangedFactTests
{
    [Fact]
    public void Nodes_and_size_stay_exact_through_changes()
    {
        var random = new Random(1);
        var (map, list) = (FactMap.Empty(), new FactList());
        for (int i = 0; i < 2000; i++)
        {
            string key = (random.Next(2) == 0 ? "key" : "KEY") + random.Next(100);
            string index = Que.KeyOf(random.Next(list.Count));
            Fact value = random.Next(2) == 0 ? Scalar.Of(new string('x', random.Next(9))) : Map(("bytes", new byte[i % 5]));
            (map, list) = random.Next(4) switch
            {
                0 => (map.Without([key, key, "missing"]), list.Without([index, index])),
                1 when list.Count > 0 => (map.With(key, value), list.With(index, value)),
                _ => (map.With(key, value), list.Append([value])),
            };

            Assert.Equal(Counted(map), (map.Summary.Nodes, map.Summary.Size));
            Assert.Equal(Counted(list), (list.Summary.Nodes, list.Summary.Size));
        }
    }

    [Fact]
    public void Keys_keep_their_order_and_their_neighbours_through_changes()
    {
        var random = new Random(2);
        var (map, keys) = (FactMap.Empty(), new List<string> { "first" });
        map = map.With(keys[0], Scalar.Null);
        for (int i = 0; i < 2000; i++)
        {
            int place = random.Next(keys.Count);
            string old = keys[place].ToUpperInvariant();
            switch (random.Next(keys.Count is 1 ? 2 : 0, keys.Count < 60 ? 6 : 4))
            {
                case 0 or 1:
                    keys.RemoveAt(place);
                    map = map.Without([old]);
                    break;
                case 2:
                    map = map.With(old, F(i)).Renamed(old, keys[place] = random.Next(2) == 0 ? old : $"renamed{i}");
                    break;
                default:
                    keys.Add($"key{i}");
                    map = map.With(keys[^1], F(i));
                    break;
            }

            place = random.Next(keys.Count);
            Assert.Equal(keys[..(place + 1)], map.BackFrom(keys[place].ToLowerInvariant()).Select(pair => pair.Key).Reverse());
            Assert.Equal(keys, map.Children.Select(pair => pair.Key));
            Assert.Equal(Counted(map), (map.Summary.Nodes, map.Summary.Size));
        }
    }

    private static (long Nodes, long Size) Counted(Fact fact) => fact.Unordered
        .Select(pair => (Key: fact is FactMap ? pair.Key.Length : 0, Inner: Counted(pair.Value)))
        .Aggregate(
            (Nodes: 1L, Size: (long)((fact as Scalar)?.Size ?? 0)),
            (sum, child) => (sum.Nodes + child.Inner.Nodes, sum.Size + child.Key + child.Inner.Size));
}
