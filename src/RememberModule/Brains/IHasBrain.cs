using Remember.Core.Brains;

namespace RememberModule.Brains;

/// <summary>An open store, which a script may give wherever a brain is asked for.</summary>
internal interface IHasBrain
{
    Brain Brain { get; }
}
