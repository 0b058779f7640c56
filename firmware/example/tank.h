/* Written by `cantus header` from tank.yaml. Change that file, and not this one. */
#ifndef TANK_YAML_H
#define TANK_YAML_H

#include "cantus.h"

/* ---- tank/level ---- */

#define TANK_LEVEL_BYTES 5U
#define TANK_LEVEL_SPEC \
    .subject = "tank/level", .size = TANK_LEVEL_BYTES, \
    .kind = CANTUS_PERIODIC, .period_us = 50000, .deadline_us = 40000, \
    .fields = "level:f32 l;state:e(LOW|NORMAL|HIGH)"

enum { TANK_LEVEL_STATE_LOW, TANK_LEVEL_STATE_NORMAL, TANK_LEVEL_STATE_HIGH };

typedef struct {
    float level; /* float32 l */
    uint8_t state; /* enum(LOW|NORMAL|HIGH) */
} tank_level_value;

static inline void tank_level_pack(const tank_level_value *value, uint8_t *payload) {
    uint32_t raw = 0;
    for (size_t i = 0; i < 5; i++) {
        payload[i] = 0;
    }
    raw = ((union { float real; uint32_t bits; }){value->level}).bits;
    payload[0] |= (uint8_t)((raw >> 24 & 0xFFU));
    payload[1] |= (uint8_t)((raw >> 16 & 0xFFU));
    payload[2] |= (uint8_t)((raw >> 8 & 0xFFU));
    payload[3] |= (uint8_t)((raw & 0xFFU));
    raw = (uint32_t)value->state;
    payload[4] |= (uint8_t)((raw & 0xFFU));
}

static inline tank_level_value tank_level_unpack(const uint8_t *payload) {
    tank_level_value value;
    uint32_t raw = 0;
    raw = 0;
    raw |= ((uint32_t)payload[0] & 0xFFU) << 24;
    raw |= ((uint32_t)payload[1] & 0xFFU) << 16;
    raw |= ((uint32_t)payload[2] & 0xFFU) << 8;
    raw |= ((uint32_t)payload[3] & 0xFFU);
    value.level = ((union { float real; uint32_t bits; }){.bits = (uint32_t)raw}).real;
    raw = 0;
    raw |= ((uint32_t)payload[4] & 0xFFU);
    value.state = (uint8_t)raw;
    return value;
}

/* ---- tank/valve ---- */

#define TANK_VALVE_BYTES 2U
#define TANK_VALVE_SPEC \
    .subject = "tank/valve", .size = TANK_VALVE_BYTES, \
    .kind = CANTUS_PERIODIC, .period_us = 50000, .deadline_us = 40000, \
    .fields = "opening:u16 *0.01 ..100 %", \
    .attributes = CANTUS_ATTRIBUTES("cantus:after", "tank/level")

typedef struct {
    uint16_t opening; /* uint16 *0.01 ..100 %, before scaling */
} tank_valve_value;

static inline void tank_valve_pack(const tank_valve_value *value, uint8_t *payload) {
    uint32_t raw = 0;
    for (size_t i = 0; i < 2; i++) {
        payload[i] = 0;
    }
    raw = (uint32_t)value->opening;
    payload[0] |= (uint8_t)((raw >> 8 & 0xFFU));
    payload[1] |= (uint8_t)((raw & 0xFFU));
}

static inline tank_valve_value tank_valve_unpack(const uint8_t *payload) {
    tank_valve_value value;
    uint32_t raw = 0;
    raw = 0;
    raw |= ((uint32_t)payload[0] & 0xFFU) << 8;
    raw |= ((uint32_t)payload[1] & 0xFFU);
    value.opening = (uint16_t)raw;
    return value;
}

#endif
