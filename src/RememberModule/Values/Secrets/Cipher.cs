using System.Security.Cryptography;
using System.Text;

namespace RememberModule.Values;

/// <summary>Encrypts bytes into the text of an <see cref="Envelope"/>, with AES-GCM and a new nonce each time.</summary>
internal static class Cipher
{
    public const int ShortestEnvelope = 78;

    private const int NonceSize = 12;
    private const int TagSize = 16;
    private const string Version1 = $"{Envelope.Start}1:";

    public static string Encrypt(ReadOnlySpan<byte> clear, byte[] key)
    {
        string header = HeaderFor(key);
        byte[] body = new byte[NonceSize + clear.Length + TagSize];
        var nonce = body.AsSpan(..NonceSize);
        RandomNumberGenerator.Fill(nonce);
        using var aes = new AesGcm(key, TagSize);
        aes.Encrypt(nonce, clear, body.AsSpan(NonceSize..^TagSize), body.AsSpan(^TagSize..), Encoding.ASCII.GetBytes(header));
        return header + Convert.ToBase64String(body);
    }

    /// <exception cref="CryptographicException">It cannot be decrypted, for the reason in the message.</exception>
    public static byte[] Decrypt(string envelope, byte[] key)
    {
        string header = HeaderFor(key);
        if (!envelope.StartsWith(header, StringComparison.Ordinal))
        {
            throw new CryptographicException(envelope.StartsWith(Version1, StringComparison.Ordinal)
                ? "it was protected with another key. Set $env:REMEMBER_KEY to that key."
                : "it was protected by a newer version of RememberModule. Update the module.");
        }

        try
        {
            // Base64 has spare bits and ignores spaces, so other text can give the same bytes.
            byte[] body = Convert.FromBase64String(envelope[header.Length..]);
            if (body.Length < NonceSize + TagSize || header + Convert.ToBase64String(body) != envelope)
            {
                throw new FormatException();
            }

            byte[] clear = new byte[body.Length - NonceSize - TagSize];
            using var aes = new AesGcm(key, TagSize);
            var nonce = body.AsSpan(..NonceSize);
            aes.Decrypt(nonce, body.AsSpan(NonceSize..^TagSize), body.AsSpan(^TagSize..), clear, Encoding.ASCII.GetBytes(header));
            return clear;
        }
        catch (Exception error) when (error is FormatException or CryptographicException)
        {
            throw new CryptographicException("it has been altered. Restore it from a backup.", error);
        }
    }

    /// <summary>It names the key, so that a wrong key can be told from altered data.</summary>
    private static string HeaderFor(byte[] key) => $"{Version1}{Convert.ToHexString(SHA256.HashData(key), 0, 8)}:";
}
