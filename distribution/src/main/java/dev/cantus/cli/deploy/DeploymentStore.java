package dev.cantus.cli.deploy;

import dev.cantus.supervision.Problem;
import dev.cantus.supervision.ProblemSource;
import dev.cantus.support.state.StateFile;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInput;
import java.io.DataInputStream;
import java.io.DataOutput;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The deployments, in one state file that changes in one step. Its format 1 is that of {@link DataOutputStream}:
 *
 * <pre>
 * list of: name  list of (file jar)  tried  list of 0 or 1 jar  list of jar  update:32  unproven:8  deaths:32  rejection
 * list: count:32, then the items      jar: hash version
 * </pre>
 */
final class DeploymentStore implements ProblemSource {
    static final String FILE = "deployments";

    private static final int FORMAT = 1;
    private static final Logger LOG = LoggerFactory.getLogger(DeploymentStore.class);

    private final StateFile file;
    private final JarStore jars;
    private final Map<String, Deployment> deployments = new ConcurrentSkipListMap<>();

    DeploymentStore(Path folder, JarStore jars) {
        this.file = new StateFile(folder.resolve(FILE), FORMAT);
        this.jars = jars;
        file.read(DeploymentStore::decode).ifPresent(all -> all.forEach(one -> deployments.put(one.name(), one)));
        if (!file.problem().isEmpty()) {
            LOG.error("Only the jars in deploy/ are deployed: {}", file.problem());
        }
    }

    List<Deployment> all() {
        return List.copyOf(deployments.values());
    }

    Optional<Deployment> find(String name) {
        return Optional.ofNullable(deployments.get(name));
    }

    Deployment get(String name) {
        return find(name).orElse(Deployment.of(name));
    }

    /** Changes a deployment in memory. One with no offer and no version is forgotten. */
    synchronized void change(String name, UnaryOperator<Deployment> change) {
        Deployment next = change.apply(get(name));
        if (next.offers().isEmpty() && next.current() == null) {
            deployments.remove(name);
        } else {
            deployments.put(name, next);
        }
    }

    /** Makes several changes, and stores them as one. */
    synchronized void commit(Runnable changes) {
        List<Deployment> before = all();
        changes.run();
        if (all().equals(before)) {
            return;
        }
        boolean wasWell = file.problem().isEmpty();
        if (!file.writeEventually(encode()) && wasWell) {
            LOG.error("Deployments will not outlast a restart until this is mended: {}", file.problem());
        }
        deleteUnusedJars();
    }

    /** With a record that is lost or behind, it is not known which jars the next start will need. */
    synchronized void deleteUnusedJars() {
        if (file.problem().isEmpty()) {
            jars.retainOnly(all().stream()
                    .flatMap(Deployment::jars)
                    .map(StoredJar::hash)
                    .collect(Collectors.toSet()));
        }
    }

    int nextUpdate() {
        return 1
                + all().stream().mapToInt(one -> one.probation().update()).max().orElse(0);
    }

    void finish() {
        file.finish();
    }

    @Override
    public List<Problem> problems() {
        return file.problems();
    }

    private byte[] encode() {
        var bytes = new ByteArrayOutputStream();
        try (var out = new DataOutputStream(bytes)) {
            out.writeInt(deployments.size());
            for (Deployment one : deployments.values()) {
                out.writeUTF(one.name());
                out.writeInt(one.offers().size());
                for (Deployment.Offer offer : one.offers()) {
                    out.writeUTF(offer.file());
                    write(out, offer.jar());
                }
                out.writeUTF(one.tried());
                write(out, Stream.ofNullable(one.current()).toList());
                write(out, one.earlier());
                out.writeInt(one.probation().update());
                out.writeBoolean(one.probation().unproven());
                out.writeInt(one.probation().deaths());
                out.writeUTF(one.rejection());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    private static void write(DataOutput out, List<StoredJar> list) throws IOException {
        out.writeInt(list.size());
        for (StoredJar jar : list) {
            write(out, jar);
        }
    }

    private static void write(DataOutput out, StoredJar jar) throws IOException {
        out.writeUTF(jar.hash());
        out.writeUTF(jar.version());
    }

    private static List<Deployment> decode(byte[] bytes) {
        try (var in = new DataInputStream(new ByteArrayInputStream(bytes))) {
            return list(
                    in,
                    () -> new Deployment(
                            in.readUTF(),
                            list(in, () -> new Deployment.Offer(in.readUTF(), jar(in))),
                            in.readUTF(),
                            list(in, () -> jar(in)).stream().findFirst().orElse(null),
                            list(in, () -> jar(in)),
                            new Deployment.Probation(in.readInt(), in.readBoolean(), in.readInt()),
                            in.readUTF()));
        } catch (IOException e) {
            throw new IllegalArgumentException("it ends too soon", e);
        }
    }

    private interface Item<T> {
        T read() throws IOException;
    }

    private static <T> List<T> list(DataInput in, Item<T> item) throws IOException {
        List<T> items = new ArrayList<>();
        for (int left = in.readInt(); left > 0; left--) {
            items.add(item.read());
        }
        return List.copyOf(items);
    }

    private static StoredJar jar(DataInput in) throws IOException {
        return new StoredJar(in.readUTF(), in.readUTF());
    }
}
