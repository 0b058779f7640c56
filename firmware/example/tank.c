/* The tank's level sensor and inlet valve, for the controller in examples/tank. A model of the tank stands in for the plant. */
#include "tank.h"
#include "port.h"

static uint32_t millilitres;
static uint32_t opening; /* In hundredths of a percent. */

/* In each period of 50 ms, a fully open valve lets 20 litres in, and an eightieth drains away. */
static uint32_t measure(void) {
    millilitres += 2 * opening - millilitres / 80;
    millilitres = millilitres < 1000000 ? millilitres : 1000000;
    return millilitres;
}

static void on_level(cantus_node *node, cantus_stream *stream, cantus_event event, const uint8_t *data, size_t size) {
    (void)data;
    (void)size;
    if (event == CANTUS_RELEASE) {
        uint8_t payload[TANK_LEVEL_BYTES];
        uint32_t content = measure();
        tank_level_value level = {(float)content / 1000, TANK_LEVEL_STATE_NORMAL};
        if (content < 100000 || content > 900000) {
            level.state = content < 100000 ? TANK_LEVEL_STATE_LOW : TANK_LEVEL_STATE_HIGH;
        }
        tank_level_pack(&level, payload);
        (void)cantus_publish(node, stream, payload, sizeof payload, cantus_port_now());
    }
}

/* The valve closes whenever its controller is not heard. */
static void on_valve(cantus_node *node, cantus_stream *stream, cantus_event event, const uint8_t *data, size_t size) {
    (void)node;
    (void)stream;
    (void)size;
    opening = event == CANTUS_DATA || event == CANTUS_STALE_DATA ? tank_valve_unpack(data).opening : 0;
}

static uint8_t level_buffer[CANTUS_BUFFER_BYTES(TANK_LEVEL_BYTES, 1)];
static uint8_t valve_buffer[CANTUS_BUFFER_BYTES(TANK_VALVE_BYTES, 1)];

static const cantus_spec LEVEL = {TANK_LEVEL_SPEC, .buffer = level_buffer, .handler = on_level};
static const cantus_spec VALVE = {TANK_VALVE_SPEC, .subscribes = true, .buffer = valve_buffer, .handler = on_valve};

static cantus_config config = {.name = "tank", .bitrate = 500000};
static cantus_stream streams[] = {{.spec = &LEVEL}, {.spec = &VALVE}};
static cantus_node tank;

int main(int count, char **words) {
    if (!cantus_port_open(count > 1 ? words[1] : NULL, &config) || !cantus_init(&tank, &config, streams, 2)) {
        return 1;
    }
    for (;;) {
        cantus_port_step(&tank);
    }
}
