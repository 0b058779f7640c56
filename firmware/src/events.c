/*
 * Takes the events that the application publishes, and hands it those of other nodes. A publisher's buffer is a ring. Each
 * place holds the time of publication and the payload, or for a bulk event its whole envelope.
 */
#include "internal.h"

enum { TIME_BYTES = 4, ENVELOPE_HEAD_BYTES = 5, LINEAR_LEVELS = 48, USUAL_BULK_PRIORITY = 3 };

static unsigned places(const cantus_spec *spec) { return larger(1, spec->queue); }

/* Returns the place of the event that has so many before it. */
uint8_t *cantus_event_at(const cantus_stream *stream, unsigned index) {
    const cantus_spec *spec = stream->spec;
    unsigned place = stream->first + index;
    return spec->buffer + (size_t)CANTUS_PLACE_BYTES(spec->size) * (place >= places(spec) ? place - places(spec) : place);
}

void cantus_drop_oldest(cantus_stream *stream) {
    stream->count--;
    stream->first = (uint8_t)(stream->first + 1U == places(stream->spec) ? 0 : stream->first + 1);
}

cantus_result cantus_check_room(const cantus_stream *stream, size_t size) {
    const cantus_spec *spec = stream->spec;
    if (spec->subscribes || (is_bulk(spec) ? size > spec->size : size != spec->size)) {
        return CANTUS_WRONG_SIZE;
    }
    if (stream->state != CANTUS_READY && spec->kind != CANTUS_PERIODIC) {
        return CANTUS_NOT_READY;
    }
    return stream->count == places(spec) ? CANTUS_QUEUE_FULL : CANTUS_TAKEN;
}

cantus_result cantus_publish(cantus_node *node, cantus_stream *stream, const void *payload, size_t size, uint32_t now_us) {
    const cantus_spec *spec = stream->spec;
    cantus_result result = cantus_check_room(stream, size);
    if (result == CANTUS_TAKEN && is_sporadic(spec) && stream->fresh && now_us - stream->since < stream->period) {
        result = CANTUS_TOO_SOON;
    }
    if (result != CANTUS_TAKEN) {
        node->losses[CANTUS_LOSS_NOT_TAKEN]++;
        return result;
    }
    uint8_t *place = cantus_event_at(stream, stream->count);
    cantus_write(place, TIME_BYTES, now_us);
    cantus_copy(place + (is_bulk(spec) ? ENVELOPE_HEAD_BYTES : TIME_BYTES), payload, size);
    if (is_bulk(spec)) {
        cantus_seal(place, size);
    }
    stream->has_value = true;
    stream->fresh = true;
    stream->since = now_us;
    stream->count = (uint8_t)(spec->kind == CANTUS_PERIODIC ? 0 : stream->count + 1);
    return CANTUS_TAKEN;
}

/* A soft event's priority rises as its deadline nears: frame by frame at the end, and ever more coarsely before. */
static unsigned soft_priority(const cantus_node *node, uint32_t deadline_us, uint32_t now_us) {
    uint32_t left_us = has_reached(now_us, deadline_us) ? 0 : deadline_us - now_us;
    uint32_t level = cantus_divide(left_us, cantus_worst_us(node, 8), NULL);
    if (level >= LINEAR_LEVELS) {
        uint32_t coarse = LINEAR_LEVELS;
        for (; level >= 2 * LINEAR_LEVELS; level >>= 1) {
            coarse += 8;
        }
        level = coarse + ((level - LINEAR_LEVELS) * 43 >> 8); /* A sixth, for anything below 48. */
    }
    level = PRIORITY_SOFT + (level >> 4 << 5) + (level & 15U);
    return level < PRIORITY_LAST_SOFT ? level : (unsigned)PRIORITY_LAST_SOFT;
}

/* Returns the priority of the frame that has so many of its stream's before it, or NO_PRIORITY if none waits. */
unsigned cantus_event_priority(const cantus_node *node, const cantus_stream *stream, unsigned index, uint32_t now_us) {
    const cantus_spec *spec = stream->spec;
    if (stream->state != CANTUS_READY || !stream->has_value || spec->subscribes) {
        return NO_PRIORITY;
    }
    if (stream->instance == DUE || stream->instance == SUPPORTED) {
        return (stream->instance == DUE ? (unsigned)PRIORITY_FRESH : (unsigned)PRIORITY_SUPPORT_FRESH) + (stream->fresh ? 0U : 1U);
    }
    if (index >= stream->count) {
        return NO_PRIORITY;
    }
    if (is_sporadic(spec)) {
        unsigned doublings = 0;
        while (doublings < 15 && stream->deadline >= 2000U << doublings) {
            doublings++;
        }
        return PRIORITY_SPORADIC + doublings;
    }
    if (is_bulk(spec)) {
        return PRIORITY_LAST_SOFT + (spec->priority != 0 ? spec->priority : (unsigned)USUAL_BULK_PRIORITY);
    }
    return soft_priority(node, cantus_read(cantus_event_at(stream, index), TIME_BYTES) + spec->deadline_us, now_us);
}

/* Returns whether the frame has been taken for all subscribers of its subject. */
static bool give(cantus_node *node, cantus_stream *stream, const cantus_frame *frame) {
    const cantus_spec *spec = stream->spec;
    bool periodic = priority_of(frame->id) <= PRIORITY_SUPPORT_STALE;
    if (stream->publisher == CANTUS_NO_NUMBER) {
        node->must_refresh = true; /* Its described notice may have been lost. */
        node->losses[CANTUS_LOSS_UNKNOWN_STREAM]++;
    } else if (periodic != (spec->kind == CANTUS_PERIODIC) ||
               (periodic && (node_of(frame->id) != stream->publisher || tag_of(frame->id) != stream->tag))) {
        node->losses[CANTUS_LOSS_UNKNOWN_STREAM]++;
    } else if (periodic) {
        cantus_periodic_receive(node, stream, frame);
    } else if (!is_bulk(spec) && (is_sporadic(spec) ? frame->size >= spec->size : frame->size == stream->size)) {
        if (spec->handler != NULL && frame->size >= spec->size) {
            spec->handler(node, stream, CANTUS_DATA, frame->data, spec->size);
        }
    } else if (CANTUS_WITH_BULK && !is_sporadic(spec) && spec->buffer != NULL && frame->size > 1) {
        cantus_on_fragment(node, stream, frame);
        return true;
    } else {
        node->losses[CANTUS_LOSS_INCOMPLETE]++;
    }
    return false;
}

void cantus_on_data(cantus_node *node, const cantus_frame *frame) {
    unsigned tag = tag_of(frame->id);
    FOR_EACH_STREAM(node, stream) {
        if (stream->spec->subscribes && stream->state == CANTUS_READY && (tag == stream->subject_tag || tag == stream->tag) &&
            give(node, stream, frame)) {
            return;
        }
    }
}
