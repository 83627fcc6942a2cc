using System.Buffers;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using Remember.Core.Files;

namespace Remember.Core.Coordination;

/// <summary>
/// Reads and writes the file of leases, whose lines are just as release 1 demands. A transaction may take thousands, so the
/// file is parsed again only if its bytes have changed, and a long one is added to rather than replaced.
/// </summary>
internal sealed class LeaseFile
{
    private const int ManyLines = 32;

    private readonly List<byte> _bytes = [];
    private LeaseTable? _table;
    private bool _endsInWholeLine;

    public LeaseTable Read(string path)
    {
        using var file = Open(path);
        int length = checked((int)file.Length);
        byte[] buffer = ArrayPool<byte>.Shared.Rent(length);
        var bytes = buffer.AsSpan(0, file.ReadAtLeast(buffer.AsSpan(0, length), length, throwOnEndOfStream: false));
        if (_table is null || !bytes.SequenceEqual(CollectionsMarshal.AsSpan(_bytes)))
        {
            _table = Parse(path, Encoding.UTF8.GetString(bytes));
            _bytes.Clear();
            _bytes.AddRange(bytes);
        }

        ArrayPool<byte>.Shared.Return(buffer);
        _table.ForgetChanges();
        return _table;
    }

    /// <summary>Stores the changes to the table that was last read, while the replacement held the lock.</summary>
    public void Save(string path, LeaseTable table, Replacement replacement)
    {
        bool linesChanged = table.IsRenewed || table.Dropped.Count > 0;
        if (table.Terms.Count == 0)
        {
            replacement.Delete();
            _bytes.Clear();
        }
        else if (table.Added is { } name && !linesChanged && table.Terms.Count > ManyLines && _endsInWholeLine)
        {
            byte[] line = Encoding.UTF8.GetBytes($"\n{Format(new(name, table.Terms[name]))}");
            using var file = PrivateFiles.OpenBeside(path, FileAccess.Write);
            RandomAccess.Write(file, line, _bytes.Count);
            Unix.Flush(file);
            _bytes.AddRange(line);
        }
        else if (table.Added is not null || linesChanged)
        {
            byte[] lines = Encoding.UTF8.GetBytes(string.Join('\n', table.Terms.Select(Format)));
            replacement.Write(lines);
            replacement.Swap();
            _bytes.Clear();
            _bytes.AddRange(lines);
            _endsInWholeLine = true;
        }
    }

    /// <summary>For when a change could not be saved.</summary>
    public void Forget() => _table = null;

    private static Stream Open(string path)
    {
        try
        {
            return File.Exists(path)
                ? new FileStream(PrivateFiles.OpenBeside(path, FileAccess.Read), FileAccess.Read, 0)
                : Stream.Null;
        }
        catch (FileNotFoundException)
        {
            return Stream.Null;
        }
    }

    private static string Format(KeyValuePair<string, Term> lease)
    {
        var (name, (holder, until)) = lease;
        return FormattableString.Invariant(
            $"{name} {holder.Token} {holder.Since.Ticks} {until.Ticks} {holder.Process} {holder.Machine}");
    }

    private static KeyValuePair<string, Term> ParseLine(string line)
    {
        static DateTime Time(string ticks) => new(long.Parse(ticks, CultureInfo.InvariantCulture), DateTimeKind.Utc);

        if (line.Split(' ', 6) is not [var name, var token, var since, var until, var process, var machine])
        {
            throw new FormatException();
        }

        var holder = new Holder(Guid.Parse(token), machine, int.Parse(process, CultureInfo.InvariantCulture), Time(since));
        return new(name, new Term(holder, Time(until)));
    }

    private LeaseTable Parse(string path, string text)
    {
        // A line that is being added, or whose writer was killed at it, is no lease.
        string[] lines = text.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        bool isCut = lines.Length > ManyLines && lines[^1].Count(c => c == ' ') < 5;
        try
        {
            var table = new LeaseTable(lines.SkipLast(isCut ? 1 : 0).Select(ParseLine).ToDictionary());
            _endsInWholeLine = !isCut && !text.EndsWith('\n');
            return table;
        }
        catch (Exception error) when (error is FormatException or OverflowException or ArgumentException)
        {
            throw Errors.StoreCorrupt(path, "it is not a list of leases", error);
        }
    }
}
