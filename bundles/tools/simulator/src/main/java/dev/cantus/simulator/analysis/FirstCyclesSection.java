package dev.cantus.simulator.analysis;

import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import dev.cantus.scheduling.analysis.packing.Backlog;
import dev.cantus.scheduling.analysis.packing.WindowSelection;
import dev.cantus.scheduling.analysis.periodic.DeadlineProof;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Table;
import dev.cantus.support.text.Units;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** The first hard windows of the schedule that admission has proven. */
record FirstCyclesSection(List<Window> windows, long windowNs, boolean exact) implements Section {
    private static final int CYCLES = 10;
    private static final int MAX_IDLE_CYCLES = 100_000;
    private static final int SUBJECTS_WIDTH = 56;

    record Window(long cycle, long loadNs, List<String> subjects) {}

    static FirstCyclesSection of(ProvenRequirements proven) {
        Backlog backlog = proven.requirements().periodic().copy();
        DeadlineProof.Selector selector = proven.proof().selector();
        WindowSelection sent = new WindowSelection(backlog.size());
        List<Window> windows = new ArrayList<>();
        for (int i = 0; backlog.size() > 0 && i < MAX_IDLE_CYCLES && windows.size() < CYCLES; i++) {
            selector.select(backlog, sent);
            if (sent.count() > 0 || !windows.isEmpty()) {
                List<String> subjects = IntStream.range(0, sent.count())
                        .mapToObj(
                                position -> backlog.stream(sent.index(position)).subject())
                        .toList();
                windows.add(new Window(backlog.cycle(), sent.loadNs(), subjects));
            }
            backlog.advance(sent);
        }
        return new FirstCyclesSection(
                windows, proven.hardWindowNs(), proven.proof().exact());
    }

    @Override
    public void describe(SectionWriter out) {
        if (!windows.isEmpty()) {
            out.heading("The schedule from its first release" + (exact ? "" : ", as the fallback would fill it"))
                    .table(new Table(">cycle", ">load", ">of window", "streams"), windows, this::cells);
        }
    }

    @Override
    public void addTo(Json analysis) {
        analysis.put(
                "first_cycles",
                windows.stream()
                        .map(window -> new Json()
                                .put("cycle", window.cycle())
                                .putMicros("load_us", window.loadNs())
                                .put("subjects", window.subjects()))
                        .toList());
    }

    private List<Object> cells(Window window) {
        return List.of(
                window.cycle(),
                Units.time(window.loadNs()),
                SectionWriter.percent((double) window.loadNs() / windowNs),
                abridged(window.subjects()));
    }

    private static String abridged(List<String> subjects) {
        int shown = Math.min(1, subjects.size());
        while (shown < subjects.size()
                && String.join(", ", subjects.subList(0, shown + 1)).length() <= SUBJECTS_WIDTH) {
            shown++;
        }
        return String.join(", ", subjects.subList(0, shown))
                + (shown < subjects.size() ? " and " + (subjects.size() - shown) + " more" : "");
    }
}
