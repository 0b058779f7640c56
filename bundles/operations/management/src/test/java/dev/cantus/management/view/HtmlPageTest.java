package dev.cantus.management.view;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.support.json.Json;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import org.junit.jupiter.api.Test;

class HtmlPageTest {

    @Test
    void aSubjectInTheDataIsNeitherMarkupNorAPlaceholder() {
        assertThat(page("</script>$1{{style}}")).contains("{\"subject\":\"\\u003c/script>$1{{style}}\"}</script>");
    }

    @Test
    void thePolicyAllowsExactlyTheScriptThatThePageHas() throws NoSuchAlgorithmException {
        String html = page("speed");
        String script = html.substring(html.indexOf("<script>") + "<script>".length(), html.lastIndexOf("</script>"));
        byte[] hash = MessageDigest.getInstance("SHA-256").digest(script.getBytes(UTF_8));

        assertThat(html).contains("script-src 'sha256-" + Base64.getEncoder().encodeToString(hash) + "'\"");
    }

    private static String page(String subject) {
        return HtmlPage.of(HtmlPage.class, "timeline", new Json().put("subject", subject))
                .html();
    }
}
