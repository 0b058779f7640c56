/*
 * Cantus for microcontrollers: a node that publishes and subscribes on a bus with a master.
 *
 * The library is C99. It has no heap, no globals and no floating point, and does no I/O: you give it frames and the time,
 * and it gives you frames to send. It cannot be a master, and does not run on a calendar or a chain.
 *
 * 1. Describe each stream in a constant cantus_spec, and the node in a constant cantus_config. Call cantus_init.
 * 2. Report all that the controller does, in order: cantus_receive, cantus_sent, cantus_unsent and cantus_overrun.
 * 3. After each report, after cantus_publish, and when the time from cantus_wait_us has passed, do this:
 *
 *        abort_mailboxes(cantus_withdrawals(&node, now));       // only if the controller can abort
 *        while ((mailbox = cantus_transmit(&node, now, &frame)) >= 0) {
 *            load_mailbox(mailbox, &frame);
 *        }
 *        set_timer(cantus_wait_us(&node, now));
 *
 * Any of this may happen in an interrupt, but no call on a node may interrupt another. Handlers run inside these calls, and
 * may publish. After a pause, the next call tells them of every period that has passed.
 *
 * Times are microseconds from a free-running 32-bit counter, which may wrap. It must be accurate to 100 ppm.
 */
#ifndef CANTUS_H
#define CANTUS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Parts. Define one as 0 to leave it out, alike in every file. CANTUS_MINIMAL makes that the default. ---- */

#ifdef CANTUS_MINIMAL
#define CANTUS_BY_DEFAULT 0
#else
#define CANTUS_BY_DEFAULT 1
#endif

#ifndef CANTUS_WITH_SPORADIC /* Sporadic hard streams. */
#define CANTUS_WITH_SPORADIC CANTUS_BY_DEFAULT
#endif
#ifndef CANTUS_WITH_BULK /* Bulk streams, requests, and receiving soft events that have attributes of their own. */
#define CANTUS_WITH_BULK CANTUS_BY_DEFAULT
#endif
#ifndef CANTUS_WITH_FD /* CAN FD. */
#define CANTUS_WITH_FD CANTUS_BY_DEFAULT
#endif
#ifndef CANTUS_WITH_ABORT /* Joining a bus whose master counts on nodes that can abort a frame. */
#define CANTUS_WITH_ABORT CANTUS_BY_DEFAULT
#endif
#ifndef CANTUS_WITH_FIELD_CHECK /* A subscriber checks its publisher's fields, and shows itself in the directory. */
#define CANTUS_WITH_FIELD_CHECK CANTUS_BY_DEFAULT
#endif
#ifndef CANTUS_WITH_CLOSE /* cantus_close and cantus_open. */
#define CANTUS_WITH_CLOSE CANTUS_BY_DEFAULT
#endif

/* These two parts change the structs, so a program that disagrees with its library about them does not link. */
#if !CANTUS_WITH_BULK && !CANTUS_WITH_FD
#define cantus_init cantus_init_without_bulk_or_fd
#elif !CANTUS_WITH_BULK
#define cantus_init cantus_init_without_bulk
#elif !CANTUS_WITH_FD
#define cantus_init cantus_init_without_fd
#endif

#define CANTUS_MAX_STREAMS 32
#define CANTUS_MAX_MAILBOXES 3
#define CANTUS_FRAME_BYTES (CANTUS_WITH_FD ? 64 : 8)

/* ---- Streams ---- */

typedef struct cantus_node cantus_node;
typedef struct cantus_stream cantus_stream;

typedef enum {
    CANTUS_PERIODIC = 1, /* Hard: the latest value goes once in each period, and is delivered at its deadline. */
    CANTUS_SPORADIC,     /* Hard: each event arrives within its deadline. They must keep a minimum interval. */
    CANTUS_SOFT,         /* The nearest deadline goes first, with no guarantee. */
    CANTUS_BULK          /* Events of any size up to a limit, in the time that is left. */
} cantus_kind;

typedef enum {
    CANTUS_DATA,       /* To a subscriber: an event. The payload is valid only during the call. */
    CANTUS_STALE_DATA, /* The same, but its periodic publisher had not renewed the value. */
    CANTUS_MISSING,    /* To a periodic subscriber: no event has come by the deadline. */
    CANTUS_WITHDRAWN,  /* To a periodic subscriber: the stream has ended, or the master has gone. */
    CANTUS_RELEASE,    /* To a periodic publisher: a period begins, so publish now. */
    CANTUS_REFUSAL     /* The master has refused or removed the stream, or a publisher disagrees with this subscriber. */
} cantus_event;

typedef void cantus_handler(cantus_node *node, cantus_stream *stream, cantus_event event, const uint8_t *payload,
                            size_t size);

/*
 * What a publisher asks for, or what a subscriber expects. `cantus header` writes most of it from a network file. A
 * subscriber needs only subject, kind, size, subscribes and handler, and a buffer if it is periodic or bulk.
 *
 * A node has at most one publisher of a subject, and does not hear its own. A periodic subscriber follows one publisher.
 * A bulk subscriber takes one event at a time; to take several publishers' at once, list it several times.
 */
typedef struct {
    const char *subject;           /* At most 200 bytes of UTF-8. */
    uint8_t kind;                  /* A cantus_kind. */
    bool subscribes;               /* Otherwise it publishes. */
    uint8_t queue;                 /* How many events may wait to be sent. 0 counts as 1. */
    uint8_t priority;              /* Periodic: 0 leaves it to the policy. Bulk: 1 to 5, the first first; 0 counts as 3. */
    uint32_t size;                 /* The bytes of an event; for bulk, the most. */
    uint32_t period_us;            /* For a sporadic stream, the minimum interval. */
    uint32_t deadline_us;          /* At most half an hour. For a hard stream, 0 counts as the period. */
    uint32_t phase_plus_one_us;    /* Periodic: 0 leaves the phase to the master. */
    uint32_t expiry_us;            /* Soft: an event that is still unsent after so long is dropped. 0 means never. */
    const char *fields;            /* As in "level:f32 l;state:e(LOW|HIGH)", or NULL for raw bytes. */
    const char *const *attributes; /* From CANTUS_ATTRIBUTES, or NULL. With the fields, at most 255 bytes. */
    uint8_t *buffer;               /* Of CANTUS_BUFFER_BYTES(size, queue), for this stream alone. */
    cantus_handler *handler;       /* May be NULL for a publisher. */
    bool replies;                  /* Only CANTUS_REPLIES sets it. */
} cantus_spec;

#define CANTUS_PLACE_BYTES(size) ((size) + (CANTUS_WITH_BULK ? 9U : 4U))
#define CANTUS_BUFFER_BYTES(size, queue) (CANTUS_PLACE_BYTES(size) * ((queue) > 0 ? (queue) : 1U))

/* Keys and values in turn, as in CANTUS_ATTRIBUTES(CANTUS_CLAIM, "unit", "rpm"). Use it outside any function. */
#define CANTUS_ATTRIBUTES(...) ((const char *const[]){__VA_ARGS__, NULL})
#define CANTUS_CLAIM "cantus:claim", ""               /* No other may publish the subject. */
#define CANTUS_AFTER(subject) "cantus:after", subject /* It is released when that periodic subject is delivered. */
#define CANTUS_STALL_US(text) "cantus:stall", text    /* It must tolerate a stall of so long, as in "20000". */

typedef enum {
    CANTUS_WAITING, /* For a master, or for its answer. */
    CANTUS_READY,
    CANTUS_REFUSED, /* Until cantus_open or cantus_init. `cantus ctl` on a gateway shows the master's reason. */
    CANTUS_CLOSED
} cantus_state;

/* Set `spec`, and read `state`. The rest is the library's. */
struct cantus_stream {
    const cantus_spec *spec;
    uint8_t state; /* A cantus_state. */

    uint8_t index;
    uint8_t wish;      /* The request that it waits to make. */
    uint8_t publisher; /* The node whose stream the master has described. */
    uint8_t size;
    uint8_t instance;
    uint8_t first;     /* The oldest event in the buffer, */
    uint8_t count;     /* how many wait, */
    uint8_t committed; /* how many of those have their place in this cycle, */
    uint8_t offered;   /* and how many are in a mailbox. */
    uint8_t misses;
    uint8_t comparison;
    bool has_value;
    bool fresh;
    bool named;
    bool excused;
    bool retimed;
    bool confirmed;
    uint16_t tag;
    uint16_t subject_tag;
    uint16_t slot;
    uint32_t period; /* Periodic: in cycles, like the next five. Otherwise in microseconds. */
    uint32_t deadline;
    uint32_t release;
    uint32_t support_end;
    uint32_t retimed_from;
    uint32_t since; /* When a silent publisher is first missed, or the time of the last sporadic event. */
#if CANTUS_WITH_BULK
    uint32_t sender;
    uint32_t position;
    uint32_t length;
    uint32_t crc;
    uint16_t texts;
    uint16_t number;
    uint16_t payload_at;
    uint8_t step;
    uint8_t shift;
    uint8_t sequence;
    uint8_t answered;
#endif
};

/* ---- The node ---- */

/* A frame with a 29-bit identifier. On an FD bus it is an FD frame with the bit rate switch, of a length that FD has. */
typedef struct {
    uint32_t id;
    uint8_t size;
    uint8_t data[CANTUS_FRAME_BYTES];
} cantus_frame;

/* The master admits hard streams by what this says of the controller, so it must hold in the worst case. */
typedef struct {
    const char *name;      /* Unique on the bus, and at most 200 bytes of UTF-8. */
    uint32_t bitrate;      /* In bits a second. */
    uint32_t data_bitrate; /* 0 for classic CAN. */
    uint32_t latency_us;   /* The longest from a frame's end or a timer to step 3 above. 0: the master's host-latency. */
    uint32_t gap_us;       /* The longest from when a mailbox is free until it is loaded again. */
    uint8_t mailboxes;     /* From 1 to 3. Frames with the same identifier must leave in the order of loading. */
    bool can_abort;        /* If so, the controller must send its lowest identifier first. */
} cantus_config;

typedef enum {
    CANTUS_LOSS_BAD_FRAME,      /* A frame made no sense, or a trigger came after its cycle had passed. */
    CANTUS_LOSS_OVERRUN,        /* As cantus_overrun has reported. */
    CANTUS_LOSS_SEND_FAILED,    /* The controller gave a frame up that the library had not withdrawn. */
    CANTUS_LOSS_NOT_TAKEN,      /* cantus_publish did not return CANTUS_TAKEN. */
    CANTUS_LOSS_MISSED,         /* A hard event of this node was not sent by its deadline. */
    CANTUS_LOSS_LATE,           /* A soft event was sent after its deadline. */
    CANTUS_LOSS_EXPIRED,        /* A soft event was dropped at its expiry. */
    CANTUS_LOSS_MISSING,        /* A periodic subscriber got nothing by a deadline. */
    CANTUS_LOSS_UNKNOWN_STREAM, /* An event came from a publisher that this subscriber does not follow. */
    CANTUS_LOSS_INCOMPLETE,     /* An event in fragments lacked one, was damaged, or found no room. */
    CANTUS_LOSSES
} cantus_loss;

#define CANTUS_NO_NUMBER 127U

/* The library's record of a mailbox. */
typedef struct {
    uint8_t source;
    uint8_t priority;
    uint8_t size;
    bool withdrawn;
} cantus_mailbox;

/* Read `number` and `losses`. The rest is the library's. */
struct cantus_node {
    uint8_t number; /* From 0 to 126 once the node has joined, and else CANTUS_NO_NUMBER. */

    bool has_clock;
    bool triggered;
    bool abortable;
    bool contends;
    bool requests_barred;
    bool served;
    bool has_backups;
    bool heard_parameters;
    bool heard_old_clock;
    bool must_greet;
    bool must_answer_census;
    bool must_refresh;
    bool request_written;
    bool request_sent;
    uint8_t request;
    uint8_t request_id;
    uint8_t request_segment;
    uint8_t control_frames;
    uint8_t control_budget;
    uint8_t beacon_sender;
    uint8_t leader;
    uint8_t revision;
    uint8_t next_page;
    uint8_t page_sender;
    uint8_t page_revision;
    uint8_t next_keep_alive;
    uint8_t notice_kind;
    uint8_t notice_step;
    uint8_t notice_shift;
    bool notice_open;
    uint16_t notice_tag;
    uint16_t notice_bytes; /* What is left of a text, */
    uint16_t notice_texts; /* of the texts of a set of attributes, */
    uint16_t notice_sets;  /* and of the sets. */
    uint16_t text_position;
    uint16_t answer;
    uint16_t busy_cycles;
    uint16_t quiet_cycles;
    uint16_t refresh_cycles;
    uint16_t second; /* In cycles. */
    uint8_t text_role;
    const cantus_config *config;
    cantus_stream *streams;
    cantus_stream *streams_end;
    cantus_stream *asker;
    uint32_t cycle;
    uint32_t start_us; /* Of this cycle. The next two count from it. */
    uint32_t hard_start_us;
    uint32_t last_offer_us;
    uint32_t hard_done_us;
    uint32_t cycle_us;
    uint32_t host_latency_us;
    uint32_t reserve_us;
    uint32_t bit; /* In 1/1024 us, like the next. */
    uint32_t data_bit;
    uint32_t page_start_us;
    uint32_t pages_end_us;
    uint32_t trigger_cycle;
    uint32_t repeat_cycle;
    uint32_t keep_alive_cycle;
    uint32_t spoke_cycle;
    uint32_t probe_cycle;
    uint32_t heard;
    uint32_t epoch_and_high_cycle;
    uint32_t notice_fields[10];
    uint64_t notice_number;
    uint64_t census;
    cantus_mailbox mailboxes[CANTUS_MAX_MAILBOXES];
    uint8_t parameters[8];
    uint8_t identity[8];
    uint16_t losses[CANTUS_LOSSES]; /* By cantus_loss. They wrap. */
};

/*
 * Starts a node with up to CANTUS_MAX_STREAMS streams, each of which has its `spec` set. All must outlive the node. It joins
 * by itself, and again whenever the master restarts. Returns false if a name, size, time or buffer is missing or beyond its
 * limit, or if a spec needs a part that is left out. The master refuses any other mistake in a spec.
 */
bool cantus_init(cantus_node *node, const cantus_config *config, cantus_stream *streams, size_t count);

/* Another node's frame has ended on the wire at this time. Pass on no remote frames, and none of 11 bits. */
void cantus_receive(cantus_node *node, const cantus_frame *frame, uint32_t end_us);

/* The frame in this mailbox has been sent, and ended at this time. */
void cantus_sent(cantus_node *node, int mailbox, uint32_t end_us);

/* The frame in this mailbox has been aborted, or given up as at a bus-off. */
void cantus_unsent(cantus_node *node, int mailbox);

/* The controller has lost frames that it had received. */
void cantus_overrun(cantus_node *node);

/* Does all that is due. Returns the mailbox to load with the frame that it has filled in, or -1 if there is none. */
int cantus_transmit(cantus_node *node, uint32_t now_us, cantus_frame *frame);

/* Returns the mailboxes to abort, as bits. Report each as unsent, or as sent if it was too late to stop it. */
unsigned cantus_withdrawals(cantus_node *node, uint32_t now_us);

/* Returns after how long cantus_transmit is next needed, unless something is reported first. */
uint32_t cantus_wait_us(const cantus_node *node, uint32_t now_us);

typedef enum {
    CANTUS_TAKEN,
    CANTUS_NOT_READY,  /* A periodic stream takes a value even then. */
    CANTUS_QUEUE_FULL, /* `queue` events wait already. */
    CANTUS_TOO_SOON,   /* Within a sporadic stream's minimum interval, which an operator may have changed. */
    CANTUS_WRONG_SIZE  /* Or the stream is a subscriber. */
} cantus_result;

/* Copies an event into a publisher's buffer. */
cantus_result cantus_publish(cantus_node *node, cantus_stream *stream, const void *payload, size_t size, uint32_t now_us);

/* Gives a stream up, so that the master can use its room. */
void cantus_close(cantus_node *node, cantus_stream *stream);

/* Asks again for a stream that is closed or refused. */
void cantus_open(cantus_node *node, cantus_stream *stream);

/* A frame passes a filter if its identifier equals `id` in the bits of `mask`. */
typedef struct {
    uint32_t id;
    uint32_t mask;
} cantus_filter;

#define CANTUS_MAX_FILTERS(subscribers) (1U + 2U * (subscribers))

/*
 * Writes the acceptance filters that the node needs, and returns how many. They can change with any frame whose identifier
 * starts with the eight bits 00000011. A controller may always pass more.
 */
size_t cantus_filters(const cantus_node *node, cantus_filter *filters);

/* ---- Serving requests, such as `cantus ctl call` makes ---- */

/*
 * A server is two streams, with the subject as a string literal and the fields as texts, which are empty for raw bytes:
 *
 *     {CANTUS_REQUESTS("door/open", 4), .buffer = in, .handler = on_request}
 *     {CANTUS_REPLIES("door/open", 16, "code:u32", "tries:u8"), .queue = 2, .buffer = out}
 *
 * Their buffers are for CANTUS_CALL_HEADER_BYTES more than the bodies, and a reply's needs room for a reason. `queue` replies
 * can wait at a time. Fields start at the highest bit, so `cantus header` on a channel with the same fields is the safe way to
 * get their text, and to pack them.
 */
#define CANTUS_CALL_HEADER_BYTES 8U
#define CANTUS_REQUESTS(name, body_bytes)                                                                               \
    .subject = "cantus/call/" name, .kind = CANTUS_BULK, .subscribes = true,                                            \
    .size = CANTUS_CALL_HEADER_BYTES + (body_bytes)
#define CANTUS_REPLIES(name, body_bytes, request_fields, reply_fields)                                                  \
    .subject = "cantus/reply/" name, .kind = CANTUS_BULK, .priority = 1, .replies = true,                               \
    .size = CANTUS_CALL_HEADER_BYTES + (body_bytes),                                                                    \
    .attributes = CANTUS_ATTRIBUTES(CANTUS_CLAIM, "cantus:reply", reply_fields, "cantus:request", request_fields)

/*
 * For the handler of the requests: returns whether to run this one, whose body follows its header. It is not to be run if
 * it repeats one that was just answered, or if no reply could be sent now.
 */
bool cantus_accept(cantus_node *node, const cantus_stream *replies, const uint8_t *request, size_t size);

/* Answers the request with this header. If it has failed, the body is the reason, cut to fit the reply. */
cantus_result cantus_reply(cantus_node *node, cantus_stream *replies, const uint8_t *request, bool failed, const void *body,
                           size_t size);

#ifdef __cplusplus
}
#endif

#endif
