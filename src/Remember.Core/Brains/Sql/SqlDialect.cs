namespace Remember.Core.Brains.Sql;

/// <summary>The pieces of searching and measuring that each database spells in its own way.</summary>
internal abstract class SqlDialect
{
    /// <summary>What follows FROM to pair each row of <c>beneath</c> with its children, as <c>node</c>, by the index.</summary>
    public abstract string ChildrenOfBeneath { get; }

    /// <summary>Holds if an expression is in the set that a parameter has.</summary>
    public abstract string IsAmong(string expression, string parameter);

    /// <summary>The argument for such a parameter.</summary>
    /// <param name="members">Numbers, or strings of printable ASCII.</param>
    public abstract object SetOf<T>(T[] members);

    /// <summary>A column, made to ignore the case of A to Z when it is compared with text in lower case.</summary>
    public abstract string AnyCase(string column);

    /// <summary>Holds if a column has any character but printable ASCII.</summary>
    public abstract string IsNotAscii(string column);
}
