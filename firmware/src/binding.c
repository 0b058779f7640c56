/*
 * Ties streams to the tags and times that the master gives them. A described notice has no name, so the stream whose request
 * is open takes each one on trial, and the done notice then says whether the last was its own.
 */
#include "internal.h"

enum { REMOVED_BY_OPERATOR = 1, REFRESH_CYCLES = 512, KNOWS_REPORTS = 2 };

void cantus_tell(cantus_node *node, cantus_stream *stream, cantus_event event) {
    if (stream->spec->handler != NULL) {
        stream->spec->handler(node, stream, event, NULL, 0);
    }
}

/* Forgets the stream that the master has described. Events that wait stay. */
static void forget(cantus_node *node, cantus_stream *stream) {
    bool followed = stream->publisher != CANTUS_NO_NUMBER && stream->state == CANTUS_READY;
    stream->publisher = CANTUS_NO_NUMBER;
    stream->tag = NO_TAG;
    stream->retimed = false;
    stream->misses = 0;
    stream->offered = 0;
    stream->committed = 0;
    cantus_abandon(node, FIRST_STREAM + (unsigned)stream->index);
    cantus_periodic_deliver(node, stream);
    if (followed && stream->spec->subscribes && stream->spec->kind == CANTUS_PERIODIC) {
        cantus_tell(node, stream, CANTUS_WITHDRAWN);
    }
}

/* Stops a stream until the master has confirmed it again. One that is refused or closed stays so. */
void cantus_unbind(cantus_node *node, cantus_stream *stream) {
    forget(node, stream);
    stream->subject_tag = NO_TAG;
    stream->wish = NO_REQUEST;
#if CANTUS_WITH_BULK
    stream->position = 0;
    stream->step = 0;
#endif
    if (stream->state <= CANTUS_READY) {
        stream->state = CANTUS_WAITING;
        stream->wish = stream->spec->subscribes ? SUBSCRIBE : ANNOUNCE;
    }
}

static void refuse(cantus_node *node, cantus_stream *stream) {
    stream->state = CANTUS_REFUSED;
    cantus_unbind(node, stream);
    cantus_tell(node, stream, CANTUS_REFUSAL);
}

/* The node may have missed the end of a stream, so it sends no hard frame until it has asked. */
void cantus_doubt(cantus_node *node) {
    FOR_EACH_STREAM(node, stream) {
        if (!stream->spec->subscribes && stream->spec->kind < CANTUS_SOFT && stream->state == CANTUS_READY) {
            cantus_unbind(node, stream);
        }
    }
}

/* Subscribes again if there is cause to, but not often. The subscriptions run on meanwhile. */
void cantus_refresh(cantus_node *node) {
    if (node->must_refresh && node->refresh_cycles == 0) {
        node->must_refresh = false;
        node->refresh_cycles = REFRESH_CYCLES;
        FOR_EACH_STREAM(node, stream) {
            if (stream->spec->subscribes && stream->state == CANTUS_READY) {
                stream->wish = SUBSCRIBE;
            }
        }
    }
}

static void adopt(cantus_node *node, cantus_stream *stream, const cantus_description *described) {
    if (stream->publisher != described->node || stream->tag != described->tag) {
        /* A subscriber that is not periodic hears the subject's own tag anyway, and keeps one further tag beside it. */
        bool keeps_tag = stream->state == CANTUS_READY && stream->spec->kind != CANTUS_PERIODIC &&
                         described->tag == described->subject_tag;
        stream->publisher = (uint8_t)described->node;
        stream->tag = keeps_tag ? stream->tag : (uint16_t)described->tag;
        stream->instance = NOT_RELEASED;
        stream->release = node->cycle - 0x40000000U;
        stream->retimed = false;
        if (stream->spec->subscribes) {
            stream->has_value = false;
            stream->since = node->cycle + node->second + described->period + described->deadline;
        }
    }
    stream->confirmed = true;
    stream->subject_tag = (uint16_t)described->subject_tag;
    stream->slot = (uint16_t)described->slot;
    stream->size = (uint8_t)padded((uint8_t)described->size);
    if (described->kind == CANTUS_PERIODIC) {
        cantus_periodic_adopt(node, stream, described);
    } else {
        stream->period = described->period;
        stream->deadline = described->deadline;
    }
}

static bool agrees(const cantus_stream *stream, const cantus_description *described) {
    const cantus_spec *spec = stream->spec;
    if (described->kind != spec->kind) {
        return false;
    }
    if (!spec->subscribes) {
        return is_bulk(spec) || described->size == spec->size;
    }
    return (is_bulk(spec) || described->size >= spec->size) &&
           !(CANTUS_WITH_FIELD_CHECK && stream->comparison == FIELDS_DIFFER);
}

static void describe_to(cantus_node *node, cantus_stream *stream, const cantus_description *described) {
    bool same = stream->publisher == described->node && stream->tag == described->tag;
    bool periodic = stream->spec->kind == CANTUS_PERIODIC;
    if (stream->state != CANTUS_READY) {
        if (stream == node->asker && node->request != NO_REQUEST && stream->state == CANTUS_WAITING &&
            agrees(stream, described) && (stream->spec->subscribes || described->node == node->number)) {
            adopt(node, stream, described);
        }
    } else if (!stream->spec->subscribes) {
        if (same && agrees(stream, described)) {
            adopt(node, stream, described);
        } else if (same || (periodic && described->kind == CANTUS_PERIODIC && described->slot == stream->slot)) {
            cantus_unbind(node, stream); /* Its place is another's, so it has missed its own end. */
        }
    } else if (described->subject_tag == stream->subject_tag &&
               (same || !periodic || stream->publisher == CANTUS_NO_NUMBER)) {
        if (agrees(stream, described)) {
            adopt(node, stream, described);
        } else {
            if (same || described->kind == stream->spec->kind) {
                forget(node, stream);
            }
            cantus_tell(node, stream, CANTUS_REFUSAL);
        }
    }
}

void cantus_on_described(cantus_node *node, const cantus_description *described) {
    if (described->node < CANTUS_NO_NUMBER && described->subject_tag <= TAG_MASK) {
        FOR_EACH_STREAM(node, stream) { describe_to(node, stream, described); }
    }
}

void cantus_on_gone(cantus_node *node, uint32_t publisher, uint32_t tag, uint32_t why) {
    FOR_EACH_STREAM(node, stream) {
        if (stream->publisher != publisher || stream->tag != tag || stream->state != CANTUS_READY) {
            continue;
        }
        if (!stream->spec->subscribes) {
            if (why == REMOVED_BY_OPERATOR) {
                refuse(node, stream);
            } else {
                cantus_unbind(node, stream);
            }
        } else if (stream->spec->kind == CANTUS_PERIODIC) {
            forget(node, stream);
        }
    }
}

static void on_subscribed(cantus_node *node, cantus_stream *stream, uint32_t subject_tag, uint32_t streams) {
    bool known = stream->state == CANTUS_READY && stream->subject_tag == subject_tag;
    bool found = stream->confirmed && stream->subject_tag == subject_tag && streams > 0;
    if (!found) {
        forget(node, stream);
    }
    if (!known) {
        stream->since = node->cycle + node->second + stream->period + stream->deadline;
    }
    stream->state = CANTUS_READY;
    stream->subject_tag = (uint16_t)subject_tag;
    if (!known && streams > (found ? 1U : 0U)) {
        stream->wish = SUBSCRIBE; /* Now that it has its tag, it can tell which described notices are its own. */
    } else if (CANTUS_WITH_FIELD_CHECK && (node->parameters[7] & KNOWS_REPORTS) != 0) {
        stream->wish = REPORT;
    }
}

void cantus_on_answer(cantus_node *node, bool granted, uint32_t subject_tag, uint32_t streams) {
    cantus_stream *stream = node->asker;
    unsigned request = node->request;
    if (stream == NULL) {
        node->request = NO_REQUEST;
        return;
    }
    if (request == ANNOUNCE && granted && stream->state == CANTUS_WAITING &&
        (!stream->confirmed || stream->subject_tag != subject_tag)) {
        node->repeat_cycle = node->cycle; /* The described notice was lost. */
        return;
    }
    node->request = NO_REQUEST;
    if (CANTUS_WITH_CLOSE && stream->state == CANTUS_CLOSED) {
        /* It was closed while the master was granting it. An announce of ordinal 0 gets the subject's tag. */
        stream->tag = (uint16_t)(request == ANNOUNCE && granted ? subject_tag : stream->tag);
        stream->wish = request == ANNOUNCE && granted ? (uint8_t)WITHDRAW : stream->wish;
    } else if (request == ANNOUNCE || request == SUBSCRIBE) {
        if (!granted) {
            refuse(node, stream);
        } else if (request == SUBSCRIBE) {
            on_subscribed(node, stream, subject_tag, streams);
        } else if (stream->state == CANTUS_WAITING) {
            stream->state = CANTUS_READY;
            stream->instance = stream->instance == PENDING ? FINISHED : stream->instance; /* It was released too early. */
        }
    }
}

#if CANTUS_WITH_CLOSE
void cantus_close(cantus_node *node, cantus_stream *stream) {
    unsigned state = stream->state;
    uint16_t tag = stream->tag;
    uint16_t subject_tag = stream->subject_tag;
    stream->state = CANTUS_CLOSED;
    if (state > CANTUS_READY) {
        return;
    }
    cantus_unbind(node, stream);
    stream->count = 0;
    stream->has_value = false;
    if (!stream->spec->subscribes) {
        /* The master may hold a stream that is waiting here. Only an announce gives the tag to withdraw it by. */
        stream->tag = tag;
        stream->wish = state == CANTUS_READY ? WITHDRAW : ANNOUNCE;
    } else if (state == CANTUS_READY && CANTUS_WITH_FIELD_CHECK && (node->parameters[7] & KNOWS_REPORTS) != 0) {
        stream->subject_tag = subject_tag;
        stream->wish = REPORT;
    }
}

void cantus_open(cantus_node *node, cantus_stream *stream) {
    if (stream->state > CANTUS_READY) {
        stream->state = CANTUS_WAITING;
        cantus_unbind(node, stream);
    }
}
#endif
