import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.time.Instant;
import java.util.HexFormat;

/** For each input line (secret, Unix time and Cookie header, between tabs), prints what the reader made of it. */
class Dump {
    public static void main(String[] args) {
        new BufferedReader(new InputStreamReader(System.in, UTF_8)).lines().map(Dump::dump).forEach(System.out::println);
    }

    static String dump(String line) {
        String[] fields = line.split("\t", -1);
        try {
            OpenFormat id = OpenFormat.read(fields[2], "SMDEFAULT", fields[0], Instant.ofEpochSecond(Long.parseLong(fields[1])));
            StringBuilder out = new StringBuilder(hex(id.properties.get("LoginID")));
            id.attributes.forEach((name, values) -> values.forEach(value -> out.append(" " + hex(name) + "=" + hex(value))));
            return out.toString();
        } catch (OpenFormat.ExpiredException e) {
            return "expired";
        } catch (OpenFormat.InvalidException e) {
            return "invalid";
        }
    }

    static String hex(String text) { return HexFormat.of().withUpperCase().formatHex(text.getBytes(UTF_8)); }
}
