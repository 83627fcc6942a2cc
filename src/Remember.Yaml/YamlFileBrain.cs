using System.Text;
using System.Text.RegularExpressions;
using Remember.Core.Brains;
using Remember.Core.Coordination;
using Remember.Core.Files;
using Remember.Core.Stores;
using Remember.Yaml.Documents;
using Remember.Yaml.Files;
using Remember.Yaml.Reading;
using Remember.Yaml.Writing;

namespace Remember.Yaml;

/// <summary>Keeps facts in a YAML or JSON file that people edit too.</summary>
internal sealed class YamlFileBrain : LeafBrain, ISaveable
{
    private readonly YamlFile _file;
    private readonly Encoding? _encoding;
    private readonly bool _autoSave;

    // Without AutoSave, the facts live here between one Save or Load and the next.
    private readonly WriterGate _unsavedGate = new();
    private Unsaved? _unsaved;

    public YamlFileBrain(BrainOptions options)
        : base("Yaml", options)
    {
        _encoding = Encodings.Named(options["Encoding"], "The option Encoding");
        _file = new YamlFile(options.File(Name), this, _encoding);
        _autoSave = options.Flag("AutoSave") ?? true;
    }

    public override string Location => _file.Path;

    public override string LockName => _autoSave ? _file.RealPath : base.LockName;

    public override ILeases Leases => field ??= new FileLeases(Location, Timeout, Time);

    public override void Verify(ICaller caller) => PrivateFiles.Exists(Location);

    public override bool IsBlank(ICaller caller) => _file.Read(caller).Root is null;

    public override Fact AsKept(Fact fact) => Nearest.Of(Refitting.Portable(fact, Que.Root), JsonOrYaml.IsNamedJson(Location));

    public override void Release() => _file.Forget();

    public override IReadSession BeginRead(ICaller caller) => new Reader(Facts(caller), Location);

    public override IWriteSession BeginWrite(ICaller caller, WriteScope scope)
    {
        if (_autoSave)
        {
            return new FileWriter(this, new FileUpdate(caller, _file));
        }

        // The first use reads the file, and must not fail with the gate held.
        CurrentUnsaved(caller);
        _unsavedGate.Enter(caller, this);
        return new UnsavedWriter(this, CurrentUnsaved(caller));
    }

    /// <summary>A file must not come to hold changes that may yet be undone.</summary>
    public void Save(Transaction tx, string? path) => tx.WhenEnded(() =>
    {
        if (Other(path) is { } other)
        {
            using var update = new FileUpdate(tx.Caller, other);
            update.Overwrite(Facts(tx.Caller), template: _autoSave ? _file.Read(tx.Caller) : CurrentUnsaved(tx.Caller).Source);
        }
        else if (!_autoSave)
        {
            RequireWritable();
            SaveOwn(tx);
        }
    });

    public void Load(Transaction tx, string? path)
    {
        var other = Other(path);
        if (other is not null)
        {
            RequireWritable();
            if (!PrivateFiles.Exists(other.Path))
            {
                throw Errors.StoreUnavailable(other.Path, "there is no such file.");
            }

            new Store(this).Remember(tx, Que.Root, other.Read(tx.Caller).Facts, force: true);
        }
        else if (!_autoSave)
        {
            var loaded = new Unsaved(_file.Read(tx.Caller, trustStamp: false));
            Interlocked.CompareExchange(ref _unsaved, loaded, null);
            Change(tx, writer => writer.Adopt(loaded));
        }
    }

    private Unsaved CurrentUnsaved(ICaller caller) =>
        LazyInitializer.EnsureInitialized(ref _unsaved, () => new Unsaved(_file.Read(caller)));

    private Fact Facts(ICaller caller) => _autoSave ? _file.Read(caller).Facts : CurrentUnsaved(caller).Facts;

    private void SaveOwn(Transaction tx) => Change(tx, writer =>
    {
        using var update = new FileUpdate(tx.Caller, _file);
        var (loaded, facts) = CurrentUnsaved(tx.Caller);
        bool gone = update.Source.Bytes is null;
        var combined = gone ? facts : Reconciler.Combine(loaded.Facts, facts, update.Source.Facts, Location);
        update.Overwrite(combined, template: loaded);
        writer.Adopt(new Unsaved(update.Source));
    });

    private void Change(Transaction tx, Action<UnsavedWriter> change) =>
        tx.Run(() => change((UnsavedWriter)tx.Join(this, WriteScope.OneQue)));

    private void RequireWritable() => MountWriter.RequireWritable(Mounts.Serving(Que.Root), Que.Root);

    /// <summary>The file at a path, unless it is the brain's own.</summary>
    private YamlFile? Other(string? path)
    {
        var file = path is null ? null : new YamlFile(Path.GetFullPath(path), this, _encoding);
        return file is null || file.RealPath == _file.RealPath ? null : file;
    }

    /// <summary>Facts, and the file as it was when they parted from it.</summary>
    private sealed record Unsaved(Document Source, Fact Facts)
    {
        public Unsaved(Document source)
            : this(source, source.Facts)
        {
        }
    }

    /// <summary>Refuses to call a key missing if the file has it as <c>key:value</c>, which to YAML is text.</summary>
    private sealed class Reader(Fact root, string file) : TreeReader(root, DateTime.MinValue), IReadSession
    {
        Fact? IReadSession.Read(Que que) => Read(que) ?? (Probe(que) is var (depth, node)
            && node.Scalar is { Value: string text } scalar && Markup.Of(scalar)?.Style == Style.Plain
            && Regex.IsMatch(text, $@"(^|\s){Regex.Escape(que[depth])}\s*[:=]", RegexOptions.IgnoreCase)
            ? throw Misfit.WithoutKeys(depth == 0 ? file : $"{que.Take(depth)} in {file}").Error
            : null);
    }

    /// <summary>Takes each fact in the form that the file will give back, so that saving changes nothing for a reader.</summary>
    private abstract class Writer(Fact root, LeafBrain brain, bool json) : TreeWriter(root, brain)
    {
        public override void Put(Que que, Fact fact, Fact? old = null)
        {
            foreach (string key in que)
            {
                Nearest.Text(key);
            }

            base.Put(que, Nearest.Of(fact, json, Root.At(que)));
        }

        public override void Rename(Que map, string from, string to) => base.Rename(map, from, Nearest.Text(to));

        public override void Append(Que list, IReadOnlyList<Fact> elements) =>
            base.Append(list, [.. elements.Select(element => Nearest.Of(element, json))]);
    }

    private sealed class FileWriter(YamlFileBrain brain, FileUpdate update)
        : Writer(update.Source.Facts, brain, update.Source.Style.Json)
    {
        public override CommitOrder CommitOrder => CommitOrder.File;

        public override void Prepare() => update.Prepare(Root);

        public override void Commit() => update.Commit();

        protected override void End() => update.Dispose();
    }

    private sealed class UnsavedWriter(YamlFileBrain brain, Unsaved unsaved)
        : Writer(unsaved.Facts, brain, unsaved.Source.Style.Json)
    {
        private Document _source = unsaved.Source;

        public override CommitOrder CommitOrder => CommitOrder.InProcess;

        public void Adopt(Unsaved other) => (_source, Root) = other;

        public override Action Savepoint()
        {
            var saved = new Unsaved(_source, Root);
            return () => Adopt(saved);
        }

        public override void Commit() => Volatile.Write(ref brain._unsaved, new Unsaved(_source, Root));

        protected override void End() => brain._unsavedGate.Leave();
    }
}
