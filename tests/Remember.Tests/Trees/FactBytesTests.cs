using static Remember.Tests.Contract.TypedBrainContract;

namespace Remember.Tests.Trees;

public sealed class FactBytesTests
{
    [Fact]
    public void Every_type_survives_being_turned_into_bytes()
    {
        var fact = Map(("all", List(EveryType)), ("half \ud83d", List([.. Texts, null]).WithDeadline(DateTime.UnixEpoch)));
        var bytes = new MemoryStream();
        FactBytes.Write(new BinaryWriter(bytes), fact);
        bytes.Position = 0;
        var copy = FactBytes.Read(new BinaryReader(bytes));

        Assert.True(copy.SameAs(fact));
        Assert.Equal(DateTime.UnixEpoch, copy.Summary.NextDeadline);
    }
}
