package dev.cantus.example.tank;

import dev.cantus.api.Field;

/** What the sensor measures. */
record Level(@Field(unit = "l") float level, State state) {
    enum State {
        LOW,
        NORMAL,
        HIGH
    }
}
