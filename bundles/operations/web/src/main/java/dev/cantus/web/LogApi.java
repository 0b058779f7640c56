package dev.cantus.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.http.Route;
import dev.cantus.support.state.DataFolder;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;

/** The end of the gateway's log. */
@Component
public final class LogApi implements Route {
    private static final int MAX_BYTES = 32 << 10;
    private static final int MAX_LINES = 100;

    private final Path file;

    @Activate
    public LogApi(BundleContext context) {
        this.file = DataFolder.data(context).resolve("log/cantus.log");
    }

    @Override
    public List<String> methods(String path) {
        return path.equals("/api/log") ? List.of("GET") : List.of();
    }

    /** Another container, such as Karaf, keeps its log elsewhere, and so has no lines here. */
    @Override
    public Reply serve(Call call) {
        try (SeekableByteChannel log = Files.newByteChannel(file)) {
            long start = Math.max(0, log.size() - MAX_BYTES);
            List<String> lines = new String(
                            Channels.newInputStream(log.position(start)).readNBytes(MAX_BYTES), UTF_8)
                    .lines()
                    .skip(start > 0 ? 1 : 0)
                    .toList();
            return Reply.json(200, lines.subList(Math.max(0, lines.size() - MAX_LINES), lines.size()));
        } catch (NoSuchFileException e) {
            return Reply.json(200, List.of());
        } catch (IOException e) {
            return Reply.error(500, "the log cannot be read: " + e.getMessage());
        }
    }
}
