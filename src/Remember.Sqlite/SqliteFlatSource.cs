using Microsoft.Data.Sqlite;
using Remember.Core.Files;
using SQLitePCL;
using FlatRow = System.Collections.Generic.KeyValuePair<string, string?>;

namespace Remember.Sqlite;

/// <summary>One owner's rows in a table that some other program made. Neither its schema nor its settings are changed.</summary>
internal sealed class SqliteFlatSource : IFlatSource
{
    private readonly string _table;
    private readonly string _key;
    private readonly string _value;
    private readonly string? _ownerColumn;
    private readonly object? _owner;

    public SqliteFlatSource(BrainOptions options)
    {
        string Needed(string name) => options.Text(name)
            ?? throw Errors.InvalidOption($"The Flat brain needs the option {name} for a SQLite file.");

        Location = options.File("Flat");
        _table = Needed("Table");
        _key = Needed("KeyColumn");
        _value = Needed("ValueColumn");
        _ownerColumn = options.Text("OwnerColumn");
        _owner = (_ownerColumn, options["Owner"]) switch
        {
            (null, null) => null,
            (null, _) or (_, null) =>
                throw Errors.InvalidOption("The options OwnerColumn and Owner go together. Give both, or neither."),
            (_, int or long or short) => Convert.ToInt64(options["Owner"], null),
            _ => options.Text("Owner"),
        };
    }

    public string Location { get; }

    public string LockName => PrivateFiles.RealPath(Location);

    private string Table => Quote(_table);

    /// <summary>The condition for this owner's rows, where $1 is the owner.</summary>
    private string Owned => _ownerColumn is null ? "1" : $"{Quote(_ownerColumn)} = $1";

    public IFlatAccess Open(ICaller caller, bool forWriting, TimeSpan timeout)
    {
        if (!File.Exists(Location))
        {
            throw Errors.StoreUnavailable(
                Location, "there is no such file. The Flat brain needs a table that already exists.");
        }

        var connector = new SqliteConnector(caller, Location, timeout);
        var link = forWriting ? connector.ToWrite() : connector.ToRead();
        using var opened = new Tentative(link.Dispose);
        link.FlushEachCommit();
        link.Execute(forWriting ? "BEGIN IMMEDIATE" : "BEGIN");
        CheckNames(link);
        return opened.Keep(new Access(this, link));
    }

    private static string Quote(string name) => $"\"{name.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    /// <summary>SQLite would take a quoted name that is not a column for a piece of text.</summary>
    private void CheckNames(SqliteLink link)
    {
        var columns = link.Query("SELECT name FROM pragma_table_info($1)", row => row.GetString(0), _table);
        if (columns.Count == 0 || _table.Contains('\0', StringComparison.Ordinal))
        {
            throw Errors.InvalidOption($"{Location} has no table {Quoting.Key(_table)}. Check the option Table.");
        }

        string[] named = _ownerColumn is null ? [_key, _value] : [_key, _value, _ownerColumn];
        if (named.Except(columns, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } unknown)
        {
            throw Errors.InvalidOption(
                $"The table {_table} has no column {Quoting.Key(unknown)}. It has {string.Join(", ", columns)}.");
        }
    }

    private sealed class Access(SqliteFlatSource source, SqliteLink link) : IFlatAccess
    {
        private readonly string _key = Quote(source._key);
        private readonly string _value = Quote(source._value);

        public IReadOnlyList<FlatRow> ReadAll() => link.Query(
            $"SELECT {_key}, {_value} FROM {source.Table} WHERE {source.Owned} AND {_key} IS NOT NULL",
            row => new FlatRow(row.GetString(0), row.IsDBNull(1) ? null : row.GetString(1)),
            source._owner);

        public void Stage(IReadOnlyList<FlatRow> changes)
        {
            string row = $"CAST({_key} AS TEXT) = $2 COLLATE BINARY AND {source.Owned}";

            // ABORT overrides a table's ON CONFLICT REPLACE, which could delete another owner's row.
            string update = $"UPDATE OR ABORT {source.Table} SET {_value} = $3 WHERE {row}";
            string delete = $"DELETE FROM {source.Table} WHERE {row}";
            string insert = source._ownerColumn is { } owner
                ? $"INSERT OR ABORT INTO {source.Table} ({_value}, {_key}, {Quote(owner)}) VALUES ($3, $2, $1)"
                : $"INSERT OR ABORT INTO {source.Table} ({_value}, {_key}) VALUES ($3, $2)";

            var existing = ReadAll().Select(pair => pair.Key).ToHashSet();
            foreach (var (name, text) in changes)
            {
                Run(text is null ? delete : existing.Contains(name) ? update : insert, name, text);
            }

            // A numeric column turns 007 into 7, and half a surrogate pair cannot be UTF-8.
            var written = changes.Where(change => change.Value is not null);
            if (written.Except(ReadAll()).FirstOrDefault() is { Key: { } altered })
            {
                throw Errors.NotSupported(
                    "Flat",
                    $"keep {Quoting.Key(altered)} in the table {source._table} without altering it",
                    "Check the columns' types.");
            }
        }

        public void Commit() => link.Commit();

        public void Dispose() => link.Dispose();

        /// <summary>A trigger may need a function that only the table's own program has. That is no damage.</summary>
        private void Run(string sql, string name, string? text)
        {
            try
            {
                link.Execute(sql, source._owner, name, text);
            }
            catch (MemoryException error)
                when (error.InnerException is SqliteException { SqliteErrorCode: raw.SQLITE_ERROR } cause)
            {
                throw Errors.BrainFailed("Flat", $"writing to the table {source._table}", cause);
            }
        }
    }
}
