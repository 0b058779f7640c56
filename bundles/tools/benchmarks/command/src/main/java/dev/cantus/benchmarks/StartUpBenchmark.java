package dev.cantus.benchmarks;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.List;

/** A core gateway from its launch to its first trigger, beside the same launcher and Felix with no Cantus bundle. */
record StartUpBenchmark(Path scratch) {
    private static final long SETTLING_MS = 1000;

    List<Figure> run(int times) throws IOException, InterruptedException {
        Path bare = withoutCantus(ChildProcess.installation());
        double[][] cantus = new double[2][times];
        double[][] felix = new double[2][times];
        for (int i = 0; i < times; i++) {
            measure(ChildProcess.installation(), "The first trigger", cantus, i);
            measure(bare, "Running in", felix, i);
        }
        return List.of(
                Figure.of("time to the first trigger", "s", median(cantus[0]))
                        .beside("bare Felix", median(felix[0]))
                        .atMostTimes(1.5),
                Figure.of("resident memory", "MB", median(cantus[1]))
                        .beside("bare Felix", median(felix[1]))
                        .atMostTimes(1.5));
    }

    private void measure(Path installation, String ready, double[][] figures, int run)
            throws IOException, InterruptedException {
        Path home = Files.createTempDirectory(scratch, "home");
        Files.writeString(
                Files.createDirectories(home.resolve("etc")).resolve("gateway.conf"), "format = 1\nfeatures = core\n");
        try (ChildProcess gateway = ChildProcess.cantus(scratch, installation, "run", "--home", home.toString())) {
            gateway.awaitErr(ready);
            figures[0][run] = gateway.seconds();
            Thread.sleep(SETTLING_MS);
            figures[1][run] = gateway.memoryMb("VmRSS");
        }
    }

    private Path withoutCantus(Path whole) throws IOException {
        Path root = Files.createTempDirectory(scratch, "felix");
        Files.copy(
                whole.resolve("bin/cantus"),
                Files.createDirectory(root.resolve("bin")).resolve("cantus"),
                StandardCopyOption.COPY_ATTRIBUTES);
        for (String folder : List.of("lib", "etc")) {
            Files.createSymbolicLink(root.resolve(folder), whole.resolve(folder));
        }
        Path core = Files.createDirectories(root.resolve("features/core"));
        try (DirectoryStream<Path> jars = Files.newDirectoryStream(whole.resolve("features/core"), "*.jar")) {
            for (Path jar : jars) {
                if (!jar.getFileName().toString().matches("(cantus|jctools)-.*")) {
                    Files.createSymbolicLink(core.resolve(jar.getFileName()), jar);
                }
            }
        }
        return root;
    }

    private static double median(double[] values) {
        return Arrays.stream(values).sorted().toArray()[values.length / 2];
    }
}
