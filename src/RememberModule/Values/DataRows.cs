using System.Collections;
using System.Data;

namespace RememberModule.Values;

/// <summary>Reads what a database query gives: a row is its columns, and a DataSet is its tables by name.</summary>
internal static class DataRows
{
    /// <summary>The columns of a row, or null for any other value.</summary>
    public static IEnumerable<DictionaryEntry>? Columns(object value) => value switch
    {
        DataRow row => Columns(row.Table, index => row[index]),
        DataRowView view => Columns(view.Row.Table, index => view[index]),
        IDataRecord record and not IDataReader =>
            Enumerable.Range(0, record.FieldCount).Select(index => new DictionaryEntry(record.GetName(index), record[index])),
        _ => null,
    };

    public static IEnumerable<DictionaryEntry> Tables(DataSet set) =>
        set.Tables.Cast<DataTable>().Select(table => new DictionaryEntry(table.TableName, table));

    public static IEnumerator Rows(DataTable table) =>
        table.Rows.Cast<DataRow>().Where(row => row.RowState != DataRowState.Deleted).GetEnumerator();

    /// <summary>
    /// Whether <c>Select-Object *</c> copied this property from the row itself. A column may have the same name, and so
    /// may a property of some other object.
    /// </summary>
    public static bool IsRowMember(string name, PSObject owner) => name switch
    {
        "RowError" or "RowState" or "Table" or "ItemArray" or "HasErrors" =>
            Has(owner, "RowError", "RowState", "Table", "ItemArray") && !IsColumn(name, owner, "Table"),
        "DataView" or "RowVersion" or "Row" or "IsNew" or "IsEdit" or "Error" or "RequireRegisteredTypes" =>
            Has(owner, "DataView", "RowVersion", "Row", "IsEdit") && !IsColumn(name, owner, "Row"),
        _ => false,
    };

    private static bool Has(PSObject owner, params string[] names) => names.All(name => owner.Properties[name] is not null);

    /// <summary>The link leads to the table, unless a column has taken its name or the row came from a job.</summary>
    private static bool IsColumn(string name, PSObject owner, string link) => Ques.Unwrap(owner.Properties[link].Value) switch
    {
        DataTable table => table.Columns.Contains(name),
        DataRow row => row.Table.Columns.Contains(name),
        var other => name == link && ScalarText.TypeOf(other) is not null,
    };

    private static IEnumerable<DictionaryEntry> Columns(DataTable table, Func<int, object> cell) =>
        table.Columns.Cast<DataColumn>().Select(column => new DictionaryEntry(column.ColumnName, cell(column.Ordinal)));
}
