using System.Collections;
using System.Management.Automation.Internal;

namespace RememberModule.Values;

/// <summary>Turns what a script gave as a que, or as a key, into one.</summary>
internal static class Ques
{
    /// <summary>
    /// The que, or null if it is or contains <c>$null</c>. That is most often an unset variable, so it must not mean the
    /// root: the caller is warned and should do nothing.
    /// </summary>
    public static Que? FromArgument(object? given, string command, bool isNeeded = false)
    {
        if (Keys(Unwrap(given), given) is { } keys)
        {
            return Limits.Check(new Que(keys));
        }

        string message = $"{command} did nothing, because its que is or contains $null. For the root, give @().";
        Tx.Fail(isNeeded ? throw Errors.InvalidQue(message) : Errors.InvalidQue(message));
        Caller.Warn(message);
        return null;
    }

    /// <summary>A key as text, the same in every culture. A literal such as 007 keeps its spelling if PowerShell has.</summary>
    public static string KeyText(object key) => key as string ?? Unwrap(key) switch
    {
        string text => text,
        int number when key is int => Que.KeyOf(number),
        null => throw Errors.InvalidQue("A key cannot be $null."),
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

    private static string[]? Keys(object? bare, object? given) => bare switch
    {
        null => null,
        string key => [key],
        object?[] keys => Texts(keys),
        IDictionary pairs => Texts(Sorted(pairs)),
        _ => LanguagePrimitives.GetEnumerable(bare) is { } keys
            ? Texts([.. keys.Cast<object?>().Take(Limits.Depth + 1)])
            : [KeyText(given!)],
    };

    private static object?[] Sorted(IDictionary pairs) =>
        [.. pairs.Keys.Cast<object>().OrderBy(KeyText, StringComparer.Ordinal).SelectMany(key => new[] { key, pairs[key] })];

    private static string[]? Texts(object?[] keys)
    {
        string[] texts = new string[keys.Length];
        for (int i = 0; i < keys.Length; i++)
        {
            if (Unwrap(keys[i]) is null)
            {
                return null;
            }

            texts[i] = KeyText(keys[i]!);
        }

        return texts;
    }
}

/// <summary>An entry that a script hands back. It is stored as its value, and it is not a key.</summary>
internal interface IEntry
{
    object? Value { get; }
}
