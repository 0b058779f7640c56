package dev.cantus.cli.offline;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.util.MinimalPrettyPrinter;
import dev.cantus.cli.options.ExitStatus;
import dev.cantus.network.dbc.Dbc;
import dev.cantus.network.dbc.parser.DbcReader;
import dev.cantus.network.j1939.DecodedMessage;
import dev.cantus.network.j1939.FrameDecoder;
import dev.cantus.network.log.CandumpWriter;
import dev.cantus.network.log.LogEntry;
import dev.cantus.network.log.LogReader;
import dev.cantus.network.text.BadInputException;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Table;
import dev.cantus.support.text.Wording;
import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.Flushable;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "decode", description = "Print a CAN log as signal values.")
public final class DecodeCommand implements Callable<Integer> {
    private static final int MAX_WARNINGS_SHOWN = 10;

    @Parameters(index = "0", paramLabel = "DBC", description = "The DBC file.")
    private Path dbcFile = Path.of("");

    @Parameters(
            index = "1",
            paramLabel = "LOG",
            description = "From candump, or ASC, BLF, TRC or SavvyCAN's CSV, perhaps in gzip; or - for standard input.")
    private Path logFile = Path.of("");

    @Option(names = "--json", description = "Print a JSON list, with an entry for each known frame.")
    private boolean json;

    @Option(names = "--times", description = "In JSON, also give each entry's time in seconds, and its bus.")
    private boolean times;

    @Option(names = "--j1939", description = "Match frames by their PGN, even if the DBC file does not say J1939.")
    private boolean j1939;

    @Option(names = "--skip-bad-lines", description = "Leave out and count the lines that make no sense.")
    private boolean skipBadLines;

    @FunctionalInterface
    private interface Printer {
        void print(LogEntry entry, DecodedMessage decoded) throws IOException;
    }

    @Override
    public Integer call() throws BadInputException {
        Dbc dbc = DbcReader.read(dbcFile);
        showWarnings(dbc);
        FrameDecoder decoder = new FrameDecoder(dbc, j1939);
        // System.out would hide a reader that has gone, and decode an endless log for nobody.
        Writer out = new BufferedWriter(new OutputStreamWriter(new FileOutputStream(FileDescriptor.out), UTF_8));
        try (LogReader log = isStandardInput()
                        ? LogReader.of("standard input", System.in, skipBadLines)
                        : LogReader.of(logFile, skipBadLines);
                out) {
            if (json) {
                printJson(log, decoder, out);
            } else {
                decode(log, decoder, out, (entry, decoded) -> out.write(line(entry, decoded)));
            }
        } catch (IOException e) {
            if (!"Broken pipe".equals(e.getMessage())) {
                System.err.println("cantus: cannot write the output: " + e.getMessage());
                return ExitStatus.REFUSED;
            }
        }
        return ExitStatus.FINE;
    }

    private void decode(LogReader log, FrameDecoder decoder, Flushable out, Printer printer)
            throws BadInputException, IOException {
        boolean live = isStandardInput() || !Files.isRegularFile(logFile);
        long frames = 0;
        for (LogEntry entry = log.next(); entry != null; entry = log.next()) {
            frames += entry.frame().remote() ? 0 : 1;
            for (DecodedMessage decoded : decoder.decode(entry.bus(), entry.frame(), entry.timeNs())) {
                printer.print(entry, decoded);
                if (live) {
                    out.flush();
                }
            }
        }
        out.flush();
        log.warnings().forEach(DecodeCommand::warn);
        if (frames == 0) {
            warn("the log has no data frames");
        }
        if (decoder.unknown() > 0) {
            warn(dbcFile + " has no message for " + decoder.unknown() + " of " + Wording.count(frames, "frame"));
        }
        if (decoder.knownByPgnAlone() > 0) {
            warn(decoder.knownByPgnAlone() + " of those would match by their PGN; if the bus is J1939, add --j1939");
        }
        if (decoder.incomplete() > 0) {
            warn("left out " + Wording.count(decoder.incomplete(), "long message") + " with a part missing");
        }
    }

    /** Closing the generator ends the list, so the output is a whole document even after a bad line. */
    private void printJson(LogReader log, FrameDecoder decoder, Writer out) throws BadInputException, IOException {
        try (JsonGenerator list = new JsonFactory().createGenerator(out).setPrettyPrinter(new EntryPerLine())) {
            list.writeStartArray();
            decode(log, decoder, list, (entry, decoded) -> writeJson(entry, decoded, list));
        }
    }

    private void writeJson(LogEntry entry, DecodedMessage decoded, JsonGenerator list) throws IOException {
        Json head = new Json();
        if (times) {
            head.put("time_s", entry.timeNs() == LogEntry.NO_TIME ? null : BigDecimal.valueOf(entry.timeNs() / 1000, 6))
                    .put("bus", entry.bus());
        }
        list.writeRawValue(Json.compact(decoded.addTo(head.put("message", decoded.message()))));
        list.writeRaw('\n');
    }

    private boolean isStandardInput() {
        return logFile.toString().equals("-");
    }

    private static String line(LogEntry entry, DecodedMessage decoded) {
        StringBuilder line = new StringBuilder();
        if (entry.timeNs() != LogEntry.NO_TIME) {
            line.append(CandumpWriter.seconds(entry.timeNs())).append("  ");
        }
        line.append(entry.bus()).append("  ").append(decoded.message());
        return Table.plain(line + decoded.text()) + "\n";
    }

    private static void showWarnings(Dbc dbc) {
        List<String> warnings = dbc.warnings();
        warnings.stream().limit(MAX_WARNINGS_SHOWN).forEach(DecodeCommand::warn);
        if (warnings.size() > MAX_WARNINGS_SHOWN) {
            warn("... and " + (warnings.size() - MAX_WARNINGS_SHOWN) + " more");
        }
    }

    private static void warn(String text) {
        System.err.println("warning: " + text);
    }

    /** An entry ends its own line, so that a reader of lines need not wait for the next; the comma starts that. */
    private static final class EntryPerLine extends MinimalPrettyPrinter {
        private static final long serialVersionUID = 1;

        @Override
        public void writeEndArray(JsonGenerator out, int entries) throws IOException {
            out.writeRaw("]\n");
        }
    }
}
