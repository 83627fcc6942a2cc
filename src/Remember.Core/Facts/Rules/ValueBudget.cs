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
    public void Count(Fact fact)
    {
        CountNode((fact as Scalar)?.Size ?? 0);
        if (fact is FactList list)
        {
            foreach (var element in list.Elements)
            {
                Count(element);
            }
        }
        else if (fact is FactMap { Children: var children })
        {
            for (int i = 0; i < children.Count; i++)
            {
                CountKey(children[i].Key);
                Count(children[i].Value);
            }
        }
    }
}
