package dev.cantus.itests.support;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.cantus.itests.support.Launch.Outcome;
import java.io.IOException;

/** Reads what {@code --json} prints. */
public final class Reports {
    private static final ObjectMapper STRICT =
            new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

    private Reports() {}

    /** Returns the standard output of a command that succeeded, which must be one JSON document and nothing else. */
    public static JsonNode json(Outcome outcome) throws IOException {
        assertThat(outcome.status()).as(outcome.err()).isZero();
        return STRICT.readTree(outcome.out());
    }
}
