namespace Remember.Core.Brains;

/// <summary>Spares a caller from reading again what cannot have changed. It holds no writer off.</summary>
internal interface IChangeDetector : IDisposable
{
    /// <summary>Whether anything may have been committed since this was made.</summary>
    bool HasChanged();
}
