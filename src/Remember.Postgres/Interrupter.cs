using System.Net.Sockets;
using Npgsql;

namespace Remember.Postgres;

/// <summary>
/// Until it is disposed, Ctrl+C cuts a connection that does not answer soon. Npgsql's own way is to ask the server to
/// cancel and to wait for the answer, which never comes from a silent one.
/// </summary>
internal sealed class Interrupter : IDisposable
{
    /// <summary>Lets a healthy server finish, so that the caller learns of a lock that it has just been given.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(250);

    private readonly NpgsqlConnection _connection;
    private readonly PostgresPool _pool;
    private readonly CancellationTokenRegistration _registration;
    private Timer? _timer;

    public Interrupter(NpgsqlConnection connection, PostgresPool pool, CancellationToken stopping)
    {
        (_connection, _pool) = (connection, pool);
        _registration = stopping.UnsafeRegister(static self => ((Interrupter)self!).StartTimer(), this);
    }

    public void Dispose()
    {
        _registration.Dispose();
        _timer?.Dispose();
    }

    private void StartTimer() => _timer = new Timer(_ => Cut(), null, Grace, Timeout.InfiniteTimeSpan);

    private void Cut()
    {
        try
        {
            int process = _connection.ProcessID;
            NpgsqlSocket.Of(_connection)?.Shutdown(SocketShutdown.Both);
            if (!_pool.IsBehindPooler)
            {
                Cancel(process);
            }
        }
        catch (Exception)
        {
            // The connection has just ended, or the server is away. One that left this thread would end the process.
        }
    }

    /// <summary>A server may not notice the cut while it waits for a lock, and would keep the locks that it has.</summary>
    private void Cancel(int process)
    {
        var apart = _pool.Apart(pooling: false);
        try
        {
            using var connection = apart.Open(CancellationToken.None);
            string cancel = FormattableString.Invariant($"SELECT pg_cancel_backend({process})");
            using var command = new NpgsqlCommand(cancel, connection);
            command.ExecuteNonQuery();
        }
        finally
        {
            apart.Release();
        }
    }
}
