using System.Collections;
using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Security;

namespace RememberModule.Conversion;

/// <summary>What stands for a live object outside the process. One instance serves one write, and warns once.</summary>
internal sealed class PortableForms
{
    private static readonly TimeSpan TimeForOneStage = TimeSpan.FromMilliseconds(300);

    private bool _warned;
    private bool _warnedOfTime;

    public Fact Of(object value, Que que) => Ques.Unwrap(value) switch
    {
        var secret when IsSecret(secret) => Refuse(secret!, que),
        Enum or ScriptBlock or IStoredAsText => new Scalar(value.ToString()),
        _ => Snapshot(PSObject.AsPSObject(value), que),
    };

    private static bool IsSecret(object? value) => value is SecureString or PSCredential or NetworkCredential;

    /// <summary>Every drive, and so every item of one, carries the empty credential, which has nothing to keep secret.</summary>
    private static Scalar Refuse(object secret, Que que) =>
        secret == PSCredential.Empty ? Scalar.Null : throw Errors.SecretRefused(que, secret.GetType().Name);

    private static bool IsPlain(PSProperty property) => Enum.TryParse<ScalarType>(property.TypeNameOfValue.Split('.')[^1], out _);

    /// <summary>A property's value one level deep: scalars as they are, a collection as a list, and the rest as text.</summary>
    private static Fact Flatten(object? value, Que que, bool nested = false) => Ques.Unwrap(value) switch
    {
        var secret when IsSecret(secret) => Refuse(secret!, que),
        byte[] bytes => new Scalar(bytes.ToArray()),
        var scalar when ScalarText.TypeOf(scalar) is not null => new Scalar(scalar),
        IDictionary map when !nested => FactBuilder.Build(
            map.Keys.Cast<object>().ToDictionary(key => key, key => ((Scalar)Flatten(map[key], que, nested: true)).Value), que),
        ICollection list when !nested =>
            new FactList([.. list.Cast<object?>().Select(element => Flatten(element, que, nested: true))]),
        var other => new Scalar(other is PSCustomObject ? value!.ToString() : other!.ToString()),
    };

    private static Fact Read(PSPropertyInfo property, Que que)
    {
        try
        {
            return Flatten(property.Value, que.Append(property.Name));
        }
        catch (Exception error) when (error is not (MemoryException or PipelineStoppedException))
        {
            // PowerShell, too, shows a property that cannot be read as null.
            return Scalar.Null;
        }
    }

    private FactMap Snapshot(PSObject value, Que que)
    {
        var properties = value.Properties
            .Where(property => property.IsGettable)
            .DistinctBy(property => property.Name, StringComparer.OrdinalIgnoreCase)
            .ToList();
        var read = new ConcurrentDictionary<PSPropertyInfo, Fact>();
        void ReadInTime(IEnumerable<PSPropertyInfo> some)
        {
            long started = Stopwatch.GetTimestamp();
            foreach (var property in some.TakeWhile(_ => Stopwatch.GetElapsedTime(started) < TimeForOneStage))
            {
                read[property] = Read(property, que);
            }
        }

        // A .NET getter can block for ever, so those run where they can be left behind, the plainest first.
        // The thread is a new one, since the time would run out in the queue of a busy pool.
        var native = Task.Factory.StartNew(
            () => ReadInTime(properties.OfType<PSProperty>().OrderBy(property => !IsPlain(property))),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
        if (Task.WaitAny([native], TimeForOneStage) == 0)
        {
            native.GetAwaiter().GetResult();
        }

        // Script properties need this thread.
        ReadInTime(properties.Where(property => property is not PSProperty).OrderBy(property => property is PSScriptProperty));
        var done = properties.ToLookup(read.ContainsKey);
        Warn(value.BaseObject.GetType().Name, que, [.. done[false].Select(property => property.Name)]);
        var pairs = done[true].Select(property => KeyValuePair.Create(property.Name, read[property]));
        return new FactMap([.. pairs], caseSensitive: false, typeName: "");
    }

    private void Warn(string type, Que que, string[] skipped)
    {
        bool ranOut = skipped.Length > 0;
        if (ranOut ? _warnedOfTime : _warned)
        {
            return;
        }

        Caller.Warn($"The {type} at {que} is stored as a snapshot of its properties, with nested objects as text. "
            + (ranOut ? $"Time ran out before these were read, and they are left out: {string.Join(", ", skipped)}. " : "")
            + "Use Select-Object to choose the properties that you need.");
        _warned = true;
        _warnedOfTime |= ranOut;
    }
}
