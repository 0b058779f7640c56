package dev.cantus.network.log;

import dev.cantus.network.text.BadInputException;
import dev.cantus.network.text.LineReader;
import dev.cantus.support.text.Spelling;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A log of lines, whose format its first line shows. */
final class TextLog implements ItemSource {
    /** A comment, or Excel's note of the separator. */
    private static final Pattern PREAMBLE = Pattern.compile("#|sep=.?$");

    private static final Pattern OTHER_CSV = Pattern.compile("(?i)\"?time\\w* ?\\w*\"?[,;].*");

    private final LineReader lines;
    private @Nullable LineFormat format;

    TextLog(LineReader lines) {
        this.lines = lines;
    }

    @Override
    public @Nullable LogItem next() throws BadInputException {
        String line = lines.next();
        if (line == null) {
            return null;
        }
        String text = Spelling.trim(line);
        if (format == null ? PREAMBLE.matcher(text).lookingAt() : format.isComment(text)) {
            return LogItem.Other.NO_FRAME;
        }
        if (line.length() == LineReader.MAX_LENGTH) {
            throw new IllegalArgumentException("the line is too long for a frame");
        }
        if (format == null && !text.isEmpty()) {
            format = formatOf(text);
        }
        return format == null ? LogItem.Other.NO_FRAME : format.parse(line);
    }

    @Override
    public boolean isCutOff() {
        return lines.endsWithinLine();
    }

    @Override
    public BadInputException error(String cause) {
        return lines.error(cause);
    }

    private LineFormat formatOf(String firstLine) throws BadInputException {
        if (SavvyCanFormat.HEADER.matcher(firstLine).matches()) {
            return new SavvyCanFormat();
        }
        if (OTHER_CSV.matcher(firstLine).matches()) {
            throw error("this CSV file is not SavvyCAN's; " + LogReader.CONVERT_WITH_PYTHON_CAN);
        }
        return AscFormat.HEADER.matcher(firstLine).matches()
                ? new AscFormat()
                : firstLine.startsWith(";") ? new TrcFormat() : new CandumpFormat();
    }
}
