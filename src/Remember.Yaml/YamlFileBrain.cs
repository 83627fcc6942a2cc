using Remember.Core;
using Remember.Core.Brains;
using Remember.Core.Coordination;
using Remember.Core.Facts;
using Remember.Core.Stores;
using Remember.Yaml.Files;
using Remember.Yaml.Reading;
using Remember.Yaml.Writing;

namespace Remember.Yaml;

/// <summary>Keeps facts in a YAML file that people edit too.</summary>
internal sealed class YamlFileBrain : LeafBrain, ISaveable
{
    private readonly YamlFile _file;
    private readonly bool _autoSave;

    // Without AutoSave, the facts live here between one Save or Load and the next.
    private readonly WriterGate _draftGate = new();
    private Draft? _draft;

    public YamlFileBrain(BrainOptions options)
        : base("Yaml", options)
    {
        _file = new YamlFile(options.File(Name), this);
        _autoSave = options.Flag("AutoSave") ?? true;
    }

    public override string Location => _file.Path;

    public override string LockName => _autoSave ? _file.RealPath : base.LockName;

    public override ILeases Leases => new FileLeases(this);

    private Draft CurrentDraft => LazyInitializer.EnsureInitialized(ref _draft, () => new Draft(_file.Read()));

    private Fact Facts => _autoSave ? _file.Read().Facts : CurrentDraft.Facts;

    public override void Verify() => _file.Exists();

    public override void Release() => _file.Forget();

    public override IReadSession BeginRead() => new TreeReader(Facts, DateTime.MinValue);

    public override IWriteSession BeginWrite(WriteScope scope)
    {
        if (_autoSave)
        {
            return new FileWriter(this, FileUpdate.Begin(_file));
        }

        // The first use reads the file, and must not fail with the gate held.
        _ = CurrentDraft;
        _draftGate.Enter(this);
        return new DraftWriter(this, CurrentDraft);
    }

    public void Save(string? path)
    {
        if (Transaction.Current is { } running)
        {
            // A file must not come to hold changes that may yet be undone.
            running.WhenEnded(() => Save(path));
        }
        else if (Other(path) is { } other)
        {
            using var update = FileUpdate.Begin(other);
            update.Overwrite(Facts, template: _autoSave ? _file.Read() : CurrentDraft.Source);
        }
        else if (!_autoSave)
        {
            RequireWritable();
            SaveDraft();
        }
    }

    public void Load(string? path)
    {
        var other = Other(path);
        if (other is not null)
        {
            RequireWritable();
            if (!other.Exists())
            {
                throw Errors.StoreUnavailable(other.Path, "there is no such file.");
            }

            var facts = other.Read().Facts;
            Change(session => session.Put(Que.Root, facts));
        }
        else if (!_autoSave)
        {
            var loaded = new Draft(_file.Read(trustStamp: false));
            Interlocked.CompareExchange(ref _draft, loaded, null);
            Change(session => ((DraftWriter)session).Adopt(loaded));
        }
    }

    private void SaveDraft() => Change(session =>
    {
        using var update = FileUpdate.Begin(_file);
        var (loaded, facts) = CurrentDraft;
        bool gone = update.Source.Bytes is null;
        var combined = gone ? facts : Reconciler.Combine(loaded.Facts, facts, update.Source.Facts, Location);
        update.Overwrite(combined, template: loaded);
        ((DraftWriter)session).Adopt(new Draft(update.Source));
    });

    private void Change(Action<IWriteSession> change) =>
        Transaction.Run(transaction => change(transaction.Join(this, WriteScope.OneQue)));

    private void RequireWritable() => MountWriter.RequireWritable(Mounts.Serving(Que.Root), Que.Root);

    /// <summary>The file at a path, unless it is the brain's own.</summary>
    private YamlFile? Other(string? path)
    {
        var file = path is null ? null : new YamlFile(Path.GetFullPath(path), this);
        return file is null || file.RealPath == _file.RealPath ? null : file;
    }

    /// <summary>Facts, and the file as it was when they parted from it.</summary>
    private sealed record Draft(Document Source, Fact Facts)
    {
        public Draft(Document source)
            : this(source, source.Facts)
        {
        }
    }

    /// <summary>Takes each fact in the form that the file will give back, so that saving changes nothing for a reader.</summary>
    private abstract class Writer(Fact root, LeafBrain brain, bool json) : TreeWriter(root, brain)
    {
        public override void Put(Que que, Fact fact)
        {
            foreach (string key in que)
            {
                Nearest.Text(key);
            }

            base.Put(que, Nearest.Of(fact, json, Root.At(que)));
        }

        public override void Append(Que list, IReadOnlyList<Fact> elements) =>
            base.Append(list, [.. elements.Select(element => Nearest.Of(element, json))]);
    }

    private sealed class FileWriter(YamlFileBrain brain, FileUpdate update)
        : Writer(update.Source.Facts, brain, update.Source.Habits.Json)
    {
        public override CommitOrder CommitOrder => CommitOrder.File;

        public override void Prepare() => update.Prepare(Root);

        public override void Commit() => update.Commit();

        protected override void End() => update.Dispose();
    }

    private sealed class DraftWriter(YamlFileBrain brain, Draft draft) : Writer(draft.Facts, brain, draft.Source.Habits.Json)
    {
        private Document _source = draft.Source;

        public override CommitOrder CommitOrder => CommitOrder.InProcess;

        public void Adopt(Draft other) => (_source, Root) = other;

        public override Action Savepoint()
        {
            var saved = new Draft(_source, Root);
            return () => Adopt(saved);
        }

        public override void Commit() => Volatile.Write(ref brain._draft, new Draft(_source, Root));

        protected override void End() => brain._draftGate.Leave();
    }
}
