package dev.cantus.http;

import dev.cantus.support.json.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;

/**
 * Answers the requests for some paths, as a service. They have been let in by then. It throws IllegalArgumentException
 * for a bad request, and IllegalStateException for one that it refuses.
 */
public interface Route {
    /**
     * A request.
     *
     * @param method HEAD comes as GET
     */
    record Call(String method, String path, Map<String, String> query, InputStream body) {
        public byte[] bytes() {
            try {
                return body.readAllBytes();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    /** An answer, in UTF-8. */
    record Reply(int status, String type, String body) {
        public static Reply json(int status, Object value) {
            return new Reply(status, "application/json", Json.compact(value) + "\n");
        }

        public static Reply error(int status, String why) {
            return json(status, new Json().put("error", why));
        }
    }

    /** Returns the methods that it takes for a path, which are none if the path is not its own. */
    List<String> methods(String path);

    Reply serve(Call call);

    /** Returns whether a path is a page with no data, which is shown even with a 401 so that it can ask for the token. */
    default boolean asksForToken(String path) {
        return false;
    }

    /** Returns whether its answers are small and quick, and must not wait behind others. */
    default boolean isUrgent() {
        return false;
    }

    /** Returns whether it reads a body of any size as that arrives, and sets its own limit. */
    default boolean takesFile() {
        return false;
    }
}
