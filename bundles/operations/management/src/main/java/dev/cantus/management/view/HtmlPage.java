package dev.cantus.management.view;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.cantus.support.json.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A page that needs nothing from outside: the shared style and timeline, with a body and a script of its own. Its
 * policy lets nothing else run, so even a slip that let markup in could do no harm.
 */
public record HtmlPage(String html) {
    private static final Pattern PLACE = Pattern.compile("\\{\\{(\\w+)}}");

    /**
     * Builds a page from the resources NAME.html and NAME.js beside a class.
     *
     * @param data what its script finds in the element {@code #data}
     * @param further more resources beside the class: styles, and scripts that run before its own
     */
    public static HtmlPage of(Class<?> owner, String name, Json data, String... further) {
        String style = resource(HtmlPage.class, "page.css") + resources(owner, further, ".css");
        String script = resource(HtmlPage.class, "page.js")
                + resource(HtmlPage.class, "timeline.js")
                + resources(owner, further, ".js")
                + resource(owner, name + ".js");
        Map<String, String> parts = Map.of(
                "policy",
                        "default-src 'none'; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; style-src '%s'; script-src '%s'"
                                .formatted(hash(style), hash(script)),
                "style", style,
                "body",
                        resource(owner, name + ".html")
                                .replace("{{timeline}}", resource(HtmlPage.class, "timeline.html")),
                "data", Json.compact(data).replace("<", "\\u003c"),
                "script", script);
        return new HtmlPage(PLACE.matcher(resource(HtmlPage.class, "page.html"))
                .replaceAll(place -> Matcher.quoteReplacement(requireNonNull(parts.get(place.group(1))))));
    }

    private static String resources(Class<?> owner, String[] names, String ending) {
        return Stream.of(names)
                .filter(name -> name.endsWith(ending))
                .map(name -> resource(owner, name) + "\n")
                .collect(Collectors.joining());
    }

    /** A browser hashes the text with plain line feeds, whatever the checkout has made of them. */
    private static String resource(Class<?> owner, String name) {
        try (InputStream in = requireNonNull(owner.getResourceAsStream(name), name)) {
            return new String(in.readAllBytes(), UTF_8).replace("\r\n", "\n");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String hash(String text) {
        try {
            return "sha256-"
                    + Base64.getEncoder()
                            .encodeToString(MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8)));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JVM has SHA-256", e);
        }
    }
}
