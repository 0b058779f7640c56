package dev.cantus.cli;

import java.util.function.Function;

/** Shows a running demo: on a terminal as a table that is redrawn, and elsewhere as a line a second. */
final class DemoScreen {
    private final Function<String, String> views;
    private final boolean json;
    private final boolean redraws;
    private long linesDrawn;
    private boolean finished;

    DemoScreen(Function<String, String> views, boolean json) {
        this.views = views;
        this.json = json;
        this.redraws = !json && Boolean.getBoolean("cantus.screen") && !"dumb".equals(System.getenv("TERM"));
    }

    synchronized void refresh() {
        if (finished) {
            return;
        }
        if (redraws) {
            String table =
                    views.apply("live") + "Ctrl-C ends the demo. In another terminal, try: cantus ctl channels\n";
            // Lines that wrapped could not be counted, so the terminal cuts them off while these are written.
            System.out.print(erase() + "\033[?7l" + table + "\033[?7h");
            linesDrawn = table.lines().count();
        } else {
            (json ? System.err : System.out).print(views.apply("progress"));
        }
    }

    synchronized void finish() {
        finished = true;
        System.out.print((redraws ? erase() : json ? "" : "\n") + views.apply(json ? "json" : "text"));
        System.out.flush();
    }

    private String erase() {
        return linesDrawn == 0 ? "" : "\r\033[" + linesDrawn + "A\033[J";
    }
}
