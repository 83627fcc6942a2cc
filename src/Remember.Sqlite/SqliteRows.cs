using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Data.Sqlite;
using Remember.Core.Brains.Sql;
using SQLitePCL;

namespace Remember.Sqlite;

/// <summary>
/// Moves rows to and from statements. It calls SQLite directly: the library counts a reference and copies the text for each
/// column, which shows in a large write or read.
/// </summary>
internal static unsafe class SqliteRows
{
    /// <summary>OR FAIL spares SQLite a journal for undoing half a statement. A failure undoes the transaction anyway.</summary>
    public static string Statement(int rows) =>
        "INSERT OR FAIL INTO fact (parent, name, key, kind, value, head, length, expires, id) VALUES "
        + string.Join(", ", Enumerable.Repeat("(?, ?, ?, ?, ?, ?, ?, ?, ?)", rows));

    /// <summary>Runs the <see cref="Statement"/> for these rows.</summary>
    public static void Insert(SqliteLink link, string sql, List<Row> rows)
    {
        long room = 1;
        rows.ForEach(row => room += 3L * (row.Name.Length + (row.Key?.Length ?? 0) + (row.Value?.Length ?? 0)));
        byte* texts = (byte*)NativeMemory.Alloc((nuint)room);
        try
        {
            link.Execute(sql, statement => Bind(statement.DangerousGetHandle(), rows, texts));
        }
        finally
        {
            NativeMemory.Free(texts);
        }
    }

    public static Row Read(SqliteDataReader reader)
    {
        // Once a map's child has been found, its key says all that its name does.
        nint row = reader.Handle!.DangerousGetHandle();
        string? key = TextAt(row, 3);
        return new Row(
            Id: sqlite3_column_int64(row, 0),
            Parent: sqlite3_column_int64(row, 1),
            Name: key is null ? TextAt(row, 2)! : "",
            key,
            Kind: (int)sqlite3_column_int64(row, 4),
            Value: TextAt(row, 5),
            Head: sqlite3_column_int64(row, 6),
            Length: (int)sqlite3_column_int64(row, 7),
            Expires: sqlite3_column_type(row, 8) == raw.SQLITE_NULL ? null : sqlite3_column_int64(row, 8));
    }

    /// <summary>Gives a result code that is not OK if any column failed. SQLite reads the texts where they are put.</summary>
    private static int Bind(nint statement, List<Row> rows, byte* free)
    {
        int BindText(int column, string? text)
        {
            int length = text is null ? 0 : Encoding.UTF8.GetBytes(text, new Span<byte>(free, 3 * text.Length));
            free += length;
            return text is null ? raw.SQLITE_OK : sqlite3_bind_text(statement, column, free - length, length, destructor: 0);
        }

        int result = raw.SQLITE_OK, before = 0;
        foreach (var row in rows)
        {
            result |= sqlite3_bind_int64(statement, before + 1, row.Parent)
                | BindText(before + 2, row.Name)
                | BindText(before + 3, row.Key)
                | sqlite3_bind_int64(statement, before + 4, row.Kind)
                | BindText(before + 5, row.Value)
                | sqlite3_bind_int64(statement, before + 6, row.Head)
                | sqlite3_bind_int64(statement, before + 7, row.Length)
                | (row.Expires is { } ticks ? sqlite3_bind_int64(statement, before + 8, ticks) : raw.SQLITE_OK)
                | sqlite3_bind_int64(statement, before + 9, row.Id);
            before += 9;
        }

        return result;
    }

    private static string? TextAt(nint row, int column) => sqlite3_column_text(row, column) is var text && text is null
        ? null
        : Encoding.UTF8.GetString(text, sqlite3_column_bytes(row, column));

    [DllImport(DatabaseHandle.Library), SuppressGCTransition]
    private static extern int sqlite3_bind_int64(nint statement, int column, long value);

    [DllImport(DatabaseHandle.Library), SuppressGCTransition]
    private static extern int sqlite3_bind_text(nint statement, int column, byte* text, int length, nint destructor);

    [DllImport(DatabaseHandle.Library), SuppressGCTransition]
    private static extern long sqlite3_column_int64(nint row, int column);

    [DllImport(DatabaseHandle.Library), SuppressGCTransition]
    private static extern int sqlite3_column_type(nint row, int column);

    [DllImport(DatabaseHandle.Library), SuppressGCTransition]
    private static extern byte* sqlite3_column_text(nint row, int column);

    [DllImport(DatabaseHandle.Library), SuppressGCTransition]
    private static extern int sqlite3_column_bytes(nint row, int column);
}
