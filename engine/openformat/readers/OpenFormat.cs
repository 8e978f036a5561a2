using System;
using System.Collections.Generic;
using System.Globalization;
using System.IO;
using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;

/// <summary>Reads fedrig's open-format cookie. Copy this file into your application; it needs no package.</summary>
public sealed class OpenFormat
{
    /// <summary>NameID, LoginID and the other properties that the engine set.</summary>
    public readonly Dictionary<string, string> Properties = new Dictionary<string, string>();
    /// <summary>Each attribute's values, in the assertion's order.</summary>
    public readonly Dictionary<string, List<string>> Attributes = new Dictionary<string, List<string>>();

    /// <summary>The cookie is missing, was altered, or was sealed with another secret.</summary>
    public class InvalidException : Exception
    {
        internal InvalidException(string message, Exception cause = null) : base(message, cause) { }
    }

    /// <summary>The cookie is genuine and its time has passed.</summary>
    public sealed class ExpiredException : InvalidException
    {
        internal ExpiredException(DateTimeOffset expiry) : base("the cookie expired at " + expiry.ToString("u")) { }
    }

    const int BodyStart = 19, TagSize = 32, MaxParts = 12, MaxPlaintext = 1 << 20;

    OpenFormat() { }

    /// <summary>Reads the cookie called name (by default SMDEFAULT) from a request's Cookie header.</summary>
    public static OpenFormat Read(string cookieHeader, string name, string secret, DateTimeOffset now)
    {
        var identity = new OpenFormat();
        try
        {
            identity.Parse(new MemoryStream(Open(Join(cookieHeader ?? "", name), secret)));
            if (identity.Properties.TryGetValue("ExpiresON", out var expires))
            {
                var expiry = DateTimeOffset.FromUnixTimeSeconds(long.Parse(expires, CultureInfo.InvariantCulture));
                if (now >= expiry) throw new ExpiredException(expiry);
            }
        }
        catch (Exception e) when (e is FormatException || e is OverflowException || e is ArgumentException
            || e is CryptographicException || e is InvalidDataException)
        {
            throw new InvalidException("the cookie cannot be read: " + e.Message, e);
        }
        return identity;
    }

    static string Join(string header, string name)
    {
        var first = Cookie(header, name).Split(new[] { '.' }, 2);
        if (first.Length == 1) return first[0];
        int count = ParseNumber(first[0]);
        Require(count >= 2 && count <= MaxParts, "the count of parts is out of range");
        var joined = new StringBuilder(first[1]);
        for (int n = 2; n <= count; n++) joined.Append(Cookie(header, name + "_" + n));
        return joined.ToString();
    }

    static string Cookie(string header, string name)
    {
        foreach (var pair in header.Split(';'))
        {
            if (pair.Trim().StartsWith(name + "=", StringComparison.Ordinal)) return pair.Trim().Substring(name.Length + 1);
        }
        throw new InvalidException("the request has no cookie " + name);
    }

    static byte[] Open(string value, string secret)
    {
        var raw = Convert.FromBase64String(value.Replace('-', '+').Replace('_', '/').PadRight((value.Length + 3) / 4 * 4, '='));
        int end = raw.Length - TagSize;
        Require(end > BodyStart, "the cookie is too short");
        var tag = Hmac(Derive(secret, "authentication"), Slice(raw, 0, end));
        int difference = 0; // Every byte is compared, so the time taken tells nothing.
        for (int i = 0; i < TagSize; i++) difference |= tag[i] ^ raw[end + i];
        Require(difference == 0, "the cookie was altered, or sealed with another secret");
        Require(raw[0] == 1 && raw[2] <= 1, "the envelope is not of version 1");

        byte[] body;
        using (var aes = Aes.Create()) // CBC with PKCS#7 padding is the default.
        using (var decryptor = aes.CreateDecryptor(Slice(Derive(secret, "AES-" + raw[1] * 8), 0, raw[1]), Slice(raw, 3, 16)))
        {
            body = decryptor.TransformFinalBlock(raw, BodyStart, end - BodyStart);
        }
        if (raw[2] == 0) return body;
        using (var inflated = new BinaryReader(new DeflateStream(new MemoryStream(body), CompressionMode.Decompress)))
        {
            return inflated.ReadBytes(MaxPlaintext);
        }
    }

    static byte[] Derive(string secret, string purpose) =>
        Hmac(Encoding.UTF8.GetBytes(secret), Encoding.UTF8.GetBytes("fedrig open-format " + purpose));

    static byte[] Hmac(byte[] key, byte[] data)
    {
        using (var hmac = new HMACSHA256(key)) return hmac.ComputeHash(data);
    }

    static byte[] Slice(byte[] bytes, int start, int length)
    {
        var slice = new byte[length];
        Array.Copy(bytes, start, slice, 0, length);
        return slice;
    }

    void Parse(MemoryStream input)
    {
        Require(Number(input) == 1, "the plaintext is not of version 1");
        for (int n = Number(input); n > 0; n--) Properties[Text(input)] = Text(input);
        for (int n = Number(input); n > 0; n--)
        {
            var name = Text(input);
            if (!Attributes.ContainsKey(name)) Attributes[name] = new List<string>();
            for (int v = Number(input); v > 0; v--) Attributes[name].Add(Text(input));
        }
        Require(input.ReadByte() == -1, "the plaintext goes on past its last attribute");
    }

    static int Number(MemoryStream input)
    {
        var digits = new StringBuilder();
        for (int c = input.ReadByte(); c != ' ' && c != -1; c = input.ReadByte()) digits.Append((char)c);
        return ParseNumber(digits.ToString());
    }

    static int ParseNumber(string digits) => int.Parse(digits, NumberStyles.None, CultureInfo.InvariantCulture);

    static string Text(MemoryStream input)
    {
        int length = Number(input);
        Require(length <= input.Length - input.Position, "a length does not match its text");
        var text = new byte[length];
        int read = input.Read(text, 0, length), next = input.ReadByte();
        Require(read == length && (next == ' ' || next == -1), "a length does not match its text");
        return Encoding.UTF8.GetString(text);
    }

    static void Require(bool condition, string message)
    {
        if (!condition) throw new InvalidException(message);
    }
}
