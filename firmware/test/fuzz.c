/*
 * Usage: fuzz DESCRIPTION LOG FRAMES SEED
 *
 * Plays a candump log to a node over and over, with random and mutated frames among its own, and a controller that does as
 * it likes. The log is of a bus that such a node was on, so the node gets as far as that one did. Build it with sanitizers.
 */
#include "harness.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_LOGGED = 100000, MOST_EVENT_BYTES = 1 << 12 };

typedef struct {
    cantus_frame frame;
    uint32_t end_us;
} logged;

typedef struct {
    harness *node;
    uint64_t random;
    uint32_t now_us;
    int streams;
    unsigned loaded; /* The mailboxes that hold a frame, as bits. */
    unsigned long events;
    unsigned long sent;
} run;

static uint32_t below(run *r, uint32_t limit) {
    r->random = r->random * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(r->random >> 33) % limit;
}

static size_t read_log(FILE *file, logged *log) {
    char line[256];
    size_t count = 0;
    for (; count < MOST_LOGGED && fgets(line, sizeof line, file) != NULL; count++) {
        char *at = NULL;
        unsigned long seconds = strtoul(line + 1, &at, 10);
        log[count].end_us = (uint32_t)(seconds * 1000000 + strtoul(at + 1, &at, 10));
        at = strchr(at, '#');
        log[count].frame.id = (uint32_t)strtoul(at - 8, NULL, 16);
        for (at += at[1] == '#' ? 3 : 1; at[0] > ' '; at += 2) {
            char pair[3] = {at[0], at[1], 0};
            log[count].frame.data[log[count].frame.size++] = (uint8_t)strtoul(pair, NULL, 16);
        }
    }
    return count;
}

static void mutate(run *r, cantus_frame *frame) {
    switch (below(r, 6)) {
    case 0:
        frame->id ^= 1U << below(r, 29);
        break;
    case 1:
        frame->size = (uint8_t)below(r, below(r, 2) == 0 ? 9 : CANTUS_FRAME_BYTES + 1);
        break;
    case 2:
        frame->data[below(r, frame->size > 0 ? frame->size : 1U)] ^= (uint8_t)(1U << below(r, 8));
        break;
    case 3:
        frame->data[below(r, frame->size > 0 ? frame->size : 1U)] = below(r, 2) == 0 ? 0 : 0xFF;
        break;
    default:
        frame->id = below(r, 2) == 0 ? frame->id : below(r, below(r, 2) == 0 ? 1U << 24 : 1U << 29);
        for (size_t i = 0; i < sizeof frame->data; i++) {
            frame->data[i] = (uint8_t)below(r, 256);
        }
    }
}

/* Does what a port and an application do between two frames. */
static void serve(run *r) {
    static uint8_t bytes[MOST_EVENT_BYTES];
    unsigned withdrawn = harness_withdrawals(r->node, r->now_us);
    for (int mailbox = 0; mailbox < CANTUS_MAX_MAILBOXES; mailbox++) {
        if ((r->loaded >> mailbox & 1U) != 0 && below(r, 4) > 0) {
            r->loaded &= ~(1U << mailbox);
            if (below(r, (withdrawn >> mailbox & 1U) != 0 ? 2 : 50) == 0) {
                harness_unsent(r->node, mailbox);
            } else {
                harness_sent(r->node, mailbox, r->now_us);
            }
        }
    }
    (void)harness_publish(r->node, (int)below(r, (uint32_t)r->streams), bytes, below(r, 9), r->now_us);
    for (int mailbox = 0; (mailbox = harness_transmit(r->node, r->now_us, bytes)) >= 0; r->sent++) {
        if ((r->loaded >> mailbox & 1U) != 0 || bytes[0] > 0x1F || bytes[4] > CANTUS_FRAME_BYTES) {
            abort();
        }
        r->loaded |= 1U << mailbox;
    }
    (void)harness_wait_us(r->node, r->now_us);
    while (harness_next_event(r->node, bytes) > 0) {
        r->events += bytes[1] == CANTUS_DATA ? 1U : 0U;
    }
}

/* One round changes one frame in two, and another one in a thousand, so that every state is both reached and disturbed. */
static void play(run *r, const logged *log, size_t count) {
    uint32_t odds = 2U << below(r, 10);
    uint32_t offset_us = below(r, 2) == 0 ? 0 : 0U - below(r, log[count - 1].end_us);
    for (size_t i = 0; i < count; i++) {
        bool changed = below(r, odds) == 0;
        cantus_frame frame = log[changed && below(r, 4) == 0 ? below(r, (uint32_t)count) : i].frame;
        if (changed) {
            mutate(r, &frame);
        }
        if (changed && below(r, 100) == 0) {
            harness_set_open(r->node, (int)below(r, (uint32_t)r->streams), (int)below(r, 2));
        }
        if (changed && below(r, 200) == 0) {
            harness_overrun(r->node);
        }
        r->now_us = log[i].end_us + offset_us;
        harness_receive(r->node, frame.id, frame.data, frame.size, r->now_us);
        serve(r);
    }
}

int main(int count, char **words) {
    static logged log[MOST_LOGGED];
    FILE *file = count == 5 ? fopen(words[2], "r") : NULL;
    if (file == NULL) {
        return 2;
    }
    size_t logged_frames = read_log(file, log);
    (void)fclose(file);
    run r = {NULL, strtoul(words[4], NULL, 10), 0, 0, 0, 0, 0};
    for (const char *at = strchr(words[1], '\n'); at != NULL; at = strchr(at + 1, '\n')) {
        r.streams++;
    }
    unsigned long frames = 0;
    for (; r.streams > 0 && logged_frames > 0 && frames < strtoul(words[3], NULL, 10); frames += logged_frames) {
        r.node = harness_new(words[1]);
        r.loaded = 0;
        play(&r, log, logged_frames);
        harness_free(r.node);
    }
    printf("%lu frames, %lu delivered, %lu sent\n", frames, r.events, r.sent);
    return 0;
}
