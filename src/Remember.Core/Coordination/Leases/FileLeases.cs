using Remember.Core.Files;

namespace Remember.Core.Coordination;

/// <summary>
/// The leases of a brain that has a file, kept in a small file beside it that exists only while one is held. Inside the
/// store they could not be renewed during a long transaction. Each token also has a marker file, which its process keeps locked
/// to show that it lives. If the marker has been deleted, the lease lasts to the end of its term.
/// </summary>
internal sealed class FileLeases(string file, TimeSpan timeout, TimeProvider time) : LeaseBook(time)
{
    private readonly LeaseFile _file = new();
    private readonly Dictionary<Guid, LockedMarkerFile> _ownMarkers = [];
    private bool _hasSwept;

    /// <summary>Where the file's path led at the latest look or edit.</summary>
    private string _store = "";

    public override void Release(ICaller caller, Guid token)
    {
        LockedMarkerFile? marker;
        lock (_file)
        {
            _ownMarkers.Remove(token, out marker);
        }

        // If the file cannot be changed, the abandoned marker frees the leases all the same.
        using (marker)
        {
            base.Release(caller, token);
            marker?.Remove();
        }
    }

    public override IWaitTicket NewTicket(ICaller caller, string name)
    {
        string store = PrivateFiles.RealPath(file);
        return new TicketInFile(TicketInFile.PathFor(PathFor(store)), store, name.Aggregate(1L, (sum, c) => (sum * 131) + c));
    }

    protected override bool HasDied(Guid token) =>
        !_ownMarkers.ContainsKey(token) && LockedMarkerFile.IsAbandoned(MarkerOf(token));

    /// <summary>Takes no lock, so that waiters are not in the way of the holder, and those who may not write can look.</summary>
    protected override T Look<T>(ICaller caller, Func<LeaseTable, T> read)
    {
        string store = PrivateFiles.RealPath(file);
        try
        {
            lock (_file)
            {
                _store = store;
                return read(_file.Read(PathFor(store)));
            }
        }
        catch (Exception error) when (FileFaults.IsFileFault(error))
        {
            // Windows keeps readers out while the file is being replaced.
            return OperatingSystem.IsWindows() ? Edit(caller, read) : throw FileFaults.OnRead(PathFor(store), error);
        }
    }

    protected override T Edit<T>(ICaller caller, Func<LeaseTable, T> change)
    {
        string store = PrivateFiles.RealPath(file);
        using var replacement = new Replacement(caller, PathFor(store), timeout, model: store);
        lock (_file)
        {
            try
            {
                _store = store;
                var table = _file.Read(PathFor(store));
                T result = change(table);
                Save(table, replacement);
                return result;
            }
            catch (Exception error) when (FileFaults.IsFileFault(error))
            {
                throw FileFaults.OnWrite(PathFor(store), error);
            }
        }
    }

    private static string PathFor(string store) => $"{store}-leases";

    private string MarkerOf(Guid token) => PrivateFiles.Beside(_store, $"holder-{token:N}");

    private void Save(LeaseTable table, Replacement replacement)
    {
        var added = table.Added is null ? null : table.Terms[table.Added].Holder;
        LockedMarkerFile? posted = null;
        try
        {
            // The marker is locked before its lease can be seen.
            if (added is not null && !_ownMarkers.ContainsKey(added.Token))
            {
                _ownMarkers[added.Token] = posted = new LockedMarkerFile(MarkerOf(added.Token), _store);
            }

            _file.Save(PathFor(_store), table, replacement);
        }
        catch
        {
            _file.Forget();
            if (posted is not null)
            {
                _ownMarkers.Remove(added!.Token);
                posted.Remove();
            }

            throw;
        }

        RemoveUnusedMarkers(table);
    }

    private void RemoveUnusedMarkers(LeaseTable table)
    {
        List<string> suspects = [.. table.Dropped.Select(MarkerOf)];
        if (!_hasSwept)
        {
            // A crash may have left some. A folder can be large, so it is searched only once.
            string start = PrivateFiles.Beside(_store, "holder-");
            var everything = new EnumerationOptions { AttributesToSkip = FileAttributes.Directory };
            suspects.AddRange(Directory.EnumerateFiles(Path.GetDirectoryName(_store)!, "*.remember-holder-*", everything)
                .Where(path => path.Length == start.Length + 32 && path.StartsWith(start, StringComparison.Ordinal)));
            _hasSwept = true;
        }

        if (suspects.Count > 0)
        {
            // A marker stays while its token has any lease, since only the marker can show that the holder has died.
            suspects.Except(table.Tokens.Select(MarkerOf)).ToList().ForEach(PrivateFiles.TryDelete);
        }
    }
}
