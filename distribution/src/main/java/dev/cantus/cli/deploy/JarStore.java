package dev.cantus.cli.deploy;

import dev.cantus.cli.bundles.BundleJar;
import dev.cantus.cli.home.GatewayException;
import dev.cantus.supervision.Deployments;
import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;

/** The gateway's own copies of deployed jars, so that a version can come back after its file has been overwritten. */
final class JarStore {
    /** The jar may be good, but there was no room or no permission to keep it. */
    static final class NotStoredException extends IOException {
        private static final long serialVersionUID = 1L;

        NotStoredException(IOException cause) {
            super("it cannot be stored: " + GatewayException.explain(cause));
        }
    }

    /** A jar that has just been stored. */
    record Added(String symbolicName, StoredJar jar) {}

    /** A file that has been half written for so long is what a crash has left. */
    private static final Duration GRACE = Duration.ofMinutes(30);

    private final Path folder;
    private final Map<String, Long> pinned = new ConcurrentHashMap<>();

    JarStore(Path folder) {
        this.folder = folder;
    }

    /** Writes nothing if it has that jar already, so a full disk does not keep a gateway from starting. */
    Added add(Path file) throws IOException {
        String hash = hashOf(file);
        if (isIntact(hash)) {
            return pin(hash, BundleJar.read(pathOf(hash)));
        }
        BundleJar.read(file);
        try (InputStream content = Files.newInputStream(file)) {
            return add(content);
        }
    }

    Added add(InputStream content) throws IOException {
        Path temporary = folder.resolve(UUID.randomUUID() + ".new");
        try {
            write(content, temporary);
            BundleJar jar = BundleJar.read(temporary);
            Added added = pin(hashOf(temporary), jar);
            Files.move(temporary, pathOf(added.jar.hash()), StandardCopyOption.ATOMIC_MOVE);
            try (FileChannel entries = FileChannel.open(folder)) {
                entries.force(true);
            }
            return added;
        } finally {
            temporary.toFile().delete();
        }
    }

    /** Says that a jar that was added is in the record by now, or is not needed. */
    void release(StoredJar jar) {
        pinned.computeIfPresent(jar.hash(), (hash, count) -> count == 1 ? null : count - 1);
    }

    Path pathOf(String hash) {
        return folder.resolve(hash + ".jar");
    }

    boolean isIntact(String hash) {
        try {
            return hashOf(pathOf(hash)).equals(hash);
        } catch (IOException e) {
            return false;
        }
    }

    /** Deletes every other jar, except those that were added and not yet released. */
    synchronized void retainOnly(Set<String> hashes) {
        for (File file : Objects.requireNonNullElse(folder.toFile().listFiles(), new File[0])) {
            String hash = file.getName().replace(".jar", "");
            boolean arriving = hash.endsWith(".new")
                    && Instant.ofEpochMilli(file.lastModified())
                            .isAfter(Instant.now().minus(GRACE));
            if (!hashes.contains(hash) && !pinned.containsKey(hash) && !arriving) {
                file.delete();
            }
        }
    }

    private synchronized Added pin(String hash, BundleJar jar) {
        pinned.merge(hash, 1L, Long::sum);
        return new Added(jar.symbolicName(), new StoredJar(hash, jar.version()));
    }

    private void write(InputStream content, Path file) throws IOException {
        byte[] chunk = new byte[1 << 16];
        long size = 0;
        try (FileOutputStream out = create(file)) {
            for (int count = content.read(chunk); count >= 0; count = content.read(chunk)) {
                size += count;
                requireSize(size);
                try {
                    out.write(chunk, 0, count);
                } catch (IOException e) {
                    throw new NotStoredException(e);
                }
            }
            out.getFD().sync();
        }
    }

    private FileOutputStream create(Path file) throws NotStoredException {
        try {
            Files.createDirectories(folder);
            return new FileOutputStream(file.toFile());
        } catch (IOException e) {
            throw new NotStoredException(e);
        }
    }

    private static String hashOf(Path file) throws IOException {
        requireSize(Files.size(file));
        try (var in = new DigestInputStream(Files.newInputStream(file), MessageDigest.getInstance("SHA-256"))) {
            in.transferTo(OutputStream.nullOutputStream());
            return HexFormat.of().formatHex(in.getMessageDigest().digest());
        } catch (NoSuchAlgorithmException e) {
            throw new AssertionError("every Java has SHA-256", e);
        }
    }

    private static void requireSize(long bytes) throws IOException {
        if (bytes > Deployments.MAX_JAR_BYTES) {
            throw new IOException("it is larger than " + (Deployments.MAX_JAR_BYTES >> 20) + " MiB");
        }
    }
}
