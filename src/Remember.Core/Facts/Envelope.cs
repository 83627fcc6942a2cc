using System.Diagnostics.CodeAnalysis;

namespace Remember.Core.Facts;

/// <summary>
/// A protected fact. In a store it is one piece of text, so every brain and export keeps it as it is.
/// docs/storage-format.md describes that text.
/// </summary>
internal static class Envelope
{
    public const string Start = "RememberProtected:v";

    /// <summary>The start, the version and the name of the key.</summary>
    private const int HeaderLength = 38;

    /// <summary>Has the user's key. Without one, an envelope is only text.</summary>
    public static ICipher? Cipher { get; set; }

    public static bool Is(Fact? fact) => fact is Scalar { IsEnvelope: true };

    /// <summary>A sentence that starts with the same word is plain text.</summary>
    public static bool Is(string text) =>
        text.StartsWith(Start, StringComparison.Ordinal) && !text.AsSpan(0, Math.Min(text.Length, HeaderLength)).Contains(' ');

    public static bool IsIn([NotNullWhen(true)] Fact? fact) => fact?.Summary.Has(Traits.Envelope) == true;

    /// <summary>What is inside an envelope. Any other fact is given as it is.</summary>
    public static Fact Open(Fact fact, Que que) => Is(fact) && Cipher is { } cipher ? cipher.Open(fact, que) : fact;

    /// <summary>The rule that protection sticks: a fact, encrypted wherever the one that it replaces is.</summary>
    /// <param name="force">Whether a value that this key cannot open may be replaced.</param>
    public static Fact Keep(Fact? old, Fact fact, Que que, bool force)
    {
        if (!IsIn(old) || Cipher is null)
        {
            return fact;
        }

        if (old is Scalar)
        {
            return fact.SameAs(old) ? fact : Cipher.Replace(old, fact, que, force);
        }

        // An element that has only moved in its list stays as it was.
        var elements = (old as FactList)?.Elements.ToHashSet(Fact.Sameness);
        return fact.Select((key, child) => old.Child(key) is var there && IsIn(there) && elements?.Contains(child) != true
            ? Keep(there, child, que.Append(key), force)
            : child);
    }
}

/// <summary>Encrypts and decrypts facts. The que is for messages.</summary>
internal interface ICipher
{
    Fact Open(Fact envelope, Que que);

    /// <summary>The envelope for a fact that takes the place of another envelope.</summary>
    Fact Replace(Fact envelope, Fact fact, Que que, bool force);
}
