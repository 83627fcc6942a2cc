namespace Remember.Core.History;

/// <summary>Turns a record into the bytes that a database keeps, and back. This is part of the storage format.</summary>
internal static class RecordBytes
{
    private const byte Version = 1;

    /// <summary>The record's id, start and time have columns of their own.</summary>
    public static byte[] Write(HistoryRecord record)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(Version);
        writer.Write(record.GlobalChangeId);
        writer.Text(record.Author.User).Text(record.Author.Machine).Number(record.Author.Process);
        writer.Optional(record.Author.Script, static (to, script) => to.Text(script.Path).Number(script.Line));
        writer.Optional(record.Reversal, static (to, undo) =>
            to.Keys(undo.Que).Number(undo.FromRecord).Number(undo.LocalChangeId));
        writer.Optional(record.Run, static (to, run) => to.Number(run.Duration.Ticks).Text(run.Error));
        writer.Keys(record.Shared).Number(record.Edits.Count);
        foreach (var edit in record.Edits)
        {
            writer.Number((long)edit.Kind).Keys(edit.Que.Skip(record.Shared.Count));
            writer.Optional(edit.Before, FactBytes.Write);
            writer.Optional(edit.Detached, static (to, tree) => to.Text(tree.Name).Number(tree.Size));
            writer.Optional(edit.After, FactBytes.Write);
            writer.Optional((object?)edit.AfterChecksum, static (to, checksum) => to.Write((ulong)checksum));
            writer.Number(edit.MadeParents).Text(edit.PreviousKey).Text(edit.RenamedTo);
            writer.Optional((object?)edit.ListLength, static (to, length) => to.Number((int)length));
            writer.Write(edit.LostExpiring);
        }

        if (record.Edits is [{ RowId: > 0 and long rowId }])
        {
            writer.Number(rowId);
        }

        return bytes.ToArray();
    }

    /// <exception cref="FormatException">The bytes are not a record.</exception>
    /// <exception cref="IOException">They end too soon.</exception>
    public static HistoryRecord Read(long id, long start, DateTime time, byte[] bytes)
    {
        using var from = new BinaryReader(new MemoryStream(bytes));
        long change = from.ReadByte() == Version ? from.ReadInt64() : throw new FormatException("Its form is unknown.");
        var author = new Author(
            from.Text()!, from.Text()!, from.Count(), from.ReadBoolean() ? new ScriptLine(from.Text()!, from.Count()) : null);
        var reversal = from.ReadBoolean() ? new Reversal(from.Keys(), from.Number(), from.Number()) : null;
        var run = from.ReadBoolean() ? new Run(new TimeSpan(from.Number()), from.Text()) : null;
        var shared = from.Keys();
        Edit[] edits = [.. Enumerable.Range(0, from.Count()).Select(_ => ReadEdit(from, shared))];
        edits = from.BaseStream.Position < bytes.Length ? [edits[0] with { RowId = from.Number() }] : edits;
        return new HistoryRecord(id, start, change, time, author, edits) { Reversal = reversal, Run = run };
    }

    private static Edit ReadEdit(BinaryReader from, Que shared) => new((EditKind)from.Number(), shared.Concat(from.Keys()))
    {
        Before = from.ReadBoolean() ? FactBytes.Read(from) : null,
        Detached = from.ReadBoolean() ? new DetachedTree(from.Text()!, from.Number()) : null,
        After = from.ReadBoolean() ? FactBytes.Read(from) : null,
        AfterChecksum = from.ReadBoolean() ? from.ReadUInt64() : null,
        MadeParents = from.Count(),
        PreviousKey = from.Text(),
        RenamedTo = from.Text(),
        ListLength = from.ReadBoolean() ? from.Count() : null,
        LostExpiring = from.ReadBoolean(),
    };

    private static void Optional<T>(this BinaryWriter writer, T? part, Action<BinaryWriter, T> write)
        where T : class
    {
        writer.Write(part is not null);
        if (part is not null)
        {
            write(writer, part);
        }
    }

    private static BinaryWriter Number(this BinaryWriter writer, long number)
    {
        writer.Write7BitEncodedInt64(number);
        return writer;
    }

    private static BinaryWriter Text(this BinaryWriter writer, string? text)
    {
        FactBytes.WriteText(writer, text);
        return writer;
    }

    private static BinaryWriter Keys(this BinaryWriter writer, Que que) => que.Aggregate(writer.Number(que.Count), Text);

    private static long Number(this BinaryReader reader) => reader.Read7BitEncodedInt64();

    private static int Count(this BinaryReader reader) => checked((int)reader.Number());

    private static string? Text(this BinaryReader reader) => FactBytes.ReadText(reader);

    private static Que Keys(this BinaryReader reader) =>
        new([.. Enumerable.Range(0, reader.Count()).Select(_ => reader.Text()!)]);
}
