using System.Collections;
using System.Management.Automation.Provider;

namespace RememberModule.Provider;

/// <summary>Gives a value as one piece, so that <c>$Memory:name</c> is a list even if that has one element or none.</summary>
internal sealed class ContentReader(object? value) : IContentReader
{
    private bool _done;

    public IList Read(long readCount)
    {
        object?[] rest = _done ? [] : [value];
        _done = true;
        return rest;
    }

    public void Seek(long offset, SeekOrigin origin) => _done = origin != SeekOrigin.Begin || offset > 0;

    public void Close() => _done = true;

    public void Dispose() => Close();
}
