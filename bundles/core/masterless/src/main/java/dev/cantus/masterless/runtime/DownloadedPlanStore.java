package dev.cantus.masterless.runtime;

import dev.cantus.masterless.plan.Plan;
import dev.cantus.masterless.plan.PlanCodec;
import dev.cantus.supervision.Problem;
import dev.cantus.support.state.StateFile;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The tables that were last downloaded to a gateway, in format 1 of {@code tables-BUS}: the digest of the plan of its
 * own network file, and the tables. They stand in for that file until it changes.
 */
final class DownloadedPlanStore implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(DownloadedPlanStore.class);
    private static final int FORMAT = 1;
    private static final long PATIENCE_S = 5;

    private final StateFile file;
    private final Plan ofFile;
    private final ExecutorService writer = Executors.newSingleThreadExecutor(work -> new Thread(work, "cantus-tables"));

    DownloadedPlanStore(Path folder, String bus, Plan ofFile) {
        this.file = new StateFile(folder.resolve("tables-" + bus), FORMAT);
        this.ofFile = ofFile;
    }

    List<Problem> problems() {
        return file.problems();
    }

    /** Returns the plan to start from. */
    Plan read() {
        Optional<Optional<Plan>> stored = file.read(this::decode);
        if (stored.isPresent() && stored.get().isEmpty()) {
            file.write(new byte[0]); // The network file has changed, so they must not come back if it is changed again.
        }
        if (!file.problem().isEmpty()) {
            LOG.error("The downloaded tables are gone: {}", file.problem());
        }
        stored.flatMap(plan -> plan).ifPresent(plan -> LOG.info("Downloaded tables stand in for the network file"));
        return stored.flatMap(plan -> plan).orElse(ofFile);
    }

    /** Returns at once. */
    void keep(Plan downloaded) {
        writer.execute(() -> {
            byte[] tables = PlanCodec.encode(downloaded);
            if (file.writeEventually(ByteBuffer.allocate(Integer.BYTES + tables.length)
                    .putInt(PlanCodec.digest(ofFile))
                    .put(tables)
                    .array())) {
                LOG.info("New tables have been downloaded");
            } else {
                LOG.error("The downloaded tables will not outlast a restart until this is mended: {}", file.problem());
            }
        });
    }

    @Override
    public void close() {
        writer.shutdown();
        try {
            writer.awaitTermination(PATIENCE_S, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        file.finish();
    }

    private Optional<Plan> decode(byte[] bytes) {
        return bytes.length > Integer.BYTES && ByteBuffer.wrap(bytes).getInt() == PlanCodec.digest(ofFile)
                ? Optional.of(PlanCodec.decode(Arrays.copyOfRange(bytes, Integer.BYTES, bytes.length)))
                : Optional.empty();
    }
}
