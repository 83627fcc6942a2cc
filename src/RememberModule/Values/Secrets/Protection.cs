using System.Net;
using System.Runtime.InteropServices;
using System.Security;
using System.Security.Cryptography;

namespace RememberModule.Values;

/// <summary>Puts a fact in an <see cref="Envelope"/>, and takes it out again.</summary>
internal static class Protection
{
    // Inside an envelope a secret is a map with one of these type names. No name of a real type has a NUL.
    private const string SecureStringType = "\0SecureString";
    private const string CredentialType = "\0PSCredential";
    private const string NetworkCredentialType = "\0NetworkCredential";

    private static bool s_hasWarnedOfKeyFile;

    /// <summary>Fetches the key now, and gives a way to protect a fact with it.</summary>
    public static Func<Fact, Fact> For(Store store, Que que)
    {
        var protect = For(que);
        if (UserKey.IsFromFile && !s_hasWarnedOfKeyFile && store.Mounts.Keepers.Serving(que).Brain is { Name: "Postgres" } server)
        {
            s_hasWarnedOfKeyFile = true;
            Caller.Warn($"{que} is protected with this machine's key file, so other machines that use {server} cannot read it. "
                + "Give them all the same key in $env:REMEMBER_KEY.");
        }

        return protect;
    }

    private static Func<Fact, Fact> For(Que que)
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
    public static Func<Fact?, Fact?> Through(Que que, Func<Fact?, Fact?> change) => stored => !Envelope.Is(stored)
        ? change(stored)
        : Hiding(isSecret: true, que, () =>
        {
            var old = Open(stored, que);
            var before = Plain(old!, que);
            var after = change(old) is { } updated ? Plain(KeyOrder.Carry(old, updated), que) : null;
            var closed = after is null ? null : For(que)(after);

            // Encrypted again with the same key, the same value would be other text, and so a change in the history.
            return after?.SameAs(before) == true && Envelope.HaveOneKey(stored, closed) ? null : closed;
        });

    /// <summary>An update that leaves its fact protected, whether or not it was.</summary>
    public static Func<Fact?, Fact?> Always(Store store, Que que, Func<Fact?, Fact?> change)
    {
        var protect = For(store, que);
        return stored => Envelope.Is(stored) ? Through(que, change)(stored) : Hiding(isSecret: true, que, () =>
        {
            WarnOfLostDeadlines(stored, que);
            return (change(stored) ?? stored) is { } fact ? protect(fact) : null;
        });
    }

    public static void WarnOfLostDeadlines(Fact? fact, Que que)
    {
        if (fact is not null && fact.WithDeadline(Fact.Never).HasExpiring)
        {
            Caller.Warn($"Some values in {que} no longer expire, because a protected value can only expire as a whole.");
        }
    }

    /// <summary>Runs a step on a value that may be a secret. Its errors then name no key inside that value.</summary>
    public static T Hiding<T>(bool isSecret, Que que, Func<T> step)
    {
        try
        {
            return step();
        }
        catch (MemoryException error) when (isSecret && SecretErrors.WithoutDetails(error, que) is { } hidden)
        {
            throw hidden;
        }
    }

    private static Scalar Protect(Fact fact, Que que, byte[] key)
    {
        var plain = OpenedValues.Note(Expiry.WithoutDeadlines(Plain(fact, que)));
        using var bytes = new MemoryStream();
        FactBytes.Write(new BinaryWriter(bytes), plain);
        string envelope = Cipher.Encrypt(bytes.GetBuffer().AsSpan(0, (int)bytes.Length), key);
        CryptographicOperations.ZeroMemory(bytes.GetBuffer());
        return new Scalar(envelope);
    }

    /// <summary>The fact in a form that can be written as bytes.</summary>
    private static Fact Plain(Fact fact, Que que) => fact switch
    {
        Scalar { Value: SecureString secret } => Tagged(SecureStringType, "", secret),
        Scalar { Value: PSCredential { UserName: { } user } login } => Tagged(CredentialType, user, login.Password),
        Scalar { Value: NetworkCredential login } =>
            Tagged(NetworkCredentialType, $"{login.Domain}\0{login.UserName}", login.SecurePassword),
        LiveObject live => Plain(live.ToPortable(que), que),
        _ => fact.Select((_, child) => Plain(child, que)),
    };

    /// <summary>NetworkCredential.Password would cut the text at a NUL.</summary>
    private static FactMap Tagged(string type, string user, SecureString password)
    {
        nint clear = Marshal.SecureStringToGlobalAllocUnicode(password);
        string text = Marshal.PtrToStringUni(clear, password.Length);
        Marshal.ZeroFreeGlobalAllocUnicode(clear);
        return new([new(user, new Scalar(text))], caseSensitive: false, type);
    }

    private static Fact WithSecretTypes(Fact fact, Que que)
    {
        if (fact is not FactMap { TypeName: ['\0', ..] type, Children: [var (user, password)] })
        {
            return fact.Select((_, child) => WithSecretTypes(child, que));
        }

        var secret = new SecureString();
        Array.ForEach(((string)((Scalar)password).Value!).ToCharArray(), secret.AppendChar);
        return FactBuilder.Build(
            type switch
            {
                CredentialType => new PSCredential(user, secret),
                NetworkCredentialType => new NetworkCredential(user.Split('\0')[1], secret, user.Split('\0')[0]),
                _ => secret,
            },
            que);
    }
}
