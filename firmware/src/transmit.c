/*
 * Decides which frame gets a mailbox, and keeps each to its window.
 *
 * Hard frames go before all others, of which the node has one in the controller at a time. On a queued bus a hard frame is
 * committed before the last offer, as if it had entered a driver's queue, and may then get its mailbox later. On an
 * abortable bus a frame is withdrawn when it could no longer end in its window, or to make way for a better one.
 */
#include "internal.h"

enum { TIME_BYTES = 4, MOST_SPORADIC_BURST = 4, NOT_HARD = 0x100, IDLE_WAIT_US = 100000 };

typedef struct {
    unsigned source;
    unsigned rank; /* The priority, plus NOT_HARD unless it is hard. The lowest goes first. */
    uint32_t age_us;
} candidate;

static unsigned rank_of(unsigned priority) {
    bool control = priority >= PRIORITY_MASTER && priority <= PRIORITY_JOIN;
    return control || priority >= PRIORITY_SOFT ? priority + NOT_HARD : priority;
}

static uint32_t elapsed_us(const cantus_node *node, uint32_t now_us) { return since_us(now_us, node->start_us); }

bool cantus_has_mailbox(const cantus_node *node, unsigned source) {
    for (unsigned i = 0; i < CANTUS_MAX_MAILBOXES; i++) {
        if (node->mailboxes[i].source == source) {
            return true;
        }
    }
    return false;
}

/* What becomes of these frames no longer matters. */
void cantus_abandon(cantus_node *node, unsigned source) {
    for (unsigned i = 0; i < CANTUS_MAX_MAILBOXES; i++) {
        if (node->mailboxes[i].source == source) {
            node->mailboxes[i].source = ABANDONED;
        }
    }
}

/* Returns from when, in this cycle, a frame may no longer enter a mailbox or, on an abortable bus, stay in one. */
static uint32_t cutoff_us(const cantus_node *node, unsigned priority, unsigned size) {
    uint32_t end_us = node->cycle_us + ROUNDING_US;
    uint32_t needed_us = cantus_worst_us(node, size);
    if (priority > PRIORITY_STALE) {
        if (!is_abortable(node)) {
            return node->last_offer_us;
        }
        end_us = node->hard_start_us;
        needed_us += node->host_latency_us + node->reserve_us;
    }
    return end_us > needed_us ? end_us - needed_us : 0;
}

static unsigned frame_bytes(const cantus_node *node, const cantus_stream *stream) {
    return is_bulk(stream->spec) ? full_frame(node) : stream->size;
}

static uint32_t age_us(const cantus_stream *stream, unsigned index, uint32_t now_us) {
    return since_us(now_us, cantus_read(cantus_event_at(stream, index), TIME_BYTES));
}

static bool is_better(const candidate *best, unsigned rank, uint32_t age) {
    return rank < best->rank || (rank == best->rank && age > best->age_us);
}

/* On a queued bus: commits sporadic events, the most urgent first, up to the largest burst that the master has granted. */
static void commit_sporadic(cantus_node *node, uint32_t now_us) {
    for (;;) {
        candidate best = {NOBODY, NO_PRIORITY, 0};
        unsigned burst = 0;
        unsigned committed = 0;
        FOR_EACH_STREAM(node, stream) {
            if (is_sporadic(stream->spec) && !stream->spec->subscribes && stream->state == CANTUS_READY) {
                unsigned priority = cantus_event_priority(node, stream, stream->committed, now_us);
                burst = larger(burst, stream->slot);
                committed += stream->committed;
                if (priority != NO_PRIORITY && is_better(&best, priority, age_us(stream, stream->committed, now_us))) {
                    best = (candidate){stream->index, priority, age_us(stream, stream->committed, now_us)};
                }
            }
        }
        if (best.rank == NO_PRIORITY || committed >= burst || committed >= MOST_SPORADIC_BURST) {
            return;
        }
        node->streams[best.source].committed++;
    }
}

static void do_what_is_due(cantus_node *node, uint32_t now_us) {
    cantus_advance(node, now_us);
    cantus_request_next(node);
    uint32_t elapsed = elapsed_us(node, now_us);
    bool offering = node->triggered && !is_abortable(node) && elapsed < node->last_offer_us;
    FOR_EACH_STREAM(node, stream) {
        uint32_t expiry_us = stream->spec->kind == CANTUS_SOFT ? stream->spec->expiry_us : 0;
        while (expiry_us != 0 && stream->count > 0 && stream->offered == 0 && age_us(stream, 0, now_us) >= expiry_us) {
            node->losses[CANTUS_LOSS_EXPIRED]++;
            cantus_drop_oldest(stream);
        }
        if (is_sporadic(stream->spec) && has_reached(now_us, stream->since + stream->period)) {
            stream->fresh = false; /* So that its last event does not seem recent when the clock has wrapped. */
        }
        if (offering && stream->instance == SUPPORTED) {
            stream->committed = (uint8_t)(stream->offered + 1);
        }
    }
    if (CANTUS_WITH_SPORADIC && offering) {
        commit_sporadic(node, now_us);
    }
    if (node->triggered && elapsed >= node->hard_start_us) {
        cantus_open_hard_window(node, elapsed);
    }
}

/* Returns the best frame that its window allows now, whether or not there is a mailbox for it. */
static candidate best_frame(const cantus_node *node, uint32_t now_us) {
    uint32_t elapsed = elapsed_us(node, now_us);
    candidate best = {cantus_control_source(node), NO_PRIORITY, 0};
    if (!node->triggered) {
        return best;
    }
    if (best.source != NOBODY && node->control_frames < node->control_budget && (node->contends || best.source == ANSWER) &&
        elapsed < cutoff_us(node, PRIORITY_REQUEST, best.source == ANSWER ? 0 : full_frame(node))) {
        best.rank = NOT_HARD + (best.source == ANSWER ? (unsigned)PRIORITY_JOIN : (unsigned)PRIORITY_REQUEST);
    }
    FOR_EACH_STREAM(node, stream) {
        unsigned priority = cantus_event_priority(node, stream, stream->offered, now_us);
        unsigned rank = rank_of(priority);
        if (priority == NO_PRIORITY) {
            continue;
        }
        bool allowed = elapsed < cutoff_us(node, priority, frame_bytes(node, stream));
        if (rank >= NOT_HARD) {
            allowed = allowed && node->contends && stream->offered == 0;
        } else if (priority > PRIORITY_STALE && !is_abortable(node)) {
            allowed = stream->committed > stream->offered;
        }
        uint32_t age = is_bulk(stream->spec) ? 0 : age_us(stream, stream->offered * (stream->count > 0 ? 1U : 0U), now_us);
        if (allowed && is_better(&best, rank, age)) {
            best = (candidate){FIRST_STREAM + (unsigned)stream->index, rank, age};
        }
    }
    return best;
}

/* Returns a mailbox for a frame of this rank, or -1. */
static int free_mailbox(const cantus_node *node, unsigned rank) {
    int found = -1;
    for (int i = node->config->mailboxes - 1; i >= 0; i--) {
        if (node->mailboxes[i].source == NOBODY) {
            found = i;
        } else if (rank >= NOT_HARD && rank_of(node->mailboxes[i].priority) >= NOT_HARD) {
            return -1;
        }
    }
    return found;
}

/* Fills in the data, and returns the tag. */
static unsigned write_event(const cantus_node *node, cantus_stream *stream, cantus_frame *frame) {
    bool periodic = stream->spec->kind == CANTUS_PERIODIC;
    if (is_bulk(stream->spec)) {
        frame->size = (uint8_t)cantus_write_fragment(node, stream, frame->data);
    } else {
        frame->size = (uint8_t)stream->spec->size;
        cantus_copy(frame->data, cantus_event_at(stream, periodic ? 0 : stream->offered) + TIME_BYTES, frame->size);
    }
    stream->offered++;
    if (periodic) {
        stream->instance = OFFERED;
        stream->fresh = false;
    }
    return stream->tag;
}

int cantus_transmit(cantus_node *node, uint32_t now_us, cantus_frame *frame) {
    do_what_is_due(node, now_us);
    candidate best = best_frame(node, now_us);
    int mailbox = free_mailbox(node, best.rank);
    if (best.rank == NO_PRIORITY || mailbox < 0) {
        return -1;
    }
    unsigned tag = node->answer;
    cantus_clear(frame, sizeof *frame);
    if (best.source >= FIRST_STREAM) {
        tag = write_event(node, &node->streams[best.source - FIRST_STREAM], frame);
    } else if (best.source == SEGMENT) {
        tag = cantus_write_segment(node, frame);
    } else if (best.source == KEEP_ALIVE) {
        tag = cantus_write_keep_alive(node, frame);
    }
    frame->size = (uint8_t)padded(frame->size);
    frame->id = (best.rank & 0xFFU) << 21 | (uint32_t)node->number << 14 | tag;
    node->mailboxes[mailbox] = (cantus_mailbox){(uint8_t)best.source, (uint8_t)best.rank, frame->size, false};
    return mailbox;
}

/* Empties a mailbox, and returns the stream whose frame it held, if any. */
static cantus_stream *empty_mailbox(cantus_node *node, cantus_mailbox *mailbox) {
    unsigned source = mailbox->source;
    mailbox->source = NOBODY;
    if (source < FIRST_STREAM) {
        return NULL;
    }
    cantus_stream *stream = &node->streams[source - FIRST_STREAM];
    stream->offered--;
    stream->committed = (uint8_t)(stream->committed > 0 ? stream->committed - 1 : 0);
    return stream;
}

static void event_sent(cantus_node *node, cantus_stream *stream, uint32_t end_us) {
    const cantus_spec *spec = stream->spec;
    if (spec->kind == CANTUS_PERIODIC) {
        if (stream->instance == OFFERED) {
            stream->instance = FINISHED;
        } else {
            node->losses[CANTUS_LOSS_MISSED]++;
        }
    } else if (is_bulk(spec)) {
        cantus_fragment_sent(node, stream);
    } else {
        if (age_us(stream, 0, end_us) > (is_sporadic(spec) ? stream->deadline : spec->deadline_us)) {
            node->losses[is_sporadic(spec) ? CANTUS_LOSS_MISSED : CANTUS_LOSS_LATE]++;
        }
        cantus_drop_oldest(stream);
    }
}

void cantus_sent(cantus_node *node, int mailbox, uint32_t end_us) {
    cantus_advance(node, end_us);
    cantus_mailbox *held = &node->mailboxes[mailbox];
    unsigned source = held->source;
    cantus_stream *stream = empty_mailbox(node, held);
    if (held->priority < PRIORITY_SOFT) {
        node->spoke_cycle = node->cycle;
    }
    if (held->priority == PRIORITY_REQUEST || held->priority == PRIORITY_JOIN) {
        node->control_frames++;
    }
    if (stream != NULL) {
        event_sent(node, stream, end_us);
    } else if (source > ABANDONED) {
        cantus_control_sent(node, source);
    }
}

void cantus_unsent(cantus_node *node, int mailbox) {
    cantus_mailbox *held = &node->mailboxes[mailbox];
    cantus_stream *stream = empty_mailbox(node, held);
    if (!is_abortable(node) || !held->withdrawn) {
        node->losses[CANTUS_LOSS_SEND_FAILED]++;
    }
    if (stream == NULL || stream->spec->kind != CANTUS_PERIODIC) {
        return; /* It is still the next of its source. */
    }
    stream->fresh |= held->priority == PRIORITY_FRESH || held->priority == PRIORITY_SUPPORT_FRESH;
    if (stream->instance != OFFERED) {
        node->losses[CANTUS_LOSS_MISSED]++;
    } else {
        stream->instance = held->priority > PRIORITY_STALE && stream->release == node->cycle ? SUPPORTED : PENDING;
    }
}

static bool is_outdated(const cantus_node *node, const cantus_mailbox *held, uint32_t now_us) {
    uint32_t elapsed = elapsed_us(node, now_us);
    if (held->source == ABANDONED || !node->triggered || elapsed >= cutoff_us(node, held->priority, held->size)) {
        return true;
    }
    if (held->source < FIRST_STREAM) {
        return node->control_frames >= node->control_budget || cantus_control_source(node) != held->source;
    }
    const cantus_stream *stream = &node->streams[held->source - FIRST_STREAM];
    if (stream->spec->kind == CANTUS_SOFT) {
        return held->priority != cantus_event_priority(node, stream, 0, now_us) ||
               (stream->spec->expiry_us != 0 && age_us(stream, 0, now_us) >= stream->spec->expiry_us);
    }
    return held->priority <= PRIORITY_STALE && elapsed < node->hard_start_us;
}

unsigned cantus_withdrawals(cantus_node *node, uint32_t now_us) {
    if (!is_abortable(node)) {
        return 0;
    }
    do_what_is_due(node, now_us);
    candidate best = best_frame(node, now_us);
    cantus_mailbox *worst = NULL;
    unsigned mailboxes = 0;
    for (unsigned i = 0; i < CANTUS_MAX_MAILBOXES; i++) {
        cantus_mailbox *held = &node->mailboxes[i];
        if (held->source != NOBODY && (worst == NULL || rank_of(held->priority) >= rank_of(worst->priority))) {
            worst = held;
        }
    }
    /* Of two events of one stream the older must go first, so such a frame does not make way. */
    bool makes_way = worst != NULL && best.rank < rank_of(worst->priority) && free_mailbox(node, best.rank) < 0 &&
                     worst->priority > PRIORITY_STALE &&
                     (worst->source < FIRST_STREAM || node->streams[worst->source - FIRST_STREAM].offered == 1);
    for (unsigned i = 0; i < CANTUS_MAX_MAILBOXES; i++) {
        cantus_mailbox *held = &node->mailboxes[i];
        if (held->source != NOBODY && !held->withdrawn && ((makes_way && held == worst) || is_outdated(node, held, now_us))) {
            held->withdrawn = true;
            mailboxes |= 1U << i;
        }
    }
    return mailboxes;
}

uint32_t cantus_wait_us(const cantus_node *node, uint32_t now_us) {
    uint32_t elapsed = elapsed_us(node, now_us);
    uint32_t due_us = node->cycle_us + ROUNDING_US;
    if (!node->has_clock) {
        return IDLE_WAIT_US;
    }
    FOR_EACH_STREAM(node, stream) { due_us = stream->instance == NAMED ? node->hard_start_us : due_us; }
    for (unsigned i = 0; is_abortable(node) && i < CANTUS_MAX_MAILBOXES; i++) {
        const cantus_mailbox *held = &node->mailboxes[i];
        if (held->source != NOBODY && !held->withdrawn) {
            uint32_t cutoff = cutoff_us(node, held->priority, held->size);
            uint32_t next_level_us = elapsed + cantus_worst_us(node, 8);
            due_us = cutoff < due_us ? cutoff : due_us;
            if (held->priority >= PRIORITY_SOFT && held->priority <= PRIORITY_LAST_SOFT && next_level_us < due_us) {
                due_us = next_level_us;
            }
        }
    }
    return due_us > elapsed ? due_us - elapsed : 0;
}
