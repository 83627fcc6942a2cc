namespace Remember.Core.Facts;

/// <summary>Holds one written value to the <see cref="Limits"/>, as it is built or by going through it.</summary>
/// <param name="que">Where the value is going, for messages.</param>
internal struct ValueBudget(Que que)
{
    private long _nodes;
    private long _size;

    /// <summary>Counts a map, list or scalar with that many characters or bytes.</summary>
    public void CountNode(int size)
    {
        if (++_nodes > Limits.ValueNodes || (_size += size) > Limits.ValueSize)
        {
            throw Limits.ValueTooLarge(que);
        }
    }

    public void CountKey(string key) =>
        _size += key.Length <= Limits.QueLength ? key.Length : throw Limits.QueTooLong(que.Append(key));

    /// <summary>Counts all in a fact. A part that it has in several places, as YAML's aliases make, counts each time.</summary>
    /// <param name="room">The characters that are left for the keys on any way through it.</param>
    public void Count(Fact fact, int room)
    {
        CountNode(room >= 0 ? (fact as Scalar)?.Size ?? 0 : throw Limits.QueTooLong(que));
        if (fact is FactList list)
        {
            room -= list.Count < 10 ? 1 : Que.KeyOf(list.Count - 1).Length;
            foreach (var element in list.Elements)
            {
                Count(element, room);
            }
        }
        else if (fact is FactMap { Children: var children })
        {
            for (int i = 0; i < children.Count; i++)
            {
                CountKey(children[i].Key);
                Count(children[i].Value, room - children[i].Key.Length);
            }
        }
    }
}
