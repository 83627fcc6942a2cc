namespace Remember.Core.Brains.Sql;

/// <summary>The pieces of searching and measuring that each database spells in its own way.</summary>
/// <param name="ChildrenOfBeneath">After FROM, pairs each row of <c>beneath</c> with its children, as <c>fact</c>.</param>
/// <param name="IsAmong">Holds if an expression is in the set that a parameter has.</param>
/// <param name="SetOf">The argument for such a parameter, from numbers or from strings of printable ASCII.</param>
/// <param name="AnyCase">A column, made to ignore the case of A to Z when it is compared with text in lower case.</param>
/// <param name="IsNotAscii">Holds if a column has any character but printable ASCII.</param>
internal sealed record SqlDialect(
    string ChildrenOfBeneath,
    Func<string, string, string> IsAmong,
    Func<Array, object> SetOf,
    Func<string, string> AnyCase,
    Func<string, string> IsNotAscii);
