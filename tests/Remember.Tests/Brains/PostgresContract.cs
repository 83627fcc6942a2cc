using Remember.Postgres;
using Remember.Tests.Contract;
using Remember.Tests.Postgres;

namespace Remember.Tests.Brains;

[NeedsPostgres]
[Collection(nameof(SharedServer))]
public sealed class PostgresContract(SharedServer shared) : TypedBrainContract
{
    private protected override Brain Create(BrainOptions options)
    {
        options["ConnectionString"] = shared.Server.ConnectionString;
        options["Namespace"] = Guid.NewGuid().ToString();
        return new PostgresBrain(options);
    }

    private protected override void LetPass(TimeSpan span) => Thread.Sleep(span);
}
