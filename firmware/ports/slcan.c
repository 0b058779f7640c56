/*
 * A port for classic CAN as slcan lines over a UART. At the other end is an slcan adapter, or a gateway's slcan transport.
 * Neither says when a frame was on the wire, so no hard deadline is guaranteed through it.
 *
 *     T  identifier:8 digits  length:1 digit  two digits for each byte  CR
 */
#include "board.h"
#include "port.h"

enum { ID_DIGITS = 8, DATA_AT = 1 + ID_DIGITS + 1, CLASSIC_BYTES = 8, NO_DIGIT = 16 };

static const uint32_t BITRATES[] = {10000, 20000, 50000, 100000, 125000, 250000, 500000, 800000, 1000000};

static bool loaded;

/* The line that is being read. Its length is 0 at its start, and -1 once it is known to be no frame. */
static cantus_frame incoming;
static int length;

static void write_text(const char *text) {
    while (*text != 0) {
        board_write((uint8_t)*text++);
    }
}

static void write_hex(uint32_t value, unsigned digits) {
    while (digits-- > 0) {
        board_write((uint8_t) "0123456789ABCDEF"[value >> 4 * digits & 0xFU]);
    }
}

bool cantus_port_open(const char *device, cantus_config *config) {
    (void)device;
    config->mailboxes = 1;
    config->can_abort = false;
    for (uint32_t code = 0; code < sizeof BITRATES / sizeof *BITRATES && config->data_bitrate == 0; code++) {
        if (BITRATES[code] == config->bitrate) {
            board_start();
            write_text("C\rC\rS"); /* An empty line would make a CANable repeat its last frame. */
            write_hex(code, 1);
            write_text("\rO\r");
            return true;
        }
    }
    return false;
}

uint32_t cantus_port_now(void) { return board_micros(); }

void cantus_port_load(int mailbox, const cantus_frame *frame) {
    (void)mailbox;
    board_write('T');
    write_hex(frame->id, ID_DIGITS);
    write_hex(frame->size, 1);
    for (unsigned i = 0; i < frame->size; i++) {
        write_hex(frame->data[i], 2);
    }
    board_write('\r');
    loaded = true;
}

static unsigned digit_of(int letter) {
    unsigned lower = (unsigned)letter | 0x20U;
    if (letter >= '0' && letter <= '9') {
        return (unsigned)(letter - '0');
    }
    return lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : (unsigned)NO_DIGIT;
}

/* Returns whether the letter completes a frame. An adapter may add a time after the data. */
static bool read_letter(int letter) {
    unsigned digit = digit_of(letter);
    if (letter == '\r' || letter == '\n' || letter == '\a') {
        bool whole = length >= DATA_AT + 2 * incoming.size;
        length = 0;
        return whole;
    }
    if (length == 0 ? letter != 'T' : length < 0 || digit == NO_DIGIT || (length == DATA_AT - 1 && digit > CLASSIC_BYTES)) {
        length = -1;
        return false;
    }
    if (length <= ID_DIGITS) {
        incoming.id = (incoming.id << 4 | digit) & 0x1FFFFFFFU;
    } else if (length < DATA_AT) {
        incoming.size = (uint8_t)digit;
    } else if (length < DATA_AT + 2 * incoming.size) {
        uint8_t *byte = &incoming.data[(length - DATA_AT) / 2];
        *byte = (uint8_t)((unsigned)*byte << 4 | digit);
    } else {
        return false;
    }
    length++;
    return false;
}

void cantus_port_wait(cantus_node *node, uint32_t wait_us) {
    if (loaded) {
        loaded = false;
        cantus_sent(node, 0, board_micros());
    } else {
        board_sleep(wait_us);
    }
    for (int letter = board_read(); letter >= 0; letter = board_read()) {
        if (read_letter(letter)) {
            cantus_receive(node, &incoming, board_micros());
        }
    }
}
