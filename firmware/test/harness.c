#include "harness.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_TEXTS = 16, EVENT_BYTES = 1 << 16 };

struct harness {
    cantus_node node; /* First, so that a handler finds the rest. */
    cantus_config config;
    cantus_spec specs[CANTUS_MAX_STREAMS];
    cantus_stream streams[CANTUS_MAX_STREAMS];
    const char *attributes[CANTUS_MAX_STREAMS][MOST_TEXTS + 1];
    char *text;
    size_t events_read;
    size_t events_written;
    uint8_t events[EVENT_BYTES];
};

/* Cuts the next piece off a text, or returns NULL after the last. */
static char *cut(char **rest, char separator) {
    char *piece = *rest;
    char *end = piece == NULL ? NULL : strchr(piece, separator);
    *rest = end == NULL ? NULL : end + 1;
    if (end != NULL) {
        *end = 0;
    }
    return piece;
}

static uint32_t number(char **line) {
    const char *word = cut(line, '\t');
    return word == NULL ? 0 : (uint32_t)strtoul(word, NULL, 10);
}

#if CANTUS_WITH_BULK
static void serve(cantus_node *node, cantus_stream *replies, const uint8_t *request, size_t size) {
    uint8_t body[64];
    if (size > CANTUS_CALL_HEADER_BYTES + sizeof body || !cantus_accept(node, replies, request, size)) {
        return;
    }
    size_t count = size - CANTUS_CALL_HEADER_BYTES;
    for (size_t i = 0; i < count; i++) {
        body[i] = (uint8_t)(request[CANTUS_CALL_HEADER_BYTES + i] + 1);
    }
    (void)cantus_reply(node, replies, request, count == 0, count == 0 ? (const uint8_t *)"empty" : body, count == 0 ? 5 : count);
}
#endif

static void on_event(cantus_node *node, cantus_stream *stream, cantus_event event, const uint8_t *payload, size_t size) {
    harness *h = (harness *)(void *)node;
#if CANTUS_WITH_BULK
    if (event == CANTUS_DATA && strncmp(stream->spec->subject, "cantus/call/", 12) == 0) {
        cantus_stream *replies = stream;
        while (replies->spec->subscribes) {
            replies++;
        }
        serve(node, replies, payload, size);
    }
#endif
    if (h->events_written + 4 + size <= EVENT_BYTES) {
        uint8_t *out = h->events + h->events_written;
        out[0] = (uint8_t)(size >> 8);
        out[1] = (uint8_t)size;
        out[2] = (uint8_t)(stream - h->streams);
        out[3] = (uint8_t)event;
        for (size_t i = 0; i < size; i++) {
            out[4 + i] = payload[i];
        }
        h->events_written += 4 + size;
    }
}

/* Each buffer is a block of its own, of just the stated size, so that a sanitizer sees any byte beyond it. */
static void read_spec(cantus_spec *spec, const char **attributes, char *line) {
    spec->subject = cut(&line, '\t');
    spec->kind = (uint8_t)number(&line);
    spec->subscribes = number(&line) != 0;
    spec->queue = (uint8_t)number(&line);
    spec->priority = (uint8_t)number(&line);
    spec->size = number(&line);
    spec->period_us = number(&line);
    spec->deadline_us = number(&line);
    spec->phase_plus_one_us = number(&line);
    spec->expiry_us = number(&line);
    const char *fields = cut(&line, '\t');
    spec->fields = fields == NULL || strcmp(fields, "-") == 0 ? NULL : fields;
    for (size_t i = 0; i < MOST_TEXTS && line != NULL; i++) {
        attributes[i] = cut(&line, '\t');
    }
    spec->attributes = attributes;
    spec->buffer = calloc(CANTUS_BUFFER_BYTES((size_t)spec->size, spec->queue), 1);
    spec->replies = strncmp(spec->subject, "cantus/reply/", 13) == 0;
    spec->handler = on_event;
}

harness *harness_new(const char *description) {
    harness *h = calloc(1, sizeof *h);
    size_t length = strlen(description) + 1;
    char *rest = malloc(length);
    if (h == NULL || rest == NULL) {
        abort();
    }
    h->text = memcpy(rest, description, length);
    char *line = cut(&rest, '\n');
    h->config.name = cut(&line, '\t');
    h->config.bitrate = number(&line);
    h->config.data_bitrate = number(&line);
    h->config.latency_us = number(&line);
    h->config.gap_us = number(&line);
    h->config.mailboxes = (uint8_t)number(&line);
    h->config.can_abort = number(&line) != 0;
    size_t count = 0;
    for (; rest != NULL && count < CANTUS_MAX_STREAMS; count++) {
        read_spec(&h->specs[count], h->attributes[count], cut(&rest, '\n'));
        h->streams[count].spec = &h->specs[count];
    }
    if (!cantus_init(&h->node, &h->config, h->streams, count)) {
        harness_free(h);
        return NULL;
    }
    return h;
}

void harness_free(harness *h) {
    for (size_t i = 0; i < CANTUS_MAX_STREAMS; i++) {
        free(h->specs[i].buffer);
    }
    free(h->text);
    free(h);
}

void harness_receive(harness *h, uint32_t id, const uint8_t *data, uint32_t size, uint32_t end_us) {
    cantus_filter filters[CANTUS_MAX_FILTERS(CANTUS_MAX_STREAMS)];
    size_t count = cantus_filters(&h->node, filters);
    for (size_t i = 0; i < count && size <= CANTUS_FRAME_BYTES; i++) {
        if (((id ^ filters[i].id) & filters[i].mask) == 0) {
            cantus_frame frame = {id, (uint8_t)size, {0}};
            memcpy(frame.data, data, size);
            cantus_receive(&h->node, &frame, end_us);
            return;
        }
    }
}

void harness_sent(harness *h, int mailbox, uint32_t end_us) { cantus_sent(&h->node, mailbox, end_us); }

void harness_unsent(harness *h, int mailbox) { cantus_unsent(&h->node, mailbox); }

void harness_overrun(harness *h) { cantus_overrun(&h->node); }

unsigned harness_withdrawals(harness *h, uint32_t now_us) { return cantus_withdrawals(&h->node, now_us); }

int harness_transmit(harness *h, uint32_t now_us, uint8_t *frame) {
    cantus_frame next;
    int mailbox = cantus_transmit(&h->node, now_us, &next);
    if (mailbox >= 0) {
        for (unsigned i = 0; i < 4; i++) {
            frame[i] = (uint8_t)(next.id >> (24 - 8 * i));
        }
        frame[4] = next.size;
        memcpy(frame + 5, next.data, next.size);
    }
    return mailbox;
}

uint32_t harness_wait_us(harness *h, uint32_t now_us) { return cantus_wait_us(&h->node, now_us); }

int harness_publish(harness *h, int stream, const uint8_t *payload, uint32_t size, uint32_t now_us) {
    return (int)cantus_publish(&h->node, &h->streams[stream], payload, size, now_us);
}

void harness_set_open(harness *h, int stream, int open) {
#if CANTUS_WITH_CLOSE
    (open != 0 ? cantus_open : cantus_close)(&h->node, &h->streams[stream]);
#else
    (void)h;
    (void)stream;
    (void)open;
#endif
}

int harness_next_event(harness *h, uint8_t *event) {
    if (h->events_read == h->events_written) {
        h->events_read = 0;
        h->events_written = 0;
        return 0;
    }
    const uint8_t *in = h->events + h->events_read;
    size_t size = (size_t)in[0] << 8 | in[1];
    memcpy(event, in + 2, 2 + size);
    h->events_read += 4 + size;
    return (int)(2 + size);
}

int harness_state(harness *h, int stream) { return h->streams[stream].state; }

int harness_number(harness *h) { return h->node.number; }

uint32_t harness_losses(harness *h, int loss) { return h->node.losses[loss]; }
