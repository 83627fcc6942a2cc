using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace Remember.Tests.Postgres;

/// <summary>Passes loopback connections on to a server, until it is told to fall silent and drop all that it is sent.</summary>
internal sealed class SilentProxy : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentBag<TcpClient> _ends = [];
    private volatile bool _isSilent;

    public SilentProxy(PostgresServer server)
    {
        _listener.Start();
        ConnectionString = $"{server.ConnectionString};Port={((IPEndPoint)_listener.LocalEndpoint).Port}";
        _ = Task.Run(() => AcceptAsync(server.Port));
    }

    public string ConnectionString { get; }

    public void FallSilent() => _isSilent = true;

    public void Dispose()
    {
        _listener.Dispose();
        _ends.ToList().ForEach(end => end.Dispose());
    }

    private async Task AcceptAsync(int port)
    {
        while (true)
        {
            TcpClient client = await _listener.AcceptTcpClientAsync(), server = new("127.0.0.1", port);
            _ends.Add(client);
            _ends.Add(server);
            _ = PassAsync(client.GetStream(), server.GetStream());
            _ = PassAsync(server.GetStream(), client.GetStream());
        }
    }

    private async Task PassAsync(Stream from, Stream to)
    {
        byte[] buffer = new byte[8192];
        while (await from.ReadAsync(buffer) is > 0 and var count)
        {
            await to.WriteAsync(buffer.AsMemory(0, _isSilent ? 0 : count));
        }
    }
}
