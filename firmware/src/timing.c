/* How long frames take, intermission included, as ISO 11898-1 lays them out. All times are rounded up. */
#include "internal.h"

enum { CRC_POLYNOMIAL = 0x4599, CLASSIC_TAIL_BITS = 13, FD_TAIL_BITS = 12 };

/* Follows the bits of a frame as a controller sends them. */
typedef struct {
    uint32_t bits;
    uint32_t crc;
    uint32_t last;
    uint32_t run;
} wire;

/* The stuff bit after five equal bits is counted only when another bit follows, since FD has none before its CRC. */
static void send_bits(wire *line, uint32_t value, unsigned count) {
    while (count-- > 0) {
        uint32_t bit = value >> count & 1U;
        if (line->run == 5) {
            line->bits++;
            line->last ^= 1U;
            line->run = 1;
        }
        line->run = bit == line->last ? line->run + 1 : 1;
        line->last = bit;
        line->bits++;
        line->crc = line->crc << 1 ^ (((line->crc >> 14 ^ bit) & 1U) != 0 ? CRC_POLYNOMIAL : 0U);
    }
}

static uint32_t fd_crc_bits(unsigned size) { return size <= 16 ? 28U : 33U; }

static uint32_t length_code(unsigned size) {
    if (size <= 8) {
        return size;
    }
    return size <= 24 ? 6 + size / 4 : 11 + size / 16;
}

uint32_t cantus_bits_us(const cantus_node *node, uint32_t nominal_bits, uint32_t data_bits) {
    return (nominal_bits * node->bit + (CANTUS_WITH_FD ? data_bits * node->data_bit : 0U) + 1023) >> 10;
}

uint32_t cantus_worst_us(const cantus_node *node, unsigned size) {
    if (is_fd(node)) {
        return cantus_bits_us(node, 44 + FD_TAIL_BITS, 7 + 10 * size + fd_crc_bits(size));
    }
    return cantus_bits_us(node, 80 + 10 * size, 0);
}

uint32_t cantus_exact_us(const cantus_node *node, const cantus_frame *frame) {
    wire line = {0, 0, 0, 0};
    uint32_t nominal = 0;
    /* The start of frame, 11 bits, SRR and IDE, and 18 bits. */
    send_bits(&line, (frame->id >> 18) << 20 | 3U << 18 | (frame->id & 0x3FFFFU), 32);
    if (is_fd(node)) {
        send_bits(&line, 5, 4); /* RRS, FDF, a reserved bit and BRS. */
        nominal = line.bits + (line.run == 5 ? 1U : 0U);
        send_bits(&line, length_code(frame->size), 5);
    } else {
        send_bits(&line, frame->size, 7);
    }
    for (unsigned i = 0; i < frame->size; i++) {
        send_bits(&line, frame->data[i], 8);
    }
    if (is_fd(node)) {
        return cantus_bits_us(node, nominal + FD_TAIL_BITS, line.bits - nominal + fd_crc_bits(frame->size));
    }
    send_bits(&line, line.crc, 15);
    return cantus_bits_us(node, line.bits + (line.run == 5 ? 1U : 0U) + CLASSIC_TAIL_BITS, 0);
}
