using System.Management.Automation.Language;

namespace RememberModule.Blocks;

/// <summary>
/// Runs a -When block. A missing property is null, which is less than any date and unequal to any text, so a block would choose
/// every value that lacks one. Unless it is forced, such a choice is refused.
/// </summary>
/// <param name="pretends">Whether the commands in the block get -WhatIf.</param>
internal sealed class RemovalCondition(ScriptBlock block, bool force, bool pretends = false) : IDisposable
{
    private readonly List<PropertyRead> _reads = force ? [] : PropertyRead.In(block, place: 1);
    private readonly WatchedBlock _watched = new(block);

    /// <summary>The value is in <c>$_</c>, and the key and the value are the arguments.</summary>
    /// <param name="que">The map or list that has the key or, without a key, the value's own que.</param>
    public bool Test(Que que, object? key, Fact fact)
    {
        var at = key is null ? que : que.Append($"{key}");
        object? value = ScriptValue.From(fact, at);
        List<PSVariable> variables = pretends ? [new("_", value), new("WhatIfPreference", true)] : [new("_", value)];
        if (!WatchedBlock.IsTrue(_watched.Run(variables, [key, value])))
        {
            return false;
        }

        foreach (var read in _reads)
        {
            if (read.MissingIn(value, out object? found) is { } missing && !TestsFor(missing))
            {
                throw BlockErrors.LacksProperty(at, missing);
            }

            if (found is string text and not "0" && ScalarText.Truth(text) == false && read.AsksIfTrue)
            {
                throw BlockErrors.FalseAsText(at, read.Path);
            }
        }

        return true;
    }

    public void Dispose() => _watched.Dispose();

    /// <summary>
    /// A name in quotes that is no index is a test too, as in <c>$_.ContainsKey('seen')</c>. But <c>-not $_.Value.active</c>
    /// takes the value for an entry.
    /// </summary>
    private bool TestsFor(Que path) =>
        _reads.Exists(read => read.AsksIfThere && read.Path.StartsWith(path, StringComparer.OrdinalIgnoreCase)
            && (read.Path.Count == path.Count || !path.Last.Equals("Value", StringComparison.OrdinalIgnoreCase)))
        || block.Ast.All<StringConstantExpressionAst>().Any(name =>
            name.Value.Equals(path.Last, StringComparison.OrdinalIgnoreCase)
            && name.StringConstantType != StringConstantType.BareWord
            && !_reads.Exists(read => name.Outwards().Contains(read.Use)));
}
