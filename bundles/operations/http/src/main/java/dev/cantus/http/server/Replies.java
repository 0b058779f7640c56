package dev.cantus.http.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.http.Route;
import jakarta.servlet.AsyncContext;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.WriteListener;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;

/** Sends replies without blocking, so that a client that reads slowly holds no thread. */
final class Replies {
    private static final long MAX_UNSENT_BYTES = 16 << 20;

    /** A reply up to this size is always sent, so slow readers of larger ones cannot keep out the health check. */
    private static final int SMALL_BYTES = 4096;

    private final AtomicLong unsentBytes = new AtomicLong();

    void send(AsyncContext exchange, Route.Reply reply, boolean urgent) throws IOException {
        byte[] body = reply.body().getBytes(UTF_8);
        if (!urgent && body.length > SMALL_BYTES && unsentBytes.get() > MAX_UNSENT_BYTES) {
            send(exchange, Route.Reply.error(429, "too many clients have yet to read their answers"), false);
            return;
        }
        HttpServletResponse response = (HttpServletResponse) exchange.getResponse();
        response.setStatus(reply.status());
        response.setHeader("Content-Type", reply.type() + "; charset=utf-8");
        response.setHeader("Cache-Control", "no-store");
        response.setHeader("X-Content-Type-Options", "nosniff");
        response.setHeader("Content-Security-Policy", "frame-ancestors 'none'");
        response.setContentLength(body.length);
        ServletOutputStream out = response.getOutputStream();
        out.setWriteListener(new Writing(exchange, out, body));
    }

    /** The connection's idle time limit ends it with an error if the client never reads. */
    private final class Writing implements WriteListener {
        private final AsyncContext exchange;
        private final ServletOutputStream out;
        private final byte[] body;
        private final AtomicBoolean ended = new AtomicBoolean();
        private boolean written;

        Writing(AsyncContext exchange, ServletOutputStream out, byte[] body) {
            this.exchange = exchange;
            this.out = out;
            this.body = body;
            unsentBytes.addAndGet(body.length);
        }

        @Override
        public void onWritePossible() throws IOException {
            if (!written) {
                written = true;
                out.write(body);
            }
            if (out.isReady()) {
                end();
            }
        }

        @Override
        public void onError(Throwable failure) {
            end();
        }

        private void end() {
            if (ended.compareAndSet(false, true)) {
                unsentBytes.addAndGet(-body.length);
                exchange.complete();
            }
        }
    }
}
