using System.Text.Json;
using Remember.Sqlite;

namespace Remember.Tests.Trees;

public sealed class RecordsOnSqlite : RecordContract
{
    private readonly ScratchFolder _scratch = new();

    /// <summary>How much of a page stays empty depends on the size of a record, so several are tried.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(40)]
    [InlineData(132)]
    public void Records_take_at_most_one_and_a_half_times_the_space_of_JSON_also_after_a_change_to_each(int padding)
    {
        var seen = DateTime.Now;
        Dictionary<string, object> Fields(int n, string state) => Enumerable.Range(0, 20)
            .Select(i => ($"Field{i}", i % 3 == 0 ? n * i : i % 3 == 1 ? $"text {n}" : (object)(n / 8.0)))
            .Concat([("Name", $"host{n}"), ("State", state), ("Seen", seen), ("Tags", (string[])["web", "eu"])])
            .Append(("Note", new string('.', padding)))
            .ToDictionary();
        static Fact ToFact(Dictionary<string, object> fields) => new FactMap(
            [.. fields.Select(pair => new Pair(pair.Key, pair.Value is string[] tags ? List(tags) : F(pair.Value)))],
            caseSensitive: false,
            typeName: "");

        foreach (string state in (string[])["up", "restarting"])
        {
            var records = Enumerable.Range(10_000, 5000).Select(n => Fields(n, state)).ToList();
            var store = Open("space");

            store.Remember(Q("host"), Map([.. records.Select(fields => ((string)fields["Name"], (object?)ToFact(fields)))]));
            store.Close();

            double ratio = (double)new FileInfo(_scratch.File("space")).Length / JsonSerializer.Serialize(records).Length;
            Assert.InRange(ratio, 1, 1.5);
        }
    }

    public override void Dispose()
    {
        base.Dispose();
        _scratch.Dispose();
    }

    private protected override Brain Create(string name, BrainOptions options, int recordLimit)
    {
        (options[BrainOptions.Path], options["Durability"]) = (_scratch.File(name), "Normal");
        return new SqliteBrain(options) { RecordLimit = recordLimit };
    }

    private protected override object? Execute(string name, string sql) => Sql(_scratch.File(name), sql);

    private protected override string View(string name) => (string)Execute(
        name, "SELECT group_concat(concat_ws(' ', que, type, quote(value), expires), char(10) ORDER BY que) FROM memory")!;
}
