package dev.cantus.example.tank;

import dev.cantus.api.Field;

/** How far the inlet is open. It crosses the bus as 16 bits, in steps of 0.01%. */
record Valve(
        @Field(unit = "%", scale = 0.01, bits = 16, unsigned = true, max = 100)
        double opening) {}
