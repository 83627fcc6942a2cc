using System.Globalization;

namespace RememberModule.Blocks;

/// <summary>Tells whether a fact, or an element of it, is -eq to one of some values. PowerShell's own operator decides.</summary>
internal sealed class Equality(string key, object?[] values)
{
    private const double LargestExact = 1e15;

    private readonly HashSet<string> _texts = new(values.OfType<string>(), StringComparer.InvariantCultureIgnoreCase);
    private readonly bool _allTexts = values.All(value => value is string);
    private readonly ILookup<bool, object?> _saysNeither =
        values.ToLookup(value => value is string { Length: > 0 } word && ScalarText.Truth(word) is null);

    /// <summary>-contains is -eq with each element on the left, and takes a scalar for a list of one.</summary>
    private ScriptBlock Operator =>
        field ??= ScriptBlock.Create("foreach ($value in $args[1]) { if ($args[0] -contains $value) { return $true } }");

    private bool HasOnlyWords => values.Length > 0 && !_saysNeither.Contains(false);

    public bool Holds(Fact fact) => fact switch
    {
        // What the operator does with two strings, without the cost of a script.
        Scalar { Value: string text } when _allTexts => _texts.Contains(text),
        Scalar { Value: byte[] } when values.OfType<byte[]>().Any(bytes => fact.SameAs(new Scalar(bytes))) => true,

        // The operator compares clocks, which show the same time twice when they go back.
        Scalar { Value: DateTime { Kind: not DateTimeKind.Unspecified } time } => values.Any(value =>
            value is DateTime { Kind: not DateTimeKind.Unspecified } other
                ? time.ToUniversalTime() == other.ToUniversalTime()
                : Ask(fact, [value])),

        // To the operator, all text that is not empty is true, also 'false' and 'disabled'.
        Scalar { Value: bool } when HasOnlyWords => throw Errors.NotABoolean(key, (string)values[0]!),
        Scalar { Value: bool flag } => _saysNeither[false]
            .Any(value => value is string word && ScalarText.Truth(word) is { } truth ? truth == flag : Ask(fact, [value])),

        // A real IPAddress is equal to its text, but to the operator its snapshot is not.
        FactMap when fact.Child(StoredText.Key) is Scalar text => Holds(text),
        FactList list when list.Elements.Any(HasOwnRule) =>
            Ask(list.Select((_, element) => HasOwnRule(element) ? null : element), values)
            || list.Elements.Where(HasOwnRule).Any(Holds),
        _ => Ask(fact, values),
    };

    /// <summary>What <see cref="ChildTest.Texts"/> asks for, or null if that cannot be told for one of the values.</summary>
    public string[]? Texts()
    {
        var texts = new List<string>();
        foreach (object value in values.OfType<object>())
        {
            string text = LanguagePrimitives.ConvertTo<string>(value);
            if (value is not (string or bool or int or long) || text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
            {
                return null;
            }

            // The stored type decides the comparison, so the number 5 is equal to '5.0' and to '0x5'.
            string?[] numbers = [TextAs<int>(value), TextAs<long>(value)];
            if (numbers[1] != text && LanguagePrimitives.TryConvertTo(value, out double real) && Math.Abs(real) > LargestExact)
            {
                return null;
            }

            texts.AddRange([text, .. numbers.OfType<string>()]);
        }

        texts.AddRange(
            from flag in (bool[])[true, false] where HasOnlyWords || Holds(Scalar.Of(flag)) select ScalarText.Format(flag));
        return [.. texts.Select(text => text.ToLowerInvariant()).Distinct()];
    }

    private static bool HasOwnRule(Fact fact) =>
        fact is Scalar { Value: bool or DateTime } || (fact is FactMap && fact.Child(StoredText.Key) is Scalar);

    private bool Ask(Fact fact, object?[] some) =>
        LanguagePrimitives.IsTrue(Operator.InvokeReturnAsIs(ScriptValue.From(fact, que: null), some));

    private static string? TextAs<T>(object value) =>
        LanguagePrimitives.TryConvertTo(value, CultureInfo.InvariantCulture, out T number) ? ScalarText.Format(number!) : null;
}
