package dev.cantus.network.file;

import dev.cantus.network.BusSettings;
import dev.cantus.network.Network;
import dev.cantus.network.dbc.parser.DbcReader;
import dev.cantus.network.text.BadInputException;
import dev.cantus.network.text.TextFile;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;

/** Reads a network from a network file or a DBC file. */
public final class NetworkReader {
    private NetworkReader() {}

    /**
     * Reads a file, which is a DBC file if its extension or else its content says so.
     *
     * @param busFlags values for the keys under {@code bus:}, which override those of the file
     * @throws BadInputException for any file or flag that cannot be used; no input causes another exception
     */
    public static Network read(Path file, Map<String, String> busFlags) throws BadInputException {
        return parse(file.toString(), TextFile.read(file), busFlags);
    }

    /** As {@link #read}, from a file's name and its text. */
    public static Network parse(String source, String text, Map<String, String> busFlags) throws BadInputException {
        if (source.toLowerCase(Locale.ROOT).endsWith(".dbc") || DbcReader.recognises(text)) {
            return DbcNetwork.of(DbcReader.parse(source, text), busFlags);
        }
        return NetworkFile.parse(source, text, busFlags);
    }

    /** Returns the default settings of a bus, overridden by flags whose keys are those under {@code bus:}. */
    public static BusSettings busSettings(Map<String, String> busFlags) throws BadInputException {
        return BusSection.read(Map.of(), busFlags);
    }
}
