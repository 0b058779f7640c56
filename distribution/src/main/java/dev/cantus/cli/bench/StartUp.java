package dev.cantus.cli.bench;

import dev.cantus.cli.gateway.Home;
import dev.cantus.cli.gateway.Installation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.List;

/** A core gateway from its launch to its first trigger, beside the same launcher and Felix with no Cantus bundle. */
record StartUp(Path scratch) {
    private static final long SETTLING_MS = 1000;

    List<Figure> run(int times) throws IOException, InterruptedException {
        Installation bare = withoutCantus(Installation.current());
        double[][] cantus = new double[2][times];
        double[][] felix = new double[2][times];
        for (int i = 0; i < times; i++) {
            measure(Installation.current(), "The first trigger", cantus, i);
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

    private void measure(Installation installation, String ready, double[][] figures, int run)
            throws IOException, InterruptedException {
        Home home = new Home(Files.createTempDirectory(scratch, "home"));
        Files.writeString(Files.createDirectories(home.etc()).resolve("gateway.conf"), "format = 1\nfeatures = core\n");
        try (Child gateway = Child.cantus(scratch, installation, "run", "--home", home.toString())) {
            gateway.awaitErr(ready);
            figures[0][run] = gateway.seconds();
            Thread.sleep(SETTLING_MS);
            figures[1][run] = gateway.memoryMb("VmRSS");
        }
    }

    private Installation withoutCantus(Installation whole) throws IOException {
        Path root = Files.createTempDirectory(scratch, "felix");
        Files.copy(
                whole.root().resolve("bin/cantus"),
                Files.createDirectory(root.resolve("bin")).resolve("cantus"),
                StandardCopyOption.COPY_ATTRIBUTES);
        for (String folder : List.of("lib", "etc")) {
            Files.createSymbolicLink(root.resolve(folder), whole.root().resolve(folder));
        }
        Path core = Files.createDirectories(root.resolve("features/core"));
        for (Path jar : whole.bundles(List.of("core"))) {
            if (!jar.getFileName().toString().matches("(cantus|jctools)-.*")) {
                Files.createSymbolicLink(core.resolve(jar.getFileName()), jar);
            }
        }
        return new Installation(root);
    }

    private static double median(double[] values) {
        return Arrays.stream(values).sorted().toArray()[values.length / 2];
    }
}
