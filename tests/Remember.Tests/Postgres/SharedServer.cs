namespace Remember.Tests.Postgres;

/// <summary>The one server of all the tests that leave it running. It starts when the first of them asks for it.</summary>
[CollectionDefinition(nameof(SharedServer))]
public sealed class SharedServer : ICollectionFixture<SharedServer>, IDisposable
{
    // The standby never comes, so a session can make its commit hang by asking to wait for it.
    private readonly Lazy<PostgresServer> _server =
        new(() => new PostgresServer("fsync = off", "synchronous_standby_names = 'absent'", "synchronous_commit = local"));

    public PostgresServer Server => _server.Value;

    public void Dispose()
    {
        if (_server.IsValueCreated)
        {
            _server.Value.Dispose();
        }
    }
}
