/*
 * Sends the node's requests to the master, one at a time, and its keep-alives. A request is never stored: it is written
 * anew for each segment, and only that segment's bytes are kept.
 */
#include "internal.h"

enum { KEEPS_LEASE = 1, DECLARES_CONTROLLER = 2, MOST_KEEP_ALIVE_TAGS = 4, USUAL_BULK_PRIORITY = 3 };

/* Every server announces this size for its replies, whatever its buffer holds. */
#define CALL_BYTES 65544U

typedef struct {
    uint8_t *data;
    uint32_t position; /* From the start of the segment, so it begins below 0 and wraps. */
    uint32_t room;
} writer;

static void put_byte(writer *out, uint32_t byte) {
    if (out->position < out->room) {
        out->data[out->position] = (uint8_t)byte;
    }
    out->position++;
}

static void put_number(writer *out, uint32_t number) {
    for (; number > 0x7F; number >>= 7) {
        put_byte(out, number | 0x80U);
    }
    put_byte(out, number);
}

static void put_text(writer *out, const char *text) {
    put_number(out, cantus_length(text));
    while (*text != 0) {
        put_byte(out, (uint8_t)*text++);
    }
}

static void put_terms(writer *out, const cantus_spec *spec) {
    put_number(out, spec->kind);
    put_number(out, CANTUS_WITH_BULK && spec->replies ? CALL_BYTES : spec->size);
    if (is_bulk(spec)) {
        put_number(out, spec->priority != 0 ? spec->priority : (uint32_t)USUAL_BULK_PRIORITY);
    } else if (spec->kind == CANTUS_SOFT) {
        put_number(out, spec->deadline_us);
        put_number(out, spec->expiry_us);
    } else {
        put_number(out, spec->period_us);
        put_number(out, spec->deadline_us != 0 ? spec->deadline_us : spec->period_us);
        if (!is_sporadic(spec)) {
            put_number(out, spec->phase_plus_one_us);
            put_number(out, spec->priority);
        }
    }
}

static void put_contexts(writer *out, const cantus_spec *spec) {
    uint32_t texts = 0;
    while (spec->attributes != NULL && spec->attributes[texts] != NULL) {
        texts++;
    }
    put_number(out, texts / 2 + (spec->fields != NULL ? 1U : 0U));
    for (uint32_t i = 0; i < texts; i++) {
        put_text(out, spec->attributes[i]);
    }
    if (spec->fields != NULL) {
        put_text(out, "cantus:fields");
        put_text(out, spec->fields);
    }
    put_number(out, 0); /* It has no choices. */
}

/* Writes each tag that the node uses, as its distance from the one before, and returns how many there are. */
static uint32_t put_tags(const cantus_node *node, writer *out) {
    uint32_t count = 0;
    for (uint32_t before = 0, least = 0;; count++) {
        uint32_t next = NO_TAG;
        FOR_EACH_STREAM(node, stream) {
            next = stream->tag >= least && stream->tag < next ? stream->tag : next;
            next = stream->subject_tag >= least && stream->subject_tag < next ? stream->subject_tag : next;
        }
        if (next == NO_TAG) {
            return count;
        }
        put_number(out, next - before);
        before = next;
        least = next + 1;
    }
}

static void put_holds(const cantus_node *node, writer *out) {
    writer nowhere = {NULL, 0, 0};
    uint64_t census = node->census;
    for (; census >> 32 != 0; census >>= 7) {
        put_byte(out, (uint32_t)census | 0x80U);
    }
    put_number(out, (uint32_t)census);
    put_number(out, 1); /* One part holds them all. */
    put_number(out, put_tags(node, &nowhere));
    (void)put_tags(node, out);
}

static void put_request(const cantus_node *node, writer *out) {
    const cantus_config *config = node->config;
    const cantus_stream *stream = node->asker;
    put_number(out, node->request);
    put_number(out, node->request_id);
    if (node->request == HELLO) {
        put_text(out, config->name);
        put_number(out, KEEPS_LEASE | DECLARES_CONTROLLER);
        put_number(out, config->mailboxes);
        put_number(out, config->gap_us);
        put_number(out, config->latency_us);
    } else if (node->request == HOLDS) {
        put_holds(node, out);
    } else if (CANTUS_WITH_CLOSE && node->request == WITHDRAW) {
        put_number(out, stream->tag);
    } else if (CANTUS_WITH_FIELD_CHECK && node->request == REPORT) {
        put_number(out, 1);
        put_number(out, stream->subject_tag);
        put_number(out, stream->state == CANTUS_READY ? 1U : 0U);
        put_text(out, stream->spec->fields != NULL ? stream->spec->fields : "");
    } else {
        put_text(out, stream->spec->subject);
        if (node->request == ANNOUNCE) {
            put_number(out, 0); /* The ordinal. */
            put_terms(out, stream->spec);
            put_contexts(out, stream->spec);
        }
    }
}

/* Returns the stream whose wish comes first. Reports to the directory hold up no stream. */
static cantus_stream *next_asker(const cantus_node *node) {
    cantus_stream *asker = NULL;
    FOR_EACH_STREAM(node, stream) {
        if (stream->wish != NO_REQUEST && (asker == NULL || (CANTUS_WITH_FIELD_CHECK && asker->wish == REPORT))) {
            asker = stream;
        }
    }
    return asker;
}

/* Opens the next request if none is open, and repeats one that has had no answer. */
void cantus_request_next(cantus_node *node) {
    if (node->number == CANTUS_NO_NUMBER || cantus_has_mailbox(node, SEGMENT)) {
        return;
    }
    if (node->request != NO_REQUEST) {
        if (!node->request_sent || !has_reached(node->cycle, node->repeat_cycle)) {
            return;
        }
    } else {
        node->asker = NULL;
        if (node->must_greet) {
            node->must_greet = false;
            node->request = HELLO;
        } else if (node->must_answer_census) {
            node->must_answer_census = false;
            node->request = HOLDS;
        } else {
            node->asker = next_asker(node);
            if (node->asker == NULL) {
                return;
            }
            node->request = node->asker->wish;
            node->asker->wish = NO_REQUEST;
            node->asker->confirmed = false;
        }
        node->request_id = (node->request_id + 1) & 0x7F;
    }
    node->request_sent = false;
    node->request_segment = 0;
}

/* Returns which control frame waits, if the node has its turn. A request that has begun goes on. */
unsigned cantus_control_source(const cantus_node *node) {
    bool unsent = node->request != NO_REQUEST && !node->request_sent;
    if (node->requests_barred) {
        return node->answer != NO_TAG && node->probe_cycle != node->cycle ? ANSWER : NOBODY;
    }
    if (unsent && node->request_segment > 0) {
        return SEGMENT;
    }
    if (node->served || node->number == CANTUS_NO_NUMBER) {
        return NOBODY;
    }
    if (has_reached(node->cycle, node->keep_alive_cycle)) {
        return KEEP_ALIVE;
    }
    return unsent ? SEGMENT : NOBODY;
}

/* Fills in the data, and returns the tag. */
unsigned cantus_write_segment(cantus_node *node, cantus_frame *frame) {
    uint32_t room = full_frame(node);
    writer out = {frame->data, 0U - node->request_segment * room, room};
    put_request(node, &out);
    node->request_written = has_reached(room, out.position);
    frame->size = (uint8_t)(out.position < room ? out.position : room);
    return TAG_VERSION | TAG_SEGMENT | (node->request_id & 7U) << TAG_SERIAL_SHIFT |
           (node->request_written ? (unsigned)TAG_LAST : 0U) | (node->request_segment & (unsigned)TAG_INDEX);
}

/* Writes the tags of the next few sporadic streams, if `frame` is given. Returns the index after them, or 0 after the last. */
static unsigned put_sporadic_tags(const cantus_node *node, cantus_frame *frame) {
    unsigned count = 0;
    FOR_EACH_STREAM(node, stream) {
        if (is_sporadic(stream->spec) && !stream->spec->subscribes && stream->state == CANTUS_READY &&
            stream->index >= node->next_keep_alive) {
            if (count == MOST_KEEP_ALIVE_TAGS) {
                return stream->index;
            }
            if (frame != NULL) {
                cantus_write(&frame->data[(size_t)2 * count], 2, stream->tag);
                frame->size = (uint8_t)(2 * count + 2);
            }
            count++;
        }
    }
    return 0;
}

unsigned cantus_write_keep_alive(cantus_node *node, cantus_frame *frame) {
    frame->size = 2;
    cantus_write(frame->data, 2, TAG_MASK);
    (void)put_sporadic_tags(node, frame);
    return TAG_VERSION;
}

static bool has_sporadic(const cantus_node *node) {
    bool any = false;
    FOR_EACH_STREAM(node, stream) { any |= is_sporadic(stream->spec) && !stream->spec->subscribes; }
    return any;
}

void cantus_control_sent(cantus_node *node, unsigned source) {
    if (source == ANSWER) {
        node->answer = NO_TAG;
        return;
    }
    if (source == KEEP_ALIVE) {
        if (CANTUS_WITH_SPORADIC) {
            node->next_keep_alive = (uint8_t)put_sporadic_tags(node, NULL);
        }
        if (node->next_keep_alive == 0) {
            node->keep_alive_cycle = node->cycle + (has_sporadic(node) ? patience_cycles(node) : lease_cycles(node) / 2);
        }
    } else {
        node->request_segment++;
        if (!node->request_written) {
            return;
        }
        node->request_sent = true;
        node->busy_cycles = 0;
        node->repeat_cycle = node->cycle + patience_cycles(node);
    }
    node->served = true;
    node->heard = 0;
}
