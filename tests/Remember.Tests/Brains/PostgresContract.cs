using Remember.Core.Brains.Sql;
using Remember.Postgres;
using Remember.Tests.Contract;
using Remember.Tests.Postgres;

namespace Remember.Tests.Brains;

[NeedsPostgres]
[Collection(nameof(SharedServer))]
public class PostgresContract(SharedServer shared) : TypedBrainContract
{
    private string _namespace = "";

    private protected virtual int RecordLimit => RecordText.UsualLimit;

    private protected override Brain Create(BrainOptions options)
    {
        _namespace = Guid.NewGuid().ToString();
        options["ConnectionString"] = shared.Server.PatientConnectionString;
        options["Namespace"] = _namespace;
        return new PostgresBrain(options) { RecordLimit = RecordLimit };
    }

    /// <summary>The server's clock cannot be put forward, so the deadlines of the latest store are put back.</summary>
    private protected override void LetPass(TimeSpan span) =>
        PostgresTest.Sql(shared.Server, PostgresSchema.NameOf(_namespace), $"UPDATE fact SET expires = expires - {span.Ticks}");

    public sealed class WithoutRecords(SharedServer shared) : PostgresContract(shared)
    {
        private protected override int RecordLimit => 0;
    }

    public sealed class WithTinyRecords(SharedServer shared) : PostgresContract(shared)
    {
        private protected override int RecordLimit => TinyRecordLimit;
    }
}
