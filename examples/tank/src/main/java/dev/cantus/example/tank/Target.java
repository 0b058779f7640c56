package dev.cantus.example.tank;

import dev.cantus.api.Field;

/** The level that the controller holds. */
record Target(@Field(unit = "l", min = 0, max = 1000) float level) {}
