/* What the files of the library share. docs/reference/protocol.md explains the terms. */
#ifndef CANTUS_INTERNAL_H
#define CANTUS_INTERNAL_H

#include "cantus.h"

/* The identifier is priority:8 node:7 tag:14. */
enum {
    PRIORITY_TRIGGER,
    PRIORITY_FRESH,
    PRIORITY_STALE,
    PRIORITY_MASTER,
    PRIORITY_REQUEST,
    PRIORITY_JOIN,
    PRIORITY_SUPPORT_FRESH,
    PRIORITY_SUPPORT_STALE,
    PRIORITY_SPORADIC = 16,
    PRIORITY_SOFT = 48,
    PRIORITY_LAST_SOFT = 250,
    NO_PRIORITY = 0x200
};

enum { TAG_MASK = 0x3FFF, NO_TAG = 0xFFFF };

/* A control frame's tag is version:3 0:1 kind:10, or version:3 1:1 serial:3 last:1 index:6. */
enum { TAG_VERSION = 1 << 11, TAG_SEGMENT = 1 << 10, TAG_LAST = 1 << 6, TAG_INDEX = 0x3F, TAG_SERIAL_SHIFT = 7 };

enum { NO_REQUEST, HELLO, SUBSCRIBE, ANNOUNCE, WITHDRAW, HOLDS = 8, REPORT = 14 };

/* Where the current instance of a periodic stream is. */
enum {
    NOT_RELEASED,
    PENDING,   /* Released, and neither sent nor received. */
    NAMED,     /* This cycle's trigger asks for it. */
    DUE,       /* The hard window is open. */
    SUPPORTED, /* It goes in this cycle's asynchronous window. */
    OFFERED,
    FINISHED
};

/* Whose frame a mailbox holds: one of these, or FIRST_STREAM plus the index of a stream. */
enum { NOBODY, ABANDONED, ANSWER, SEGMENT, KEEP_ALIVE, FIRST_STREAM };

/* How a subscriber's fields compare with those of the notice that is being read. */
enum { FIELDS_UNDECIDED, FIELDS_AGREE, FIELDS_DIFFER };

/* Rounding makes this node's idea of a cycle's start early by up to so much. */
enum { ROUNDING_US = 4 };

/* A stream as a described notice has it. Its times are in the units of cantus_stream. */
typedef struct {
    uint32_t node;
    uint32_t tag;
    uint32_t subject_tag;
    uint32_t kind;
    uint32_t size;
    uint32_t period;
    uint32_t deadline;
    uint32_t slot;
    uint32_t first_cycle;
    uint32_t support_cycles;
} cantus_description;

#define FOR_EACH_STREAM(node, stream)                                                                                   \
    for (cantus_stream * (stream) = (node)->streams; (stream) != (node)->streams_end; (stream)++)

static inline unsigned priority_of(uint32_t id) { return id >> 21 & 0xFFU; }
static inline unsigned node_of(uint32_t id) { return id >> 14 & 0x7FU; }
static inline unsigned tag_of(uint32_t id) { return id & TAG_MASK; }

/* For times and for cycles, both of which wrap. */
static inline bool has_reached(uint32_t now, uint32_t then) { return now - then < 0x80000000U; }

static inline bool is_fd(const cantus_node *node) { return CANTUS_WITH_FD && node->config->data_bitrate != 0; }
static inline bool is_abortable(const cantus_node *node) { return CANTUS_WITH_ABORT && node->abortable; }
static inline unsigned full_frame(const cantus_node *node) { return is_fd(node) ? 64U : 8U; }
static inline bool is_sporadic(const cantus_spec *spec) { return CANTUS_WITH_SPORADIC && spec->kind == CANTUS_SPORADIC; }
static inline uint32_t larger(uint32_t one, uint32_t other) { return one > other ? one : other; }

/* A macro, so that even a build with no optimization calls nothing that is left out. */
#define is_bulk(spec) (CANTUS_WITH_BULK && (spec)->kind == CANTUS_BULK)

/* Returns how long ago a time was. Rounding, or a handler that reads the clock again, can put it a little ahead. */
static inline uint32_t since_us(uint32_t now_us, uint32_t then_us) { return has_reached(now_us, then_us) ? now_us - then_us : 0; }

/* The time T of a lease, in cycles. */
static inline uint32_t lease_cycles(const cantus_node *node) { return larger(1024, 5U * node->second); }

/* The wait for an answer, and between the keep-alives of sporadic streams. */
static inline uint32_t patience_cycles(const cantus_node *node) { return larger(128, node->second); }

/* Rounds a length up to one that a frame can have. */
static inline unsigned padded(unsigned size) {
    if (!CANTUS_WITH_FD || size <= 8) {
        return size;
    }
    return size <= 24 ? (size + 3) & ~3U : (size + 15) & ~15U;
}

/* bytes.c */
uint32_t cantus_read(const uint8_t *bytes, unsigned count);
void cantus_write(uint8_t *bytes, unsigned count, uint32_t value);
void cantus_copy(void *to, const void *from, size_t size);
void cantus_clear(void *bytes, size_t size);
uint32_t cantus_length(const char *text);
uint32_t cantus_divide(uint64_t dividend, uint32_t divisor, uint32_t *rest);

/* timing.c */
uint32_t cantus_bits_us(const cantus_node *node, uint32_t nominal_bits, uint32_t data_bits);
uint32_t cantus_worst_us(const cantus_node *node, unsigned size);
uint32_t cantus_exact_us(const cantus_node *node, const cantus_frame *frame);

/* identity.c */
void cantus_identify(const char *name, uint8_t *identity);

/* join.c */
void cantus_on_control_word(cantus_node *node, const cantus_frame *frame, uint32_t end_us);
void cantus_renumber(cantus_node *node, unsigned number);

/* cycle.c */
void cantus_advance(cantus_node *node, uint32_t now_us);
void cantus_on_trigger_page(cantus_node *node, const cantus_frame *frame, uint32_t end_us);

/* periodic.c */
void cantus_periodic_cycle(cantus_node *node, cantus_stream *stream);
void cantus_periodic_trigger(cantus_node *node, cantus_stream *stream, const uint8_t *retime);
void cantus_periodic_adopt(cantus_node *node, cantus_stream *stream, const cantus_description *described);
void cantus_periodic_receive(cantus_node *node, cantus_stream *stream, const cantus_frame *frame);
void cantus_periodic_deliver(cantus_node *node, cantus_stream *stream);
void cantus_open_hard_window(cantus_node *node, uint32_t elapsed_us);

/* request.c */
void cantus_request_next(cantus_node *node);
unsigned cantus_control_source(const cantus_node *node);
unsigned cantus_write_segment(cantus_node *node, cantus_frame *frame);
unsigned cantus_write_keep_alive(cantus_node *node, cantus_frame *frame);
void cantus_control_sent(cantus_node *node, unsigned source);

/* notice.c */
void cantus_on_segment(cantus_node *node, const cantus_frame *frame);

/* binding.c */
void cantus_tell(cantus_node *node, cantus_stream *stream, cantus_event event);
void cantus_unbind(cantus_node *node, cantus_stream *stream);
void cantus_doubt(cantus_node *node);
void cantus_refresh(cantus_node *node);
void cantus_on_described(cantus_node *node, const cantus_description *described);
void cantus_on_gone(cantus_node *node, uint32_t publisher, uint32_t tag, uint32_t why);
void cantus_on_answer(cantus_node *node, bool granted, uint32_t subject_tag, uint32_t streams);

/* events.c */
uint8_t *cantus_event_at(const cantus_stream *stream, unsigned index);
cantus_result cantus_check_room(const cantus_stream *stream, size_t size);
void cantus_drop_oldest(cantus_stream *stream);
unsigned cantus_event_priority(const cantus_node *node, const cantus_stream *stream, unsigned index, uint32_t now_us);
void cantus_on_data(cantus_node *node, const cantus_frame *frame);

/* fragments.c */
void cantus_seal(uint8_t *envelope, size_t size);
unsigned cantus_write_fragment(const cantus_node *node, const cantus_stream *stream, uint8_t *data);
void cantus_fragment_sent(const cantus_node *node, cantus_stream *stream);
void cantus_on_fragment(cantus_node *node, cantus_stream *first_subscriber, const cantus_frame *frame);

/* transmit.c */
bool cantus_has_mailbox(const cantus_node *node, unsigned source);
void cantus_abandon(cantus_node *node, unsigned source);

#endif
