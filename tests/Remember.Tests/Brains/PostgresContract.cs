using Remember.Postgres;
using Remember.Tests.Contract;
using Remember.Tests.Postgres;

namespace Remember.Tests.Brains;

[NeedsPostgres]
[Collection(nameof(SharedServer))]
public sealed class PostgresContract(SharedServer shared) : TypedBrainContract
{
    private string _namespace = "";

    private protected override Brain Create(BrainOptions options)
    {
        _namespace = Guid.NewGuid().ToString();
        options["ConnectionString"] = shared.Server.ConnectionString;
        options["Namespace"] = _namespace;
        return new PostgresBrain(options);
    }

    /// <summary>The server's clock cannot be put forward, so the deadlines of the latest store are put back.</summary>
    private protected override void LetPass(TimeSpan span) =>
        PostgresTest.Sql(shared.Server, PostgresSchema.NameOf(_namespace), $"UPDATE fact SET expires = expires - {span.Ticks}");
}
