package dev.cantus.network.dbc.parser;

import dev.cantus.network.dbc.parser.Statement.Malformed;
import dev.cantus.network.dbc.parser.Token.Kind;
import java.nio.ByteOrder;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A signal as its own statement has it, before the rest of the file adds to it.
 *
 * <pre>SG_ Speed m2 : 24|16@1+ (0.125,0) [0|8031.875] "rpm" Dash,Logger</pre>
 *
 * @param multiplexer whether it is marked {@code M}
 * @param selectedBy the 2 of {@code m2}
 */
record SignalLine(
        String name,
        boolean multiplexer,
        @Nullable Long selectedBy,
        int start,
        int length,
        ByteOrder byteOrder,
        boolean signed,
        double factor,
        double offset,
        double min,
        double max,
        String unit,
        List<String> receivers,
        int line) {

    /** A bare {@code m} is a slip for {@code M} that public files have. */
    private static final Pattern MULTIPLEXING = Pattern.compile("[Mm]|m(\\d{1,18})M?");

    private static final Pattern ORDER_AND_SIGN = Pattern.compile("[01][+-]");
    private static final int MAX_BITS = 8 * MessageLine.MAX_BYTES;

    static SignalLine parse(Statement statement) throws Malformed {
        List<String> words = statement.wordsBeforeColon("a name");
        Matcher mark = MULTIPLEXING.matcher(words.get(words.size() - 1));
        boolean marked = words.size() > 1 && mark.matches();
        String name = String.join(" ", marked ? words.subList(0, words.size() - 1) : words);
        Long selectedBy = marked && mark.group(1) != null ? Long.valueOf(mark.group(1)) : null;
        boolean multiplexer = marked && (selectedBy == null || mark.group().endsWith("M"));

        int start = statement.integer("a start bit", 0, MAX_BITS);
        statement.expect('|');
        int length = statement.integer("a length", 1, MAX_BITS);
        statement.expect('@');
        String orderAndSign = orderAndSign(statement);

        statement.expect('(');
        double factor = statement.number("a factor");
        statement.expect(',');
        double offset = statement.number("an offset");
        statement.expect(')');

        double min = 0;
        double max = 0;
        if (statement.skip('[')) {
            min = statement.number("a minimum");
            statement.expect('|');
            max = statement.number("a maximum");
            statement.expect(']');
        }
        String unit = statement.at(Kind.STRING) ? statement.text("a unit") : "";
        return new SignalLine(
                name,
                multiplexer,
                selectedBy,
                start,
                length,
                orderAndSign.charAt(0) == '0' ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN,
                orderAndSign.charAt(1) == '-',
                factor,
                offset,
                min,
                max,
                unit,
                statement.namesOnLine(),
                statement.line());
    }

    private static String orderAndSign(Statement statement) throws Malformed {
        String text = statement.word("a byte order");
        if (text.length() == 1) {
            text += statement.word("a sign");
        }
        if (!ORDER_AND_SIGN.matcher(text).matches()) {
            throw new Malformed("expected a byte order and sign such as 1+, not '" + text + "'");
        }
        return text;
    }
}
