package dev.cantus.devices.ctl;

import dev.cantus.devices.DeviceRegistry;
import dev.cantus.management.ManagedBus;
import dev.cantus.management.view.FrameTap;
import dev.cantus.network.log.CandumpWriter;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Wording;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "record",
        description = "Write every frame on a bus to a candump log, until Ctrl-C, --count or --seconds.")
final class RecordCommand extends TapCommand {
    @Parameters(paramLabel = "FILE", description = "A new file.")
    Path file = Path.of("");

    @Option(names = "--force", description = "Overwrite FILE if it exists.")
    boolean force;

    @Override
    void run(ManagedBus bus, DeviceRegistry registry, PrintStream out) throws InterruptedException {
        limits.check();
        long frames;
        long dropped;
        try (Writer text = create();
                FrameTap tap = new FrameTap(bus.node().transport())) {
            System.err.println("recording " + bus.name());
            CandumpWriter log = new CandumpWriter(text, bus.name());
            frames = follow(
                    tap,
                    heard -> {
                        log.write(heard.frame(), tap.sinceEpochNs(heard));
                        return true;
                    },
                    text);
            dropped = tap.dropped();
        } catch (IOException | UncheckedIOException e) {
            throw new IllegalStateException("cannot write " + file + ": " + e.getMessage(), e);
        }
        out.println(
                json
                        ? new Json().put("frames", frames).put("dropped", dropped)
                        : "recorded " + Wording.count(frames, "frame") + " in " + file);
        limits.requireCount(frames, "frames");
    }

    private Writer create() throws IOException {
        if (Files.exists(file) && !Files.isRegularFile(file)) {
            throw new IllegalArgumentException(file + " is not a regular file");
        }
        try {
            return force ? Files.newBufferedWriter(file) : Files.newBufferedWriter(file, StandardOpenOption.CREATE_NEW);
        } catch (FileAlreadyExistsException e) {
            throw new IllegalStateException(file + " exists; --force overwrites it", e);
        } catch (NoSuchFileException e) {
            throw new IllegalArgumentException("there is no folder " + file.getParent(), e);
        } catch (AccessDeniedException e) {
            throw new IllegalArgumentException("the gateway has no permission to write " + file, e);
        }
    }
}
