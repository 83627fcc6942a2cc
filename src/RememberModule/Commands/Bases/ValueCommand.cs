namespace RememberModule.Commands;

/// <summary>A command that takes a value, or all that is piped to it, and works on that in one step at the end.</summary>
public abstract class ValueCommand : QueCommand
{
    private readonly List<Fact> _facts = [];
    private FactBuilder? _builder;
    private Que? _que;

    [Parameter(Mandatory = true, Position = 1, ValueFromPipeline = true)]
    [AllowNull, AllowEmptyString, AllowEmptyCollection]
    public virtual object? Value { get; set; }

    /// <summary>The values so far. Each is copied as it arrives, since a script may reuse one object for all.</summary>
    private protected IReadOnlyList<Fact> Facts => _facts;

    private protected virtual bool IsSecret => false;

    /// <summary>Once a value is refused nothing will be done, so whatever pipes them must not run on.</summary>
    private protected override bool WantsNoMoreInput => _builder is not null && _que is null;

    private protected override void Begin()
    {
        if (MyInvocation.ExpectingInput && MyInvocation.BoundParameters.ContainsKey(nameof(Value)))
        {
            throw Errors.TwoValues();
        }

        _que = Ques.OfCommand(Que);
    }

    protected sealed override void EndProcessing() => Guard(() =>
    {
        if (_que is not null)
        {
            Process(ChosenStore, _que);
        }
    });

    private protected sealed override void Process()
    {
        // If one value is refused, the que is not put back, and none is used.
        if (_que is { } que)
        {
            _que = null;
            _builder ??= new FactBuilder(que);
            _facts.Add(Protection.Hiding(IsSecret, que, () => _builder.Build(Value)));
            _que = que;
        }
    }
}
