import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** Reads fedrig's open-format cookie. Copy this file into your application; it needs only the JDK. */
public final class OpenFormat {
    /** NameID, LoginID and the other properties that the engine set. */
    public final Map<String, String> properties = new LinkedHashMap<>();
    /** Each attribute's values, in the assertion's order. */
    public final Map<String, List<String>> attributes = new LinkedHashMap<>();

    /** The cookie is missing, was altered, or was sealed with another secret. */
    public static class InvalidException extends Exception {
        private static final long serialVersionUID = 1;

        InvalidException(String message, Throwable cause) { super(message, cause); }
    }

    /** The cookie is genuine and its time has passed. */
    public static final class ExpiredException extends InvalidException {
        private static final long serialVersionUID = 1;

        ExpiredException(Instant expiry) { super("the cookie expired at " + expiry, null); }
    }

    private static final int BODY_START = 19, TAG_SIZE = 32, MAX_PARTS = 12, MAX_PLAINTEXT = 1 << 20;

    private OpenFormat() {}

    /** Reads the cookie called name (by default SMDEFAULT) from a request's Cookie header. */
    public static OpenFormat read(String cookieHeader, String name, String secret, Instant now) throws InvalidException {
        OpenFormat identity = new OpenFormat();
        try {
            identity.parse(new ByteArrayInputStream(open(join(cookieHeader, name), secret)));
            String expires = identity.properties.get("ExpiresON");
            if (expires != null && now.getEpochSecond() >= Long.parseLong(expires)) {
                throw new ExpiredException(Instant.ofEpochSecond(Long.parseLong(expires)));
            }
        } catch (GeneralSecurityException | IOException | IllegalArgumentException e) {
            throw new InvalidException("the cookie cannot be read: " + e.getMessage(), e);
        }
        return identity;
    }

    private static String join(String header, String name) throws InvalidException {
        String[] first = cookie(header, name).split("\\.", 2);
        if (first.length == 1) return first[0];
        int count = Integer.parseInt(first[0]);
        require(count >= 2 && count <= MAX_PARTS, "the count of parts is out of range");
        StringBuilder sealed = new StringBuilder(first[1]);
        for (int n = 2; n <= count; n++) sealed.append(cookie(header, name + "_" + n));
        return sealed.toString();
    }

    private static String cookie(String header, String name) throws InvalidException {
        for (String pair : (header == null ? "" : header).split(";")) {
            if (pair.trim().startsWith(name + "=")) return pair.trim().substring(name.length() + 1);
        }
        throw new InvalidException("the request has no cookie " + name, null);
    }

    private static byte[] open(String sealed, String secret) throws GeneralSecurityException, IOException, InvalidException {
        byte[] raw = Base64.getUrlDecoder().decode(sealed);
        int end = raw.length - TAG_SIZE;
        require(end > BODY_START, "the cookie is too short");
        byte[] tag = hmac(derive(secret, "authentication"), Arrays.copyOf(raw, end));
        require(MessageDigest.isEqual(tag, Arrays.copyOfRange(raw, end, raw.length)),
                "the cookie was altered, or sealed with another secret");
        require(raw[0] == 1 && (raw[2] == 0 || raw[2] == 1), "the envelope is not of version 1");

        Cipher aes = Cipher.getInstance("AES/CBC/PKCS5Padding");
        aes.init(Cipher.DECRYPT_MODE, new SecretKeySpec(derive(secret, "AES-" + raw[1] * 8), 0, raw[1], "AES"),
                new IvParameterSpec(raw, 3, 16));
        byte[] body = aes.doFinal(raw, BODY_START, end - BODY_START);
        if (raw[2] == 0) return body;
        Inflater inflater = new Inflater(true);
        try {
            return new InflaterInputStream(new ByteArrayInputStream(body), inflater).readNBytes(MAX_PLAINTEXT);
        } finally {
            inflater.end();
        }
    }

    private static byte[] derive(String secret, String purpose) throws GeneralSecurityException {
        return hmac(secret.getBytes(UTF_8), ("fedrig open-format " + purpose).getBytes(UTF_8));
    }

    private static byte[] hmac(byte[] key, byte[] data) throws GeneralSecurityException {
        Mac mac = Mac.getInstance("HmacSHA256");
        mac.init(new SecretKeySpec(key, "HmacSHA256"));
        return mac.doFinal(data);
    }

    private void parse(ByteArrayInputStream in) throws IOException, InvalidException {
        require(number(in) == 1, "the plaintext is not of version 1");
        for (int n = number(in); n > 0; n--) properties.put(text(in), text(in));
        for (int n = number(in); n > 0; n--) {
            List<String> values = attributes.computeIfAbsent(text(in), name -> new ArrayList<>());
            for (int v = number(in); v > 0; v--) values.add(text(in));
        }
        require(in.available() == 0, "the plaintext goes on past its last attribute");
    }

    private static int number(ByteArrayInputStream in) {
        StringBuilder digits = new StringBuilder();
        for (int c = in.read(); c != ' ' && c != -1; c = in.read()) digits.append((char) c);
        return Integer.parseUnsignedInt(digits.toString());
    }

    private static String text(ByteArrayInputStream in) throws IOException, InvalidException {
        int length = number(in);
        byte[] text = in.readNBytes(length);
        int next = in.read();
        require(text.length == length && (next == ' ' || next == -1), "a length does not match its text");
        return new String(text, UTF_8);
    }

    private static void require(boolean condition, String message) throws InvalidException {
        if (!condition) throw new InvalidException(message, null);
    }
}
