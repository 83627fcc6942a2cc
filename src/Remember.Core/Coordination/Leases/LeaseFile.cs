using System.Buffers;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using Remember.Core.Brains.Sql;
using Remember.Core.Files;

namespace Remember.Core.Coordination;

/// <summary>
/// Reads and writes the file of leases, a line for each. A transaction may take thousands, so the file is parsed again only if
/// its bytes have changed, and a long one is added to rather than replaced.
/// </summary>
internal sealed class LeaseFile
{
    private const int ManyLines = 32;

    private readonly List<byte> _bytes = [];
    private LeaseTable? _table;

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
        else if (table.Added is { } name && !linesChanged && table.Terms.Count > ManyLines && _bytes[^1] == '\n')
        {
            byte[] line = Encoding.UTF8.GetBytes(Format(new(name, table.Terms[name])));
            using var file = PrivateFiles.OpenBeside(path, FileAccess.Write);
            RandomAccess.Write(file, line, _bytes.Count);
            Unix.Flush(file);
            _bytes.AddRange(line);
        }
        else if (table.Added is not null || linesChanged)
        {
            byte[] lines = Encoding.UTF8.GetBytes(string.Concat(table.Terms.Select(Format)));
            replacement.Write(lines);
            replacement.Swap();
            _bytes.Clear();
            _bytes.AddRange(lines);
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
        string[] texts = [holder.Machine, holder.User, .. holder.Que];
        string escaped = string.Join(' ', texts.Select(text => Uri.EscapeDataString(SqlText.Encode(text))));
        return FormattableString.Invariant(
            $"{name} {holder.Token} {holder.Since.Ticks} {until.Ticks} {holder.Process} {escaped}\n");
    }

    private static KeyValuePair<string, Term> ParseLine(string line)
    {
        static DateTime Time(string ticks) => new(long.Parse(ticks, CultureInfo.InvariantCulture), DateTimeKind.Utc);

        string[] columns = Array.ConvertAll(line.Split(' '), column => SqlText.Decode(Uri.UnescapeDataString(column)));
        if (columns is not [var name, var token, var since, var until, var number, var machine, .. var rest])
        {
            throw new FormatException();
        }

        // A line that a crash of release 1 has left ends with the machine.
        var (user, que) = (rest.FirstOrDefault(""), new Que([.. rest.Skip(1)]));
        int process = int.Parse(number, CultureInfo.InvariantCulture);
        return new(name, new Term(new Holder(Guid.Parse(token), user, machine, process, Time(since), que), Time(until)));
    }

    private static LeaseTable Parse(string path, string text)
    {
        // A line that is being added, or whose writer was killed at it, is no lease.
        string[] lines = text.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        bool isCut = lines.Length > ManyLines && !text.EndsWith('\n');
        try
        {
            return new LeaseTable(lines.SkipLast(isCut ? 1 : 0).Select(ParseLine).ToDictionary());
        }
        catch (Exception error) when (error is FormatException or OverflowException or ArgumentException)
        {
            throw Errors.StoreCorrupt(path, "it is not a list of leases", error);
        }
    }
}
