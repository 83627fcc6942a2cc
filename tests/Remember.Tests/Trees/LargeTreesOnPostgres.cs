using Remember.Postgres;
using Remember.Tests.Postgres;

namespace Remember.Tests.Trees;

[NeedsPostgres]
[Collection(nameof(SharedServer))]
public sealed class LargeTreesOnPostgres(SharedServer shared) : LargeTreeTests
{
    private protected override Brain Create() =>
        new PostgresBrain(
            Options(null, ("ConnectionString", shared.Server.ConnectionString), ("Namespace", $"{Guid.NewGuid()}")));
}
