package dev.cantus.cli.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.OutputStream;
import java.io.PrintStream;
import java.util.function.Function;

/** Shows a running demo: on a terminal as a table that is redrawn, and elsewhere as a line a second. */
final class DemoScreen {
    private static final String HINT = "Ctrl-C ends the demo. In another terminal, try: cantus ctl channels\n";

    private final PrintStream out = System.out;
    private final PrintStream err = System.err;
    private final boolean json;
    private final boolean redraws;
    private long linesDrawn;
    private boolean finished;

    private DemoScreen(boolean json) {
        this.json = json;
        this.redraws = !json && Boolean.getBoolean("cantus.screen") && !"dumb".equals(System.getenv("TERM"));
    }

    /** Call this before the gateway starts, since its shell keeps the standard error that it finds. */
    static DemoScreen open(boolean json) {
        DemoScreen screen = new DemoScreen(json);
        if (screen.redraws) {
            System.setErr(new PrintStream(screen.new AboveTheTable(), true, UTF_8));
        }
        return screen;
    }

    void refresh(Function<String, String> views) {
        String view = views.apply(redraws ? "live" : "progress");
        synchronized (this) {
            if (finished) {
                return;
            }
            if (redraws) {
                // Lines that wrapped could not be counted, so the terminal cuts them off while these are written.
                out.print(erase() + "\033[?7l" + view + HINT + "\033[?7h");
                linesDrawn = (view + HINT).lines().count();
            } else {
                (json ? err : out).print(view);
            }
        }
    }

    void finish(Function<String, String> views) {
        String view = views.apply(json ? "json" : "text");
        synchronized (this) {
            finished = true;
            out.print((redraws ? erase() : json ? "" : "\n") + view);
            out.flush();
        }
    }

    private String erase() {
        String codes = linesDrawn == 0 ? "" : "\r\033[" + linesDrawn + "A\033[J";
        linesDrawn = 0;
        return codes;
    }

    /** Takes the table away before a warning is written, so that the next one is drawn below it and not over it. */
    private final class AboveTheTable extends OutputStream {
        @Override
        public void write(int oneByte) {
            write(new byte[] {(byte) oneByte}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) {
            synchronized (DemoScreen.this) {
                out.print(erase());
                out.flush();
                err.write(bytes, offset, length);
                err.flush();
            }
        }
    }
}
