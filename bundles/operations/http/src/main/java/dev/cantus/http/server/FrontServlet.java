package dev.cantus.http.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.http.Route;
import jakarta.servlet.AsyncContext;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The one servlet. No request reaches a route but through its access check, and each that would change something is logged. */
final class FrontServlet extends HttpServlet {
    private static final long serialVersionUID = 1;
    private static final Logger LOG = LoggerFactory.getLogger(FrontServlet.class);
    private static final int MAX_BODY_BYTES = 4096;

    private final transient AccessCheck access;
    private final transient List<Route> routes;
    private final transient Executor workers;
    private final transient Replies replies = new Replies();
    private final AtomicLong turnedAway = new AtomicLong();

    /** The workers serve all routes but the urgent ones, which so have the server's own threads to themselves. */
    FrontServlet(AccessCheck access, List<Route> routes, Executor workers) {
        this.workers = workers;
        this.access = access;
        this.routes = routes;
    }

    @Override
    protected void service(HttpServletRequest request, HttpServletResponse response) throws IOException {
        String path = request.getRequestURI();
        Route route = routes.stream()
                .filter(candidate -> !candidate.methods(path).isEmpty())
                .findFirst()
                .orElse(null);
        AsyncContext exchange = request.startAsync();
        exchange.setTimeout(0);
        if (route == null || route.isUrgent()) {
            replies.send(exchange, answer(request, response, path, route), true);
            return;
        }
        try {
            workers.execute(() -> work(exchange, path, route));
        } catch (RejectedExecutionException e) {
            replies.send(exchange, Route.Reply.error(429, "too many requests are waiting"), false);
        }
    }

    private void work(AsyncContext exchange, String path, Route route) {
        try {
            Route.Reply reply;
            try {
                reply = answer(
                        (HttpServletRequest) exchange.getRequest(),
                        (HttpServletResponse) exchange.getResponse(),
                        path,
                        route);
            } catch (IOException e) {
                reply = Route.Reply.error(400, "the body did not arrive whole");
            } catch (RuntimeException | Error e) {
                LOG.error("Unexpected failure in serving {}", path, e);
                reply = Route.Reply.error(500, "the gateway's log has the cause");
            }
            replies.send(exchange, reply, false);
        } catch (IOException | RuntimeException gone) {
            LOG.debug("A client has left before its answer", gone);
        }
    }

    private Route.Reply answer(
            HttpServletRequest request, HttpServletResponse response, String path, @Nullable Route route)
            throws IOException {
        String method = request.getMethod().equals("HEAD") ? "GET" : request.getMethod();
        Optional<String> foreign = access.foreign(request.getHeader("Host"), request.getHeader("Origin"));
        if (foreign.isPresent()) {
            return turnAway(request, Route.Reply.error(403, foreign.get()));
        }

        if (access.needsToken(method, request.getLocalAddr(), request.getServerName())
                && !access.token().isIn(request.getHeader("Authorization"))) {
            response.setHeader("WWW-Authenticate", "Bearer realm=\"cantus\"");
            if (route != null && method.equals("GET") && route.asksForToken(path)) {
                Route.Reply page = route.serve(new Route.Call(method, path, Map.of(), InputStream.nullInputStream()));
                return new Route.Reply(401, page.type(), page.body());
            }
            return turnAway(
                    request,
                    Route.Reply.error(401, "this needs the gateway's token, as 'Authorization: Bearer TOKEN'"));
        }
        if (route == null) {
            return Route.Reply.error(404, "there is nothing at this path");
        }
        if (!route.methods(path).contains(method)) {
            response.setHeader("Allow", String.join(", ", route.methods(path)));
            return Route.Reply.error(405, "this path takes " + String.join(" and ", route.methods(path)));
        }
        boolean unread = method.equals("GET") || route.takesFile();
        byte[] body = unread ? new byte[0] : request.getInputStream().readNBytes(MAX_BODY_BYTES + 1);
        if (body.length > MAX_BODY_BYTES) {
            return Route.Reply.error(413, "a request has at most " + MAX_BODY_BYTES + " bytes");
        }
        Route.Reply reply = serve(
                route,
                request,
                method,
                path,
                route.takesFile() ? request.getInputStream() : new ByteArrayInputStream(body));
        if (!method.equals("GET")) {
            LOG.info(
                    "{} {} {} from {}: {}",
                    method,
                    path,
                    new String(body, UTF_8),
                    request.getRemoteAddr(),
                    reply.status());
        }
        return reply;
    }

    private static Route.Reply serve(
            Route route, HttpServletRequest request, String method, String path, InputStream body) {
        try {
            Map<String, String> query = new HashMap<>();
            for (String pair :
                    Objects.requireNonNullElse(request.getQueryString(), "").split("&", -1)) {
                String[] parts = pair.split("=", 2);
                query.put(parts[0], parts.length == 1 ? "" : URLDecoder.decode(parts[1], UTF_8));
            }
            return route.serve(new Route.Call(method, path, query, body));
        } catch (IllegalArgumentException e) {
            return Route.Reply.error(400, String.valueOf(e.getMessage()));
        } catch (IllegalStateException e) {
            return Route.Reply.error(409, String.valueOf(e.getMessage()));
        }
    }

    /** Logs the 1st, 2nd, 4th, 8th... so that a stranger cannot wash the log away. */
    private Route.Reply turnAway(HttpServletRequest request, Route.Reply reply) {
        long number = turnedAway.incrementAndGet();
        if (Long.bitCount(number) == 1) {
            LOG.warn(
                    "Turned away {} from {} with {} (number {})",
                    request.getMethod(),
                    request.getRemoteAddr(),
                    reply.status(),
                    number);
        }
        return reply;
    }
}
