namespace RememberModule.Blocks;

/// <summary>
/// Runs a -When block, and catches one that treats <c>$_</c> as an entry. There <c>$_.Value</c> is null, and since null is less
/// than any date, the block would choose everything. It also catches one that judges a protected value by its encrypted text.
/// </summary>
internal sealed class RemovalCondition(ScriptBlock block, Que que, bool guarded) : IDisposable
{
    private readonly List<string> _unseen = guarded ? [.. MembersUsed(block)] : [];
    private readonly Strict _strict = new(block);
    private bool _hasChosen;
    private bool _hasSpared;

    public bool Test(object? key, Fact value)
    {
        _unseen.RemoveAll(member => Has(value, member));
        Que? used = null;
        bool isChosen = guarded && value.Summary.Has(Traits.Envelope)
            ? SealedValue.Test(value, key is null ? que : que.Append($"{key}"), block, fact => _strict.Test(key, fact), out used)
            : _strict.Test(key, value);
        if (isChosen && used is not null)
        {
            throw SecretErrors.BlockReachesIn(used, "-When");
        }

        _hasChosen |= isChosen;
        _hasSpared |= !isChosen;
        return isChosen;
    }

    /// <summary>Fails if the block has chosen something by a member of entries that none of the values had.</summary>
    public void RefuseSlip()
    {
        if (_hasChosen && _unseen.Find(member => member.ToUpperInvariant() is "VALUE" or "KEY") is { } member)
        {
            throw Errors.NotAnEntry(que, member);
        }
    }

    /// <summary>Any other member may rightly be missing from all the values, so that is no reason to refuse.</summary>
    public void WarnOfTypo()
    {
        if (_hasChosen && !_hasSpared && _unseen is [var member, ..])
        {
            Caller.Warn($"Everything in {que} was removed. The -When block uses $_.{member}, which none of those values had. "
                + $"If that was a slip, and the store keeps a history, run Undo-Memory {que}.");
        }
    }

    public void Dispose() => _strict.Dispose();

    private static IEnumerable<string> MembersUsed(ScriptBlock block) =>
        from member in TopicUse.Members(block.Ast)
        where !TopicUse.AsksOnlyIfThere(member.Use)
        where member.Name.ToUpperInvariant() is not ("COUNT" or "LENGTH" or "KEYS" or "VALUES" or "PSOBJECT" or "PSTYPENAMES")
        select member.Name;

    private static bool Has(Fact value, string member) => value switch
    {
        FactMap map => map.Children.Any(pair => pair.Key.Equals(member, StringComparison.OrdinalIgnoreCase)),
        FactList list => list.Elements.Any(element => Has(element, member)),
        _ => ScriptValue.From(value) is { } scalar && PSObject.AsPSObject(scalar).Properties[member] is not null,
    };
}
