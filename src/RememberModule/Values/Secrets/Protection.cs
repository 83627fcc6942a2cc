using System.Diagnostics.CodeAnalysis;
using System.Net;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Security;
using System.Security.Cryptography;

namespace RememberModule.Values;

/// <summary>Puts a fact in an <see cref="Envelope"/>, and takes it out again.</summary>
internal sealed class Protection : ICipher
{
    // Inside an envelope a secret is a map with one of these type names. No name of a real type has a NUL.
    private const string SecureStringType = "\0SecureString";
    private const string CredentialType = "\0PSCredential";
    private const string NetworkCredentialType = "\0NetworkCredential";

    private static bool s_hasWarnedOfKeyFile;

    [ModuleInitializer]
    [SuppressMessage("Usage", "CA2255", Justification = "Every write needs it, whichever way it comes in.")]
    public static void Register() => Envelope.Cipher = new Protection();

    /// <summary>Fetches the key now, and gives a way to protect a fact with it.</summary>
    /// <param name="force">Whether values inside the fact may lose their expiry times.</param>
    public static Func<Fact, Fact> For(Store store, Que que, bool force)
    {
        byte[] key = KeyFor(que);
        if (UserKey.IsFromFile && !s_hasWarnedOfKeyFile && store.Mounts.Keepers.Serving(que).Brain is { Name: "Postgres" } server)
        {
            s_hasWarnedOfKeyFile = true;
            Tx.Caller.Warn($"{que} is protected with this machine's key file, so other machines that use {server} cannot "
                + "read it. Give them all the same key in $env:REMEMBER_KEY.");
        }

        return fact => Encrypt(Clear(fact, que), que, key, force);
    }

    /// <summary>A step's output, with each text encrypted that has a protected value in it.</summary>
    public static Fact OfQuotes(Fact output, Que que)
    {
        if (OpenedValues.Finder() is not { } quotes)
        {
            return output;
        }

        Fact Protected(Fact fact) => fact is Scalar { Value: string text } && !Envelope.Is(text) && quotes(text)
            ? Encrypt(fact, que, KeyFor(que), force: false)
            : fact.Select((_, child) => Protected(child));

        return Protected(output);
    }

    /// <summary>A fact with all envelopes in it opened, and with its secrets and other live objects as plain data.</summary>
    public static Fact Clear(Fact fact, Que que) => fact switch
    {
        Scalar { Value: SecureString secret } => Tagged(SecureStringType, "", secret),
        Scalar { Value: PSCredential { UserName: { } user } login } => Tagged(CredentialType, user, login.Password),
        Scalar { Value: NetworkCredential login } =>
            Tagged(NetworkCredentialType, $"{login.Domain}\0{login.UserName}", login.SecurePassword),
        LiveObject live => Clear(live.ToPortable(que), que),
        Scalar { Value: string text } when Envelope.Is(text) => Clear(Decrypt(text, que), que),
        _ => fact.Select((key, child) => Clear(child, Envelope.IsIn(child) ? que.Append(key) : que)),
    };

    public Fact Open(Fact envelope, Que que) => WithSecretTypes(Clear(envelope, que), que);

    public Fact Replace(Fact envelope, Fact fact, Que que, bool force)
    {
        // A copy or an import carries the encrypted text, and needs no key.
        if (Envelope.Is(fact) && (force || KeyName(fact) == KeyName(envelope)))
        {
            return fact;
        }

        Fact? old = null;
        try
        {
            old = Clear(envelope, que);
        }
        catch (MemoryException error) when (error.Id == ErrorId.CannotUnprotect)
        {
            if (!force)
            {
                throw error.Saying($"{error.Message} To write over it all the same, add -Force.");
            }
        }

        return Envelope.Is(fact) ? fact : Hiding(isSecret: true, que, () =>
        {
            // Encrypted again, the same value would be other text, and so a change in the history.
            var clear = KeyOrder.Carry(old, Clear(fact, que));
            return (old?.SameAs(clear) == true ? envelope : Encrypt(clear, que, KeyFor(que), force)).WithDeadline(fact.Deadline);
        });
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

    private static string KeyName(Fact envelope) =>
        ((Scalar)envelope).Value is string text ? text[..text.LastIndexOf(':')] : "";

    private static byte[] KeyFor(Que que)
    {
        try
        {
            return UserKey.ReadOrMake();
        }
        catch (CryptographicException error)
        {
            throw Errors.InvalidOption($"Cannot protect {que}: {error.Message} Nothing was changed.");
        }
    }

    private static Scalar Encrypt(Fact clear, Que que, byte[] key, bool force)
    {
        if (!force && clear.WithDeadline(Fact.Never).HasExpiring)
        {
            throw SecretErrors.WouldNotExpire(que);
        }

        using var bytes = new MemoryStream();
        FactBytes.Write(new BinaryWriter(bytes), OpenedValues.Note(Expiry.WithoutDeadlines(clear)));
        string envelope = Cipher.Encrypt(bytes.GetBuffer().AsSpan(0, (int)bytes.Length), key);
        CryptographicOperations.ZeroMemory(bytes.GetBuffer());
        return new Scalar(envelope);
    }

    private static Fact Decrypt(string envelope, Que que)
    {
        byte[] clear = [];
        try
        {
            clear = Cipher.Decrypt(envelope, UserKey.Read());
            return OpenedValues.Note(FactBytes.Read(new BinaryReader(new MemoryStream(clear))));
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
