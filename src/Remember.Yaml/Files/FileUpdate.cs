using Remember.Core.Coordination;
using Remember.Core.Files;
using Remember.Yaml.Documents;
using Remember.Yaml.Writing;

namespace Remember.Yaml.Files;

/// <summary>
/// One change to a file, from lock to rename. A person's editor does not take the lock, so the file is looked at again
/// before each step that counts, and what they saved meanwhile is taken in.
/// </summary>
internal sealed class FileUpdate : IDisposable
{
    private readonly ICaller _caller;
    private readonly YamlFile _file;
    private readonly string _target;
    private readonly Replacement _replacement;
    private Fact _wanted;
    private Revision? _staged;

    public FileUpdate(ICaller caller, YamlFile file)
    {
        // A link is followed once. Were it pointed elsewhere meanwhile, one file would be saved with the text of another.
        (_caller, _file, _target) = (caller, file, file.RealPath);
        _replacement = new Replacement(caller, _target, file.Brain.Timeout);
        using var locked = new Tentative(_replacement.Dispose);
        Source = locked.Keep(file.ReadTarget(caller, _target));
        _wanted = Source.Facts;
    }

    /// <summary>The file as it was last seen or saved.</summary>
    public Document Source { get; private set; }

    /// <summary>Does all but the rename, so that what can fail does so before another brain commits.</summary>
    public void Prepare(Fact wanted)
    {
        if (!ReferenceEquals(wanted, Source.Facts))
        {
            _wanted = wanted;
            Stage();
            KeepUp();
        }
    }

    public void Commit()
    {
        if (_staged is not null && _replacement.Swap(KeepUp) && _staged is { } saved)
        {
            Source = saved.Document;
            _file.Expect(Source);
            if (saved.Warning is { } warning)
            {
                _caller.Warn(warning);
            }
        }
    }

    /// <summary>Makes the file hold these facts. If there is none yet, it gets the comments and form of the template.</summary>
    public void Overwrite(Fact facts, Document template)
    {
        var start = Source.Bytes is null && template.Style.Json == Source.Style.Json ? template : Source;
        _wanted = Nearest.Of(facts, start.Style.Json);
        var revision = Revision.Of(_caller, start, _wanted);
        Stage(revision.Document == Source && Source.Bytes is not null ? null : revision);
        Commit();
    }

    public void Dispose() => _replacement.Dispose();

    private void Stage()
    {
        var revision = Revision.Of(_caller, Source, _wanted);
        Stage(revision.Document == Source ? null : revision);
    }

    private void Stage(Revision? revision)
    {
        _staged = revision;
        if (revision is not null)
        {
            _replacement.Write(revision.Document.Bytes);
            _replacement.Reserve();
        }
    }

    /// <summary>Stages the change again for as long as the file is edited, and tells whether any of it is left to save.</summary>
    private bool KeepUp()
    {
        var retries = new RetryTimer(_caller, _file.Brain.Timeout);
        for (int edits = 0; _staged is not null && CatchUp(); edits++)
        {
            if (edits > 0 && !retries.Pause())
            {
                throw Errors.StoreBusy(_file.Brain.ToString(), _file.Brain.Timeout);
            }

            Stage();
        }

        return _staged is not null;
    }

    /// <summary>Takes in an edit by hand, and tells whether there was one.</summary>
    private bool CatchUp()
    {
        var current = _replacement.Reserved is { } handle ? _file.Read(_caller, handle) : _file.ReadTarget(_caller, _target);
        if (current.Bytes.AsSpan().SequenceEqual(Source.Bytes))
        {
            return false;
        }

        _wanted = Reconciler.Combine(Source.Facts, _wanted, current.Facts, _file.Path);
        Source = current;
        return true;
    }
}
