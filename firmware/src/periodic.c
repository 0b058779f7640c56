/*
 * Follows the instances of a periodic stream through the cycles, at either end. A publisher's instance that misses its
 * window waits for the master to name it again. A subscriber's is held from its arrival until its deadline.
 */
#include "internal.h"

/* After so many instances in a row, a publisher doubts its stream, and a subscriber asks for it again. */
enum { PASSED_OVER_LIMIT = 4, MISSING_LIMIT = 16 };

static bool is_running(const cantus_stream *stream) {
    return stream->spec->kind == CANTUS_PERIODIC && stream->publisher != CANTUS_NO_NUMBER;
}

/* Hands a subscriber the event that it holds, if any, and ends the instance without blame. */
void cantus_periodic_deliver(cantus_node *node, cantus_stream *stream) {
    const cantus_spec *spec = stream->spec;
    bool holds = spec->subscribes && stream->instance == FINISHED;
    stream->instance = NOT_RELEASED;
    if (holds && spec->handler != NULL) {
        spec->handler(node, stream, stream->fresh ? CANTUS_DATA : CANTUS_STALE_DATA, spec->buffer, spec->size);
    }
}

static void end_instance(cantus_node *node, cantus_stream *stream) {
    bool lacking = stream->instance == PENDING && stream->state == CANTUS_READY;
    cantus_periodic_deliver(node, stream);
    if (!lacking) {
        return;
    }
    if (!stream->spec->subscribes) {
        if (stream->has_value) {
            node->losses[CANTUS_LOSS_MISSED]++;
        }
        if (!stream->excused && ++stream->misses == PASSED_OVER_LIMIT) {
            cantus_unbind(node, stream); /* The notice of its end may have been lost. */
        }
    } else if (stream->has_value || has_reached(node->cycle, stream->since)) {
        stream->has_value = true;
        node->must_refresh |= ++stream->misses == MISSING_LIMIT;
        node->losses[CANTUS_LOSS_MISSING]++;
        cantus_tell(node, stream, CANTUS_MISSING);
    }
}

static void release_if_due(cantus_node *node, cantus_stream *stream) {
    if (stream->instance == NOT_RELEASED && has_reached(node->cycle, stream->release)) {
        stream->instance = PENDING;
        stream->excused = false;
        if (has_reached(stream->release, stream->support_end)) {
            stream->support_end = stream->release; /* So that it is never half the counter's range behind. */
        }
        if (stream->state == CANTUS_READY && !stream->spec->subscribes) {
            cantus_tell(node, stream, CANTUS_RELEASE);
        }
    }
}

void cantus_periodic_cycle(cantus_node *node, cantus_stream *stream) {
    if (!is_running(stream)) {
        return;
    }
    if (stream->instance >= NAMED && stream->instance <= SUPPORTED) {
        stream->instance = PENDING;
    }
    if (has_reached(node->cycle, stream->release + stream->deadline)) {
        end_instance(node, stream);
        stream->release += stream->period;
    }
    release_if_due(node, stream);
}

/* Reads slot:11 support cycles:9 delay:14 period:15 deadline:15. */
static void take_retime(cantus_node *node, cantus_stream *stream, const uint8_t *retime) {
    uint32_t high = cantus_read(retime, 4);
    uint32_t low = cantus_read(retime + 4, 4);
    if (high >> 21 != stream->slot) {
        return;
    }
    if (stream->release == node->cycle) {
        stream->instance = NOT_RELEASED;
    }
    end_instance(node, stream);
    stream->period = larger(1, low >> 15 & 0x7FFFU);
    stream->deadline = low & 0x7FFFU;
    stream->release = node->cycle + ((high & 0xFFFU) << 2 | low >> 30);
    stream->support_end = node->cycle + (high >> 12 & 0x1FFU);
    stream->retimed_from = stream->release;
    stream->retimed = true;
    release_if_due(node, stream);
}

void cantus_periodic_trigger(cantus_node *node, cantus_stream *stream, const uint8_t *retime) {
    if (retime != NULL && is_running(stream)) {
        take_retime(node, stream, retime);
    }
    if (!is_running(stream) || stream->spec->subscribes || stream->state != CANTUS_READY) {
        return;
    }
    bool supported = stream->release == node->cycle && !has_reached(stream->release, stream->support_end);
    if (supported || stream->named) {
        stream->excused = true;
        stream->misses = 0;
        if (stream->instance == PENDING) {
            stream->instance = supported ? SUPPORTED : NAMED;
        }
    }
}

/* Takes the times of a described notice. The current instance goes on if it is one of theirs. */
void cantus_periodic_adopt(cantus_node *node, cantus_stream *stream, const cantus_description *described) {
    uint32_t first = described->first_cycle;
    uint32_t next = node->cycle + 1;
    uint32_t upcoming = first;
    if (stream->retimed && !has_reached(first, stream->retimed_from)) {
        return; /* A trigger has overtaken the notice. */
    }
    stream->retimed = false;
    stream->period = described->period;
    stream->deadline = described->deadline;
    stream->support_end = first + described->support_cycles;
    if (!has_reached(first, next)) {
        uint32_t rest = 0;
        (void)cantus_divide(node->cycle - first, stream->period, &rest);
        upcoming = node->cycle + stream->period - rest;
    }
    if (!has_reached(stream->release, first) || !has_reached(stream->release + stream->deadline, next) ||
        (stream->release != upcoming && stream->release + stream->period != upcoming)) {
        cantus_periodic_deliver(node, stream);
        stream->release = upcoming;
    }
}

void cantus_periodic_receive(cantus_node *node, cantus_stream *stream, const cantus_frame *frame) {
    const cantus_spec *spec = stream->spec;
    if (frame->size < spec->size) {
        /* A publisher that has closed sends empty frames until the master says that it is gone. */
        if (frame->size > 0) {
            node->losses[CANTUS_LOSS_BAD_FRAME]++;
        }
        stream->has_value = false;
        stream->since = node->cycle + patience_cycles(node);
    } else if (stream->instance != NOT_RELEASED) {
        unsigned priority = priority_of(frame->id);
        cantus_copy(spec->buffer, frame->data, spec->size);
        stream->instance = FINISHED;
        stream->fresh = priority == PRIORITY_FRESH || priority == PRIORITY_SUPPORT_FRESH;
        stream->has_value = true;
        stream->misses = 0;
    }
}

/*
 * The window holds only so much idle time. A node that is later than that keeps back enough of its frames to make up for
 * it, or a punctual node's would be pushed into the next cycle.
 */
void cantus_open_hard_window(cantus_node *node, uint32_t elapsed_us) {
    uint32_t latency_us = node->config->latency_us != 0 ? node->config->latency_us : node->host_latency_us;
    uint32_t allowed_us = node->hard_start_us + latency_us + node->reserve_us + (node->cycle_us >> 13) + ROUNDING_US;
    FOR_EACH_STREAM(node, stream) {
        if (stream->instance != NAMED) {
            continue;
        }
        stream->instance = stream->has_value ? DUE : FINISHED;
        if (elapsed_us > allowed_us + node->hard_done_us) {
            stream->instance = PENDING;
            node->hard_done_us += cantus_worst_us(node, stream->size);
        }
    }
}
