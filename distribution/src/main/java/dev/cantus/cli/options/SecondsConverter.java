package dev.cantus.cli.options;

import java.time.Duration;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads the length of a run. */
public final class SecondsConverter implements ITypeConverter<Duration> {
    private static final double MAX_SECONDS = 1e9;

    @Override
    public Duration convert(String text) {
        double seconds = text.strip().matches("\\d*\\.?\\d+([eE]\\d+)?") ? Double.parseDouble(text) : 0;
        if (seconds <= 0 || seconds > MAX_SECONDS) {
            throw new TypeConversionException("'" + text + "' is not a number of seconds above 0 and up to a billion");
        }
        return Duration.ofNanos(Math.round(seconds * 1e9));
    }
}
