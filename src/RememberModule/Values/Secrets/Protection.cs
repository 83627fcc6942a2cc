using System.Net;
using System.Security;
using System.Security.Cryptography;

namespace RememberModule.Values;

/// <summary>Puts a fact in an <see cref="Envelope"/>, and takes it out again.</summary>
internal static class Protection
{
    // Inside an envelope a secret is a map with one of these type names. No name of a real type has a NUL.
    private const string SecureStringType = "\0SecureString";
    private const string CredentialType = "\0PSCredential";

    /// <summary>Fetches the key now, and gives a way to protect a fact with it.</summary>
    public static Func<Fact, Fact> For(Que que)
    {
        try
        {
            byte[] key = UserKey.ReadOrMake();
            return fact => Protect(fact, que, key);
        }
        catch (CryptographicException error)
        {
            throw Errors.InvalidOption($"Cannot protect {que}: {error.Message} Nothing was changed.");
        }
    }

    /// <summary>What a script gets for the fact at exactly its que. One that is not protected is given as it is.</summary>
    public static Fact? Open(Fact? stored, Que que)
    {
        if (stored is not Scalar { Value: string envelope } || !Envelope.Is(envelope))
        {
            return stored;
        }

        byte[] clear = [];
        try
        {
            clear = Cipher.Decrypt(envelope, UserKey.Read());
            return WithSecretTypes(OpenedValues.Note(FactBytes.Read(new BinaryReader(new MemoryStream(clear)))), que);
        }
        catch (CryptographicException error)
        {
            throw SecretErrors.CannotUnprotect(que, error.Message);
        }
        finally
        {
            CryptographicOperations.ZeroMemory(clear);
        }
    }

    /// <summary>The value that a script gets for the fact at exactly its que.</summary>
    public static object? ValueOf(Fact? stored, Que que) => ScriptValue.From(Open(stored, que));

    /// <summary>An update that sees a protected fact open, and leaves it protected.</summary>
    public static Func<Fact?, Fact?> Through(Que que, Func<Fact?, Fact?> change) => stored =>
    {
        if (!Envelope.Is(stored))
        {
            return change(stored);
        }

        var old = Open(stored, que);
        var before = WithoutSecretTypes(old!);
        var after = change(old) is { } updated ? KeyOrder.Carry(old, updated) : null;

        // Encrypted again, the same value would be other text, and so a change in the history.
        return after is null || WithoutSecretTypes(after).SameAs(before) ? null : For(que)(after);
    };

    private static Scalar Protect(Fact fact, Que que, byte[] key)
    {
        var plain = Refitting.Portable(Expiry.WithoutDeadlines(WithoutSecretTypes(fact)), que);
        using var bytes = new MemoryStream();
        FactBytes.Write(new BinaryWriter(bytes), plain);
        string envelope = Cipher.Encrypt(bytes.GetBuffer().AsSpan(0, (int)bytes.Length), key);
        CryptographicOperations.ZeroMemory(bytes.GetBuffer());
        return new Scalar(envelope);
    }

    private static Fact WithoutSecretTypes(Fact fact) => fact switch
    {
        Scalar { Value: SecureString secret } => Tagged(SecureStringType, "", secret),
        Scalar { Value: PSCredential { UserName: { } user } login } => Tagged(CredentialType, user, login.Password),
        _ => fact.Select((_, child) => WithoutSecretTypes(child)),
    };

    private static FactMap Tagged(string type, string user, SecureString password) =>
        new([new(user, new Scalar(new NetworkCredential("", password).Password))], caseSensitive: false, type);

    private static Fact WithSecretTypes(Fact fact, Que que)
    {
        if (fact is not FactMap { TypeName: SecureStringType or CredentialType, Children: [var (user, password)] } map)
        {
            return fact.Select((_, child) => WithSecretTypes(child, que));
        }

        var secret = new NetworkCredential("", (string?)((Scalar)password).Value).SecurePassword;
        return FactBuilder.Build(map.TypeName == CredentialType ? new PSCredential(user, secret) : secret, que);
    }
}
