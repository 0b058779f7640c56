package dev.cantus.protocol;

import java.util.Locale;

/** The three classes of event channel. All streams of a subject are of one class. */
public enum ChannelClass {
    HRT,
    SRT,
    NRT;

    /** Returns the name that files, reports and messages use. */
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
