using System.Collections.ObjectModel;
using System.Diagnostics.CodeAnalysis;

namespace RememberModule;

/// <summary>The que of a line: a list of keys to a script, and <c>host,web1</c> in a CSV file or a web page.</summary>
[SuppressMessage("Naming", "CA1710", Justification = "Que is the word that the manual uses.")]
public sealed class MemoryQue : ReadOnlyCollection<string>
{
    private readonly Que _que;

    internal MemoryQue(Que que)
        : base(que.ToArray()) => _que = que;

    /// <summary>As for an array. Without it, PowerShell would give the length of each key.</summary>
    public int Length => Count;

    public override string ToString() => Printable.Whole(_que);
}

/// <summary>A line of output, which gives its que and its store to the command that it is piped to.</summary>
public interface IMemoryLine
{
    MemoryQue Que { get; }

    MemoryStore Store { get; }
}
