namespace Remember.Core.Facts;

/// <summary>Any other object. A brain in the process keeps it as it is; every other brain gets its portable form.</summary>
/// <param name="toPortable">Gives plain facts that stand for it at a que, or refuses.</param>
internal sealed class LiveObject(object value, Func<Que, Fact> toPortable) : Scalar(value)
{
    public override Summary Summary => new(Traits.LiveObject, Deadline);

    public Fact ToPortable(Que que) => toPortable(que).WithDeadline(Deadline);
}
