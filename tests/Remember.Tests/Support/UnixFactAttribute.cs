namespace Remember.Tests;

/// <summary>A test of links, modes or deleting an open file, which is skipped on Windows.</summary>
public sealed class UnixFactAttribute : FactAttribute
{
    public UnixFactAttribute() => Skip = OperatingSystem.IsWindows() ? "It needs a Unix file system." : null;
}
