package dev.cantus.http;

import dev.cantus.support.json.Json;
import java.nio.ByteBuffer;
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
     *
     */
    record Call(String method, String path, Map<String, String> query, ByteBuffer body) {
        public byte[] bytes() {
            byte[] bytes = new byte[body.remaining()];
            body.duplicate().get(bytes);
            return bytes;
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
}
