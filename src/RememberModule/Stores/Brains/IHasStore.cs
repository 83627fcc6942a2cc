namespace RememberModule.Stores;

/// <summary>An open store, which a script may give wherever a brain or a layer is asked for.</summary>
internal interface IHasStore
{
    Store Store { get; }
}
