package dev.cantus.cli.offline;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.util.MinimalPrettyPrinter;
import dev.cantus.can.CanFrame;
import dev.cantus.cli.options.ExitStatus;
import dev.cantus.network.dbc.Codec;
import dev.cantus.network.dbc.Dbc;
import dev.cantus.network.dbc.parser.DbcReader;
import dev.cantus.network.log.CandumpReader;
import dev.cantus.network.log.CandumpWriter;
import dev.cantus.network.text.BadInputException;
import dev.cantus.support.signal.SignalValue;
import dev.cantus.support.text.Table;
import dev.cantus.support.text.Wording;
import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.Flushable;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "decode", description = "Print a candump log as signal values.")
public final class DecodeCommand implements Callable<Integer> {
    private static final int MAX_WARNINGS_SHOWN = 10;

    @Parameters(index = "0", paramLabel = "DBC", description = "The DBC file.")
    private Path dbcFile = Path.of("");

    @Parameters(index = "1", paramLabel = "LOG", description = "What candump wrote, or - for standard input.")
    private Path logFile = Path.of("");

    @Option(names = "--json", description = "Print a JSON list, with an entry for each known frame.")
    private boolean json;

    private record Key(int id, boolean extended) {}

    @FunctionalInterface
    private interface Printer {
        void print(CandumpReader.Entry entry, String message, List<SignalValue> values) throws IOException;
    }

    @Override
    public Integer call() throws BadInputException {
        Map<Key, Codec> codecs = codecs(DbcReader.read(dbcFile));
        // System.out would hide a reader that has gone, and decode an endless log for nobody.
        Writer out = new BufferedWriter(new OutputStreamWriter(new FileOutputStream(FileDescriptor.out), UTF_8));
        try (CandumpReader log =
                        isStandardInput() ? CandumpReader.of("standard input", System.in) : CandumpReader.of(logFile);
                out) {
            if (json) {
                printJson(log, codecs, out);
            } else {
                decode(log, codecs, out, (entry, message, values) -> out.write(line(entry, message, values)));
            }
        } catch (IOException e) {
            if (!"Broken pipe".equals(e.getMessage())) {
                System.err.println("cantus: cannot write the output: " + e.getMessage());
                return ExitStatus.REFUSED;
            }
        }
        return ExitStatus.FINE;
    }

    private void decode(CandumpReader log, Map<Key, Codec> codecs, Flushable out, Printer printer)
            throws BadInputException, IOException {
        boolean live = isStandardInput() || !Files.isRegularFile(logFile);
        long frames = 0;
        long unknown = 0;
        for (CandumpReader.Entry entry = log.next(); entry != null; entry = log.next()) {
            CanFrame frame = entry.frame();
            Codec codec = codecs.get(new Key(frame.id(), frame.extended()));
            frames++;
            if (codec == null) {
                unknown++;
                continue;
            }
            printer.print(entry, codec.message().name(), codec.decode(frame.data(), frame.length()));
            if (live) {
                out.flush();
            }
        }
        out.flush();
        if (frames == 0) {
            System.err.println("warning: the log has no data frames");
        } else if (unknown > 0) {
            System.err.println(
                    "warning: " + dbcFile + " has no message for " + unknown + " of " + Wording.count(frames, "frame"));
        }
    }

    /** Closing the generator ends the list, so the output is a whole document even after a bad line. */
    private void printJson(CandumpReader log, Map<Key, Codec> codecs, Writer out)
            throws BadInputException, IOException {
        try (JsonGenerator list = new JsonFactory().createGenerator(out).setPrettyPrinter(new EntryPerLine())) {
            list.writeStartArray();
            decode(log, codecs, list, (entry, message, values) -> {
                list.writeStartObject();
                list.writeStringField("message", message);
                list.writeObjectFieldStart("signals");
                for (SignalValue value : values) {
                    list.writeObjectField(value.signal().name(), value.physical());
                }
                list.writeEndObject();
                list.writeEndObject();
                list.writeRaw('\n');
            });
        }
    }

    private boolean isStandardInput() {
        return logFile.toString().equals("-");
    }

    private static String line(CandumpReader.Entry entry, String message, List<SignalValue> values) {
        StringBuilder line = new StringBuilder();
        if (entry.timeNs() != CandumpReader.NO_TIME) {
            line.append(CandumpWriter.seconds(entry.timeNs())).append("  ");
        }
        line.append(entry.bus()).append("  ").append(message);
        values.forEach(value -> line.append("  ").append(value));
        return Table.plain(line.toString()) + "\n";
    }

    private static Map<Key, Codec> codecs(Dbc dbc) {
        List<String> warnings = dbc.warnings();
        warnings.stream().limit(MAX_WARNINGS_SHOWN).forEach(warning -> System.err.println("warning: " + warning));
        if (warnings.size() > MAX_WARNINGS_SHOWN) {
            System.err.println("warning: ... and " + (warnings.size() - MAX_WARNINGS_SHOWN) + " more");
        }
        Map<Key, Codec> codecs = new HashMap<>();
        dbc.messages()
                .forEach(message -> codecs.putIfAbsent(new Key(message.id(), message.extended()), new Codec(message)));
        return codecs;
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
