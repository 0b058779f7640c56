package dev.cantus.http.server;

import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Decides who may ask.
 *
 * @param exposed whether the server listens beyond the loopback address
 * @param hosts the names by which it may be called, beside localhost and its addresses, in lower case
 */
record AccessCheck(ApiSecret token, boolean exposed, Set<String> hosts) {
    private static final Pattern AUTHORITY = Pattern.compile("(\\[[0-9a-f:.]+]|[a-z0-9._-]+)(:\\d{1,5})?");
    private static final Pattern ADDRESS = Pattern.compile("\\[.*]|\\d{1,3}(\\.\\d{1,3}){3}");
    private static final Pattern LOOPBACK =
            Pattern.compile("localhost|127(\\.\\d{1,3}){3}|\\[?(::1|0:0:0:0:0:0:0:1)]?");

    /**
     * Returns why a request must come from another site's page, if it must. A name that such a site has pointed at this
     * machine shows in the Host, and any other way in the Origin.
     */
    Optional<String> foreign(@Nullable String host, @Nullable String origin) {
        String authority = host == null ? "" : host.toLowerCase(Locale.ROOT);
        Matcher parts = AUTHORITY.matcher(authority);
        String name = parts.matches() ? parts.group(1) : "";
        if (!LOOPBACK.matcher(name).matches()
                && !hosts.contains(name)
                && !(exposed && ADDRESS.matcher(name).matches())) {
            return Optional.of("this gateway is not known by that host name; 'hosts' in its configuration can add it");
        }
        boolean own = origin == null
                || origin.equalsIgnoreCase("http://" + authority)
                || origin.equalsIgnoreCase("https://" + authority);
        return own ? Optional.empty() : Optional.of("a page of another origin may not ask");
    }

    /** Returns whether a request needs the token. One that has come through a proxy's name counts as from outside. */
    boolean needsToken(String method, String localAddress, String hostName) {
        return !method.equals("GET")
                || exposed
                || !LOOPBACK.matcher(localAddress).matches()
                || !LOOPBACK.matcher(hostName.toLowerCase(Locale.ROOT)).matches();
    }
}
