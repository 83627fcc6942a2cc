namespace Remember.Core.Brains.Sql;

/// <summary>The pieces of searching and measuring that each database spells in its own way.</summary>
/// <param name="ChildrenOfBeneath">After FROM, pairs each row of <c>beneath</c> with its children, as <c>fact</c>.</param>
/// <param name="IsAmong">Holds if an expression is in the set that a parameter has.</param>
/// <param name="SetOf">The argument for such a parameter, from numbers or from strings of printable ASCII.</param>
/// <param name="Lower">A column with A to Z in lower case, and no other letter changed.</param>
/// <param name="IsNotAscii">Holds if a column has any character but printable ASCII.</param>
/// <param name="FieldOf">The JSON that a JSON object has under a key, or null. The key needs no escapes.</param>
internal sealed record SqlDialect(
    string ChildrenOfBeneath,
    Func<string, string, string> IsAmong,
    Func<Array, object> SetOf,
    Func<string, string> Lower,
    Func<string, string> IsNotAscii,
    Func<string, string, string> FieldOf);
