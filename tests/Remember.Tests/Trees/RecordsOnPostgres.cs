using Remember.Postgres;
using Remember.Tests.Postgres;

namespace Remember.Tests.Trees;

[NeedsPostgres]
[Collection(nameof(SharedServer))]
public sealed class RecordsOnPostgres(SharedServer shared) : RecordContract
{
    private readonly string _prefix = $"t{Guid.NewGuid():N}";

    private protected override Brain Create(string name, BrainOptions options, int recordLimit)
    {
        (options["ConnectionString"], options["Namespace"]) = (shared.Server.ConnectionString, _prefix + name);
        return new PostgresBrain(options) { RecordLimit = recordLimit };
    }

    private protected override object? Execute(string name, string sql) =>
        PostgresTest.Sql(shared.Server, PostgresSchema.NameOf(_prefix + name), sql);

    private protected override string View(string name) => (string)Execute(
        name, "SELECT string_agg(concat_ws(' ', que, type, quote_nullable(value), expires), chr(10) ORDER BY que) FROM memory")!;
}
