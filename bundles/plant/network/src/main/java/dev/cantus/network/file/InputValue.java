package dev.cantus.network.file;

import dev.cantus.network.text.BadInputException;
import dev.cantus.support.text.Spelling;
import dev.cantus.support.text.Units;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * One value as the user wrote it, in a file or a flag. It knows where, so each way of reading it can place the blame.
 *
 * @param place what a complaint starts with: {@code FILE:LINE: key} or {@code --key value}
 */
record InputValue(String place, String text) {
    private static final List<String> BUILT_IN_POLICIES = List.of("rm", "dm", "edf", "llf");
    private static final List<String> YES = List.of("true", "yes", "on", "1");
    private static final List<String> NO = List.of("false", "no", "off", "0");

    /** Longer than any number that makes sense, and short enough to convert at no cost. */
    private static final int MAX_DIGITS = 40;

    InputValue {
        text = Spelling.trim(text);
    }

    BadInputException error(String cause) {
        return new BadInputException(place, cause);
    }

    /** Reads the name of a subject or node, which keeps its letter case. */
    String name() throws BadInputException {
        Optional<String> fault = NetworkLimits.faultInName(text);
        if (fault.isPresent()) {
            throw error(fault.get());
        }
        return text;
    }

    String oneOf(String kind, List<String> keywords) throws BadInputException {
        String keyword = Spelling.keyword(text);
        if (!keywords.contains(keyword)) {
            throw error(Spelling.unknown(kind, text, keywords));
        }
        return keyword;
    }

    /** Reads a policy: a built-in one is a keyword, and any other is the name of one that the user deploys. */
    String policy() throws BadInputException {
        String keyword = Spelling.keyword(text);
        return BUILT_IN_POLICIES.contains(keyword) ? keyword : name();
    }

    boolean truth() throws BadInputException {
        String keyword = Spelling.keyword(text);
        if (!YES.contains(keyword) && !NO.contains(keyword)) {
            throw error("'" + text + "' is neither true nor false");
        }
        return YES.contains(keyword);
    }

    int integer(int min, int max) throws BadInputException {
        return number().filter(n -> n.compareTo(BigDecimal.valueOf(min)) >= 0)
                .filter(n -> n.compareTo(BigDecimal.valueOf(max)) <= 0)
                .filter(n -> n.stripTrailingZeros().scale() <= 0)
                .orElseThrow(() -> error("'" + text + "' is not a whole number from " + min + " to " + max))
                .intValue();
    }

    double probability() throws BadInputException {
        return number().filter(n -> n.signum() >= 0 && n.compareTo(BigDecimal.ONE) <= 0)
                .orElseThrow(() -> error("'" + text + "' is not a probability from 0 to 1, such as 1e-6"))
                .doubleValue();
    }

    int bitrate() throws BadInputException {
        try {
            return Units.parseBitrate(text);
        } catch (IllegalArgumentException e) {
            throw error(String.valueOf(e.getMessage()));
        }
    }

    /** Reads a time that may be zero. */
    Duration time() throws BadInputException {
        Duration time;
        try {
            time = Units.parseTime(text);
        } catch (IllegalArgumentException e) {
            throw error(String.valueOf(e.getMessage()));
        }
        if (time.compareTo(NetworkLimits.TIME) > 0) {
            throw error("'" + text + "' is longer than the limit of " + NetworkLimits.TIME.toHours() + " hours");
        }
        return time;
    }

    Duration positiveTime() throws BadInputException {
        Duration time = time();
        if (time.isZero()) {
            throw error("must be longer than zero");
        }
        return time;
    }

    Duration timeWithin(Duration min, Duration max) throws BadInputException {
        Duration time = time();
        if (time.compareTo(min) < 0 || time.compareTo(max) > 0) {
            throw error("must be from %s to %s, not %s".formatted(show(min), show(max), show(time)));
        }
        return time;
    }

    static String show(Duration time) {
        return Units.time(time.toNanos());
    }

    private Optional<BigDecimal> number() {
        try {
            return text.length() > MAX_DIGITS ? Optional.empty() : Optional.of(new BigDecimal(text.replace("_", "")));
        } catch (NumberFormatException e) {
            return Optional.empty();
        }
    }
}
