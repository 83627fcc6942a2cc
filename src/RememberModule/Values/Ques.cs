using System.Collections;
using System.Globalization;
using System.Management.Automation.Internal;

namespace RememberModule.Values;

/// <summary>Turns what a script gave as a que, or as a key, into one.</summary>
internal static class Ques
{
    private const string HasNull = "is or contains $null, as when a variable is not set. For the root, give @().";

    public static Que OfCommand(object? given) =>
        Of(given, KeyText) ?? throw Errors.InvalidQue($"Nothing was done, because the que {HasNull}");

    /// <summary>As in Data::Remember, any number is a key, and for a null the method warns and should do nothing.</summary>
    public static Que? OfMethod(object? given, string method)
    {
        var que = Of(given, AnyKeyText);
        if (que is null)
        {
            string message = $"{method} did nothing, because its que {HasNull}";
            Tx.Fail(Errors.InvalidQue(message));
            Tx.Caller.Warn(message);
        }

        return que;
    }

    /// <summary>A key as text, the same in every culture. A literal such as 007 keeps its spelling if PowerShell has.</summary>
    public static string KeyText(object key) => key as string ?? (HasFraction(Unwrap(key))
        ? throw Errors.InvalidQue(
            $"The number {AnyKeyText(key)} cannot be a key, because PowerShell takes 1.10 and 1.1 for the same number. "
            + "Put the key in quotes, as in '1.10'.")
        : AnyKeyText(key));

    /// <summary>The same, also for a number with a fraction.</summary>
    public static string AnyKeyText(object key) => key as string ?? Unwrap(key) switch
    {
        string text => text,
        int number when key is int => Que.KeyOf(number),
        null => throw Errors.InvalidQue("A key cannot be $null."),

        // As PowerShell spells them, with the parts that it leaves out added where they are not zero.
        DateTime time => time.ToString("MM/dd/yyyy HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
        DateTimeOffset time => time.ToString("MM/dd/yyyy HH:mm:ss.FFFFFFF zzz", CultureInfo.InvariantCulture),
        TimeOnly time when time.Ticks % TimeSpan.TicksPerMinute != 0 =>
            time.ToString("HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
        var other when other is IDictionary || LanguagePrimitives.GetEnumerator(other) is not null => throw Errors.InvalidQue(
            "A key cannot be a collection. To put the keys in $keys after job, write (@('job') + $keys). "
            + "To use each of them as its own que, write a loop."),
        IEntry => throw Errors.InvalidQue("An entry is not a key. Pipe it to the command, or give its Que or Key property."),
        ScriptBlock => throw Errors.InvalidQue(
            "A script block is not a key. Give the que first, or pipe entries to the command."),
        var other when other is PSCustomObject || other.ToString() == other.GetType().ToString() => throw Errors.InvalidQue(
            $"A {other.GetType().Name} has no text that identifies it, so it cannot be a key. "
            + "Give one of its properties."),
        _ => LanguagePrimitives.ConvertTo<string>(key),
    };

    /// <summary>The object inside PowerShell's wrapper, with its "no output" taken for null.</summary>
    public static object? Unwrap(object? value) => value switch
    {
        PSObject wrapped => ReferenceEquals(wrapped, AutomationNull.Value) ? null : wrapped.BaseObject,
        _ => value,
    };

    /// <summary>To PowerShell, 7d and 90s are numbers. This gives their text if PowerShell has kept it.</summary>
    public static object? AsTyped(object? value) =>
        Unwrap(value) is decimal or short && LanguagePrimitives.ConvertTo<string>(value) is [.., 'd' or 'D' or 's' or 'S'] typed
            ? typed
            : Unwrap(value);

    private static bool HasFraction(object? key) =>
        key is double or float or decimal && Convert.ToDouble(key, CultureInfo.InvariantCulture) % 1 != 0;

    private static Que? Of(object? given, Func<object, string> text) =>
        Keys(Unwrap(given), given, text) is { } keys ? Limits.Check(new Que(keys)) : null;

    private static string[]? Keys(object? bare, object? given, Func<object, string> text) => bare switch
    {
        null => null,
        string key => [key],
        object?[] keys => Texts(keys, text),
        IDictionary pairs => Texts(Sorted(pairs), text),
        _ => LanguagePrimitives.GetEnumerable(bare) is { } keys
            ? Texts([.. keys.Cast<object?>().Take(Limits.Depth + 1)], text)
            : [text(given!)],
    };

    private static object?[] Sorted(IDictionary pairs) =>
        [.. pairs.Keys.Cast<object>().OrderBy(AnyKeyText, StringComparer.Ordinal).SelectMany(key => new[] { key, pairs[key] })];

    private static string[]? Texts(object?[] keys, Func<object, string> text)
    {
        string[] texts = new string[keys.Length];
        for (int i = 0; i < keys.Length; i++)
        {
            if (Unwrap(keys[i]) is null)
            {
                return null;
            }

            texts[i] = text(keys[i]!);
        }

        return texts;
    }
}

/// <summary>An entry that a script hands back. It is stored as its value, and it is not a key.</summary>
internal interface IEntry
{
    /// <summary>As it is stored, so a copy of a protected value needs no key.</summary>
    Fact Fact { get; }
}
