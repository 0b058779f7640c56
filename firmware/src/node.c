/* Starts a node, and takes each frame to the part that it concerns. */
#include "internal.h"

enum { MOST_NAME_BYTES = 200 };

/* Returns a bit's time in 1/1024 us. */
static uint32_t bit_time(uint32_t bitrate) { return cantus_divide(1024000000U + bitrate - 1, bitrate, NULL); }

static bool is_name(const char *text) { return text != NULL && cantus_length(text) - 1 < MOST_NAME_BYTES; }

static bool is_sound(const cantus_node *node, const cantus_spec *spec) {
    if (spec == NULL || !is_name(spec->subject) || (spec->period_us | spec->deadline_us | spec->expiry_us) > INT32_MAX) {
        return false;
    }
    if (is_bulk(spec)) {
        return spec->buffer != NULL;
    }
    bool periodic = spec->kind == CANTUS_PERIODIC;
    return (periodic || spec->kind == CANTUS_SOFT || is_sporadic(spec)) && spec->size <= full_frame(node) &&
           (spec->buffer != NULL || (spec->subscribes && !periodic));
}

bool cantus_init(cantus_node *node, const cantus_config *config, cantus_stream *streams, size_t count) {
    cantus_clear(node, sizeof *node);
    node->config = config;
    node->streams = streams;
    node->streams_end = streams + count;
    if (count > CANTUS_MAX_STREAMS || config->mailboxes - 1U >= CANTUS_MAX_MAILBOXES || config->bitrate < 1000 ||
        (!CANTUS_WITH_FD && config->data_bitrate != 0) || !is_name(config->name)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        cantus_stream *stream = &streams[i];
        const cantus_spec *spec = stream->spec;
        cantus_clear(stream, sizeof *stream);
        stream->spec = spec;
        stream->index = (uint8_t)i;
        if (!is_sound(node, spec)) {
            return false;
        }
    }
    node->bit = bit_time(config->bitrate);
    if (is_fd(node)) {
        node->data_bit = bit_time(config->data_bitrate);
    }
    cantus_identify(config->name, node->identity);
    cantus_renumber(node, CANTUS_NO_NUMBER);
    return true;
}

/* After a request, a node waits until some other has sent twice: the round is then over. Beyond 32 nodes it may wait less. */
static void note_turn(cantus_node *node, unsigned sender, unsigned tag) {
    if (tag == TAG_VERSION || (tag & (TAG_SEGMENT | TAG_LAST)) == (TAG_SEGMENT | TAG_LAST)) {
        uint32_t bit = (uint32_t)1 << (sender & 31U);
        if ((node->heard & bit) != 0) {
            node->served = false;
        }
        node->heard |= bit;
    }
}

void cantus_receive(cantus_node *node, const cantus_frame *frame, uint32_t end_us) {
    unsigned priority = priority_of(frame->id);
    unsigned tag = tag_of(frame->id);
    if (frame->size > full_frame(node) || (priority > PRIORITY_SUPPORT_STALE && (priority & 16U) == 0)) {
        return; /* It is no frame of Cantus. */
    }
    cantus_advance(node, end_us);
    if (priority == PRIORITY_TRIGGER) {
        cantus_on_trigger_page(node, frame, end_us);
    } else if (priority < PRIORITY_MASTER || priority > PRIORITY_JOIN) {
        if (priority < PRIORITY_MASTER) {
            node->hard_done_us += cantus_worst_us(node, frame->size);
        }
        cantus_on_data(node, frame);
    } else {
        node->control_frames++;
        if (priority == PRIORITY_REQUEST) {
            note_turn(node, node_of(frame->id), tag);
        } else if (priority == PRIORITY_JOIN) {
            if (tag == node->answer) {
                node->answer = NO_TAG; /* An equal answer speaks for this node too. */
            }
        } else if (tag >> 11 != TAG_VERSION >> 11) {
            node->losses[CANTUS_LOSS_BAD_FRAME]++;
        } else if ((tag & TAG_SEGMENT) != 0) {
            cantus_on_segment(node, frame);
        } else {
            cantus_on_control_word(node, frame, end_us);
        }
    }
}

void cantus_overrun(cantus_node *node) {
    node->losses[CANTUS_LOSS_OVERRUN]++;
    node->must_refresh = true;
    cantus_doubt(node);
}

size_t cantus_filters(const cantus_node *node, cantus_filter *filters) {
    /* Priorities 0 to 7: triggers, control frames, and the periodic frames by which a late node judges its window. */
    cantus_filter *next = filters;
    *next++ = (cantus_filter){0, 0xF8U << 21};
    FOR_EACH_STREAM(node, stream) {
        if (stream->spec->subscribes && stream->state == CANTUS_READY) {
            *next++ = (cantus_filter){stream->subject_tag, TAG_MASK};
            if (stream->tag != stream->subject_tag && stream->tag != NO_TAG) {
                *next++ = (cantus_filter){stream->tag, TAG_MASK};
            }
        }
    }
    return (size_t)(next - filters);
}
