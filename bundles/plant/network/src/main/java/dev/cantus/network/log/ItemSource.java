package dev.cantus.network.log;

import dev.cantus.network.text.BadInputException;
import org.jspecify.annotations.Nullable;

/** A log, an item at a time and in bounded memory. */
interface ItemSource {
    /**
     * Returns the next item, or null after the last.
     *
     * @throws IllegalArgumentException for an item that makes no sense. The next call goes on behind it.
     * @throws BadInputException if it cannot go on
     */
    @Nullable
    LogItem next() throws BadInputException;

    /** Returns whether the file ends in the middle of the last item. */
    boolean isCutOff();

    /** Blames the last item. */
    BadInputException error(String cause);
}
