/* Gets a node onto the bus: starts its clock from the master's beacon, and answers probes until it has a number. */
#include "internal.h"

enum { PARAMETERS, CLOCK, PROBE, ASSIGN };
enum { IDENTITY_BITS = 48, MOST_WANTED_BITS = 12, CYCLE_TOLERANCE = 256, QUIET_CYCLES = 4096, ERROR_FRAME_BITS = 31 };

/* Takes another number, or none. All that was bound under the last is void. */
void cantus_renumber(cantus_node *node, unsigned number) {
    node->number = (uint8_t)number;
    node->must_greet = true;
    node->must_answer_census = false;
    node->request = NO_REQUEST;
    node->answer = NO_TAG;
    node->spoke_cycle = node->cycle;
    node->keep_alive_cycle = node->cycle + patience_cycles(node) + number;
    cantus_abandon(node, SEGMENT);
    FOR_EACH_STREAM(node, stream) { cantus_unbind(node, stream); }
}

/* Reads E in us:24, L in us:24, errors per cycle:8 and flags:8. Returns whether the node can take part in such a bus. */
static bool take_parameters(cantus_node *node) {
    uint32_t full_us = cantus_worst_us(node, full_frame(node));
    node->cycle_us = cantus_read(node->parameters, 3);
    node->host_latency_us = cantus_read(node->parameters + 3, 3);
    node->reserve_us = node->parameters[6] * (full_us + cantus_bits_us(node, ERROR_FRAME_BITS, 0));
    node->abortable = (node->parameters[7] & 1U) != 0;
    if (node->cycle_us < 100) {
        return false;
    }
    node->second = (uint16_t)cantus_divide(1000000, node->cycle_us, NULL);
    uint32_t budget = larger(1, cantus_divide(node->cycle_us >> 3, full_us, NULL));
    node->control_budget = (uint8_t)(budget < 32 ? budget : 32);
    return !node->abortable || (CANTUS_WITH_ABORT && node->config->can_abort);
}

static void on_clock(cantus_node *node, const uint8_t *word, uint32_t end_us) {
    uint32_t epoch = cantus_read(word, 4);
    uint32_t cycle = cantus_read(word + 4, 4);
    bool whole_beacon = node->heard_parameters;
    node->heard_parameters = false;
    if (node->has_clock && (epoch ^ node->epoch_and_high_cycle) >> 8 == 0) {
        uint32_t ahead = cycle - node->cycle;
        if (node->triggered ? ahead + CYCLE_TOLERANCE <= 2 * CYCLE_TOLERANCE : ahead == 0) {
            return;
        }
        if (!node->triggered && !node->heard_old_clock && !has_reached(cycle, node->cycle)) {
            node->heard_old_clock = true; /* A master that stalls lets a beacon slip. */
            return;
        }
    }
    node->has_clock = whole_beacon && take_parameters(node);
    node->epoch_and_high_cycle = epoch;
    node->cycle = cycle;
    node->trigger_cycle = cycle;
    node->probe_cycle = cycle - 2;
    node->start_us = end_us;
    node->triggered = false;
    node->has_backups = false;
    node->heard_old_clock = false;
    node->quiet_cycles = 0;
    cantus_renumber(node, CANTUS_NO_NUMBER);
}

static unsigned bit_at(const uint8_t *bytes, unsigned index) { return (unsigned)bytes[index >> 3] >> (~index & 7U) & 1U; }

/* Returns the `wanted` bits of the identity that follow a prefix, or NO_TAG if it starts otherwise. */
static uint16_t bits_after(const cantus_node *node, const uint8_t *prefix, unsigned known, unsigned wanted) {
    unsigned answer = 0;
    for (unsigned i = 0; i < known + wanted; i++) {
        unsigned bit = bit_at(node->identity, i);
        if (i >= known) {
            answer = answer << 1 | bit;
        } else if (bit != bit_at(prefix, i)) {
            return NO_TAG;
        }
    }
    return (uint16_t)answer;
}

void cantus_on_control_word(cantus_node *node, const cantus_frame *frame, uint32_t end_us) {
    const uint8_t *word = frame->data;
    unsigned kind = tag_of(frame->id) - TAG_VERSION;
    if (frame->size != 8) {
        node->losses[CANTUS_LOSS_BAD_FRAME]++;
    } else if (kind == PARAMETERS) {
        cantus_copy(node->parameters, word, 8);
        node->heard_parameters = true;
    } else if (kind == CLOCK) {
        node->beacon_sender = (uint8_t)node_of(frame->id);
        on_clock(node, word, end_us);
    } else if (kind == PROBE) {
        bool applies = node->number == CANTUS_NO_NUMBER && node->quiet_cycles == 0 && word[7] - 1U < MOST_WANTED_BITS &&
                       word[6] + word[7] <= IDENTITY_BITS;
        node->probe_cycle = node->cycle;
        node->answer = applies ? bits_after(node, word, word[6], word[7]) : (uint16_t)NO_TAG;
    } else if (kind == ASSIGN && node->has_clock && bits_after(node, word, IDENTITY_BITS, 0) == 0) {
        if (word[7] >= CANTUS_NO_NUMBER) {
            node->quiet_cycles = QUIET_CYCLES;
        } else if (word[7] != node->number) {
            cantus_renumber(node, word[7]);
        }
    }
}
