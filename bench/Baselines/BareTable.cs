using System.Data.Common;
using System.Management.Automation;
using Microsoft.Data.Sqlite;
using Npgsql;

namespace Baselines;

/// <summary>The least that a database can do: a table of keys and values, and one prepared statement each way.</summary>
public sealed class BareTable : IDisposable
{
    private readonly DbConnection _connection;
    private readonly DbCommand _get;
    private readonly DbCommand _set;

    private BareTable(DbConnection connection, string setUp)
    {
        _connection = connection;
        connection.Open();
        using var create = connection.CreateCommand();
        create.CommandText = $"{setUp} CREATE TABLE bare (key text PRIMARY KEY, value text)";
        create.ExecuteNonQuery();
        _get = Prepare("SELECT value FROM bare WHERE key = @key", "key");
        _set = Prepare(
            "INSERT INTO bare VALUES (@key, @value) ON CONFLICT (key) DO UPDATE SET value = excluded.value", "key", "value");
    }

    public static BareTable OnSqlite(string path) =>
        new(new SqliteConnection($"Data Source={path};Pooling=False"), "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;");

    public static BareTable OnPostgres(string connectionString) => new(new NpgsqlConnection(connectionString), "");

    public void Dispose()
    {
        _get.Dispose();
        _set.Dispose();
        _connection.Dispose();
    }

    internal object? Read(string key)
    {
        _get.Parameters[0].Value = key;
        return _get.ExecuteScalar();
    }

    internal void Write(string key, string value)
    {
        (_set.Parameters[0].Value, _set.Parameters[1].Value) = (key, value);
        _set.ExecuteNonQuery();
    }

    private DbCommand Prepare(string sql, params string[] names)
    {
        var command = _connection.CreateCommand();
        command.CommandText = sql;
        foreach (string name in names)
        {
            var parameter = command.CreateParameter();
            (parameter.ParameterName, parameter.Value) = ($"@{name}", "");
            command.Parameters.Add(parameter);
        }

        command.Prepare();
        return command;
    }
}

/// <summary>A cmdlet around one prepared statement. Like ours with the current store, it is not told which table.</summary>
public abstract class BareCommand : PSCmdlet
{
    public static BareTable Table { get; set; } = null!;

    [Parameter(Mandatory = true, Position = 0)]
    public string Key { get; set; } = "";
}

[Cmdlet(VerbsCommon.Get, "Bare")]
public sealed class GetBareCommand : BareCommand
{
    protected override void ProcessRecord() => WriteObject(Table.Read(Key));
}

[Cmdlet(VerbsCommon.Set, "Bare")]
public sealed class SetBareCommand : BareCommand
{
    [Parameter(Mandatory = true, Position = 1)]
    public string Value { get; set; } = "";

    protected override void ProcessRecord() => Table.Write(Key, Value);
}
