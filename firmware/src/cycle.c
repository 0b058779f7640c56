/* The node's clock. Each trigger sets it. Without one it runs on, so that deadlines pass even on a silent bus. */
#include "internal.h"

/* A trigger's tag is page:4 last:1 cycle:9. */
enum { PAGE_SHIFT = 10, LAST_PAGE = 1 << 9, CYCLE_MASK = 0x1FF, MOST_PAGES = 9, LEADER_PAGE = 14, RETIME_PAGE = 15 };
enum { MOST_BUSY_CYCLES = 896, LONG_SILENCE_CYCLES = 8, NO_REVISION = 0xFF, BURST = 0x80 };

static void begin_cycle(cantus_node *node) {
    /* An abortable bus may have room for fewer frames than the budget, so only silence shows there that nobody waits. */
    bool spare = node->control_frames < (is_abortable(node) ? 1 : node->control_budget);
    if (spare && node->triggered && node->contends && !node->requests_barred) {
        node->served = false;
    }
    if (!spare && node->busy_cycles < MOST_BUSY_CYCLES) {
        node->busy_cycles++;
        node->repeat_cycle++;
    }
    if (++node->cycle == 0) {
        node->epoch_and_high_cycle++;
    }
    node->start_us += node->cycle_us;
    node->control_frames = 0;
    node->hard_done_us = 0;
    node->next_page = 0;
    if (node->quiet_cycles > 0) {
        node->quiet_cycles--;
    }
    if (node->refresh_cycles > 0) {
        node->refresh_cycles--;
    }
    if (node->number != CANTUS_NO_NUMBER && node->cycle - node->spoke_cycle > 4 * lease_cycles(node)) {
        cantus_renumber(node, CANTUS_NO_NUMBER);
    }
    FOR_EACH_STREAM(node, stream) {
        stream->committed = stream->offered;
        stream->excused |= !node->triggered;
        cantus_periodic_cycle(node, stream);
    }
    node->triggered = false;
}

void cantus_advance(cantus_node *node, uint32_t now_us) {
    while (node->has_clock && has_reached(now_us, node->start_us + node->cycle_us + ROUNDING_US)) {
        begin_cycle(node);
    }
}

/* Returns so many 65,536ths of the cycle. */
static uint32_t part_of_cycle(const cantus_node *node, uint32_t fraction) {
    return (node->cycle_us >> 16) * fraction + ((node->cycle_us & 0xFFFFU) * fraction >> 16);
}

/* This node sends one frame at a time, so to it a burst is only the right to contend. */
static bool is_contender(unsigned number, unsigned first, unsigned second) {
    if (first < BURST) {
        return number - first < second;
    }
    unsigned group = second & 0x3FU;
    unsigned groups = 32;
    while (groups > group) {
        groups >>= 1;
    }
    return first == (BURST | number) || (groups > 0 && (number & (groups - 1)) == group - groups);
}

static void read_first_page(cantus_node *node, const cantus_frame *frame, uint32_t end_us) {
    const uint8_t *data = frame->data;
    node->page_sender = (uint8_t)node_of(frame->id);
    node->page_revision = NO_REVISION;
    node->pages_end_us = end_us;
    node->page_start_us = end_us - cantus_exact_us(node, frame) - part_of_cycle(node, cantus_read(data, 2)) - 1;
    node->hard_start_us = part_of_cycle(node, cantus_read(data + 2, 2));
    node->last_offer_us = part_of_cycle(node, (uint32_t)data[4] << 8);
    node->contends = is_abortable(node) || is_contender(node->number, data[5], data[6]);
}

/* `offset` is where this page starts among the bytes of the slots, which for page 0 is before them. */
static void read_slots(cantus_node *node, const cantus_frame *frame, unsigned page, unsigned offset) {
    FOR_EACH_STREAM(node, stream) {
        unsigned index = (stream->slot >> 3U) - offset;
        if (index < frame->size) {
            stream->named = (frame->data[index] >> (stream->slot & 7U) & 1) != 0;
        } else if (page == 0) {
            stream->named = false;
        }
    }
}

static void note_leader(cantus_node *node) {
    if (node->page_sender != node->leader) {
        node->leader = node->page_sender;
        node->repeat_cycle = node->cycle;
        if (CANTUS_WITH_FIELD_CHECK) {
            node->must_refresh = true; /* A new leader knows no subscribers. */
        }
        if ((node->revision | node->page_revision) != NO_REVISION && ((node->page_revision - node->revision) & 63) >= 48) {
            cantus_renumber(node, node->number); /* It has missed an update, which may have been this node's. */
        }
    }
    node->revision = node->page_revision;
}

static void open_windows(cantus_node *node, const uint8_t *retime, uint32_t end_us) {
    /* An error in the first page has moved the whole cycle. One in a later page must too. */
    uint32_t excess_us = has_reached(end_us, node->pages_end_us) ? end_us - node->pages_end_us : 0;
    node->start_us = node->page_start_us + (excess_us < node->reserve_us ? excess_us : node->reserve_us);
    node->triggered = true;
    node->heard_old_clock = false;
    node->requests_barred = node->probe_cycle == node->cycle - 1 && retime == NULL;
    node->control_frames = (uint8_t)(node->control_frames + (retime != NULL ? 1 : 0));
    if (node->cycle - node->trigger_cycle > larger(LONG_SILENCE_CYCLES, node->second)) {
        node->must_refresh = true;
        cantus_doubt(node);
    }
    node->trigger_cycle = node->cycle;
    note_leader(node);
    FOR_EACH_STREAM(node, stream) { cantus_periodic_trigger(node, stream, retime); }
    cantus_refresh(node);
}

/* Returns false for a page that makes no sense. */
static bool read_page(cantus_node *node, const cantus_frame *frame, uint32_t end_us) {
    unsigned tag = tag_of(frame->id);
    unsigned page = tag >> PAGE_SHIFT;
    unsigned sender = node_of(frame->id);
    unsigned header = is_abortable(node) ? 4 : 7;
    unsigned ahead = (tag - node->cycle) & CYCLE_MASK;
    bool last = (tag & LAST_PAGE) != 0;
    if (ahead > 1 || (sender != node->beacon_sender && (!node->has_backups || (last && page < LEADER_PAGE)))) {
        return false;
    }
    if (ahead == 1) {
        begin_cycle(node);
    } else if (node->triggered || (page > 0 && page + 1 == node->next_page)) {
        return true; /* CAN can deliver a frame twice. */
    }
    bool in_turn = page == 0 || (sender == node->page_sender && node->next_page > 0);
    if (page >= LEADER_PAGE) {
        in_turn = in_turn && frame->size == 8 && (last || page == LEADER_PAGE);
    } else {
        in_turn = in_turn && (page == 0 ? frame->size >= header : page == node->next_page && page < MOST_PAGES);
    }
    node->next_page = (uint8_t)(in_turn ? page + 1 : 0);
    if (!in_turn) {
        return false;
    }
    node->pages_end_us += cantus_worst_us(node, frame->size);
    if (page == 0) {
        read_first_page(node, frame, end_us);
    }
    if (page < LEADER_PAGE) {
        read_slots(node, frame, page, page * full_frame(node) - header);
    } else if (page == LEADER_PAGE) {
        node->has_backups = true;
        node->page_revision = (uint8_t)(cantus_read(frame->data, 2) >> 6 & 63U);
    }
    if (last) {
        open_windows(node, page == RETIME_PAGE ? frame->data : NULL, end_us);
    }
    return true;
}

void cantus_on_trigger_page(cantus_node *node, const cantus_frame *frame, uint32_t end_us) {
    if (node->has_clock && !read_page(node, frame, end_us)) {
        node->losses[CANTUS_LOSS_BAD_FRAME]++;
    }
}
