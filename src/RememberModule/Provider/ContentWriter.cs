using System.Collections;
using System.Management.Automation.Provider;

namespace RememberModule.Provider;

/// <summary>Collects values and stores them in one step when closed, as Set-Memory and Add-Memory do with a pipeline.</summary>
/// <param name="command">Set-Content or Add-Content, or null for an assignment.</param>
/// <param name="guard">Runs a step and reports its failure.</param>
internal sealed class ContentWriter(Location location, bool force, PSCmdlet? command, Action<Action> guard) : IContentWriter
{
    private readonly FactBuilder _builder = new(location.Que);
    private List<Fact>? _facts = [];
    private bool _appends;

    public IList Write(IList content)
    {
        // If one value is refused, the list is not put back, and none is stored.
        if (_facts is { } facts)
        {
            _facts = null;
            guard(() =>
            {
                facts.AddRange(ValuesIn(content).Select(_builder.Build));
                _facts = facts;
            });
        }

        return _facts is null || content is not object?[] values ? Array.Empty<object>() : values;
    }

    /// <summary>Add-Content is Set-Content with a seek to the end.</summary>
    public void Seek(long offset, SeekOrigin origin) => _appends = origin == SeekOrigin.End;

    public void Close()
    {
        if (_facts is { } facts && command?.WasAbandoned() != true)
        {
            _facts = null;
            guard(_appends
                ? () => location.Core.Append(Tx, location.Que, facts, force)
                : () => location.Core.Remember(Tx, location.Que, FactBuilder.Gather(facts), force));
        }
    }

    public void Dispose() => _facts = null;

    /// <summary>The commands turn $null into no values, and an assignment passes bytes, or a typed list, as they are.</summary>
    private object?[] ValuesIn(IList content)
    {
        if (content.GetType() != typeof(object[]))
        {
            return [content];
        }

        return content.Count == 0 && WasGivenNull() ? [null] : (object?[])content;
    }

    private bool WasGivenNull() =>
        command is not null && command.MyInvocation.BoundParameters.TryGetValue("Value", out object? given) && given is null;
}
