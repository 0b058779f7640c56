/* Reads the master's notices byte by byte, so that none needs a buffer. It keeps their numbers, and skips their texts. */
#include "internal.h"

enum { DESCRIBED = 1, GONE, DONE, REFUSED, CENSUS = 6 };

/* What the next number is. The first ten are the fields of cantus_description, and the other notices start alike. */
enum { NODE, TAG, SUBJECT_TAG, KIND, SIZE, PERIOD, DEADLINE, SLOT, FIRST_CYCLE, SUPPORT_CYCLES, END };
enum { NOTICE_KIND = END + 1, PHASE, PRIORITY, ATTRIBUTES, TEXT_LENGTH, CHOICES };

/* What the current text is. */
enum { OTHER_TEXT, FIELDS_KEY, FIELDS_VALUE };

enum { MOST_NUMBER_BITS = 49, FAR_CYCLES = 1 << 30, LONGEST_US = 0x7FFFFFFF };

static const char FIELDS[] = "cantus:fields";

/* Fields agree if one list starts with the other. The end of a list comes as a 0. */
static void compare_fields(cantus_node *node, char published) {
    FOR_EACH_STREAM(node, stream) {
        if (stream->comparison == FIELDS_UNDECIDED && stream->spec->fields != NULL) {
            char own = stream->spec->fields[node->text_position];
            if (own != published || own == 0) {
                bool between = (own == 0 || own == ';') && (published == 0 || published == ';');
                stream->comparison = between ? FIELDS_AGREE : FIELDS_DIFFER;
            }
        }
    }
}

static void read_text_byte(cantus_node *node, char byte) {
    if (node->text_role == FIELDS_KEY && FIELDS[node->text_position] != byte) {
        node->text_role = OTHER_TEXT;
    } else if (node->text_role == FIELDS_VALUE) {
        compare_fields(node, byte);
    }
    node->text_position++;
    if (node->text_role == FIELDS_VALUE && node->notice_bytes == 0) {
        compare_fields(node, 0);
    }
}

static void begin_text(cantus_node *node) {
    if (node->notice_texts % 2 == 0) {
        node->text_role = node->notice_bytes == sizeof FIELDS - 1 && node->notice_sets == 0 ? FIELDS_KEY : OTHER_TEXT;
    } else {
        node->text_role = node->text_role == FIELDS_KEY ? FIELDS_VALUE : OTHER_TEXT;
    }
    node->text_position = 0;
}

/* Returns the step after a set of attributes. `notice_sets` is 0 in the channel's, and then counts down to 1. */
static unsigned after_set(cantus_node *node) {
    if (node->notice_sets == 0) {
        return CHOICES;
    }
    return --node->notice_sets > 0 ? ATTRIBUTES : SLOT;
}

/* Returns the step after a number of the terms or the contexts. */
static unsigned step_after(cantus_node *node, unsigned step, uint16_t number) {
    uint32_t kind = node->notice_fields[KIND];
    switch (step) {
    case PERIOD:
        return kind == CANTUS_BULK ? ATTRIBUTES : DEADLINE;
    case DEADLINE:
        return kind == CANTUS_PERIODIC ? PHASE : ATTRIBUTES;
    case ATTRIBUTES:
        node->notice_texts = (uint16_t)(2 * number);
        return number > 0 ? TEXT_LENGTH : after_set(node);
    case TEXT_LENGTH:
        node->notice_bytes = number;
        if (CANTUS_WITH_FIELD_CHECK) {
            begin_text(node);
        }
        return --node->notice_texts > 0 ? TEXT_LENGTH : after_set(node);
    case CHOICES:
        node->notice_sets = number;
        return number > 0 ? ATTRIBUTES : SLOT;
    default:
        return step + 1;
    }
}

/* Returns a first cycle in 32 bits. One that is far behind is moved on by whole periods, so that it compares as earlier. */
static uint32_t near_cycle(const cantus_node *node, uint64_t first) {
    uint64_t now = (uint64_t)(node->epoch_and_high_cycle & 0xFFU) << 32 | node->cycle;
    uint32_t rest = 0;
    if (first + FAR_CYCLES >= now) {
        return (uint32_t)first;
    }
    (void)cantus_divide(now - FAR_CYCLES - first, larger(1, node->notice_fields[PERIOD]), &rest);
    return node->cycle - FAR_CYCLES - rest;
}

/* Returns a number of a described notice in the units of cantus_stream. */
static uint32_t converted(const cantus_node *node, unsigned step, uint64_t number) {
    if (step == FIRST_CYCLE) {
        return near_cycle(node, number);
    }
    if ((step == PERIOD || step == DEADLINE) && node->notice_fields[KIND] == CANTUS_PERIODIC) {
        return larger(1, cantus_divide(number, node->cycle_us, NULL) & LONGEST_US);
    }
    return number >> 31 == 0 ? (uint32_t)number : (uint32_t)LONGEST_US;
}

static void on_number(cantus_node *node, uint64_t number) {
    unsigned step = node->notice_step;
    if (step == NOTICE_KIND) {
        node->notice_kind = (uint8_t)number;
        node->notice_step = NODE;
        return;
    }
    if (node->notice_kind == CENSUS && step == NODE && number != node->census) {
        node->census = number;
        node->must_answer_census = true;
    }
    if (step < END) {
        node->notice_fields[step] = converted(node, step, number);
    }
    if (node->notice_kind == DESCRIBED) {
        node->notice_step = (uint8_t)step_after(node, step, (uint16_t)number);
    } else {
        node->notice_step = (uint8_t)(step == KIND ? END : step + 1);
    }
}

static void read_byte(cantus_node *node, uint8_t byte) {
    if (node->notice_bytes > 0) {
        node->notice_bytes--;
        if (CANTUS_WITH_FIELD_CHECK) {
            read_text_byte(node, (char)byte);
        }
    } else if (node->notice_step != END && node->notice_shift < MOST_NUMBER_BITS) {
        uint64_t bits = byte & 0x7FU;
        for (unsigned shift = 0; shift < node->notice_shift; shift += 7) {
            bits <<= 7;
        }
        node->notice_number = node->notice_shift == 0 ? bits : node->notice_number | bits;
        node->notice_shift = (uint8_t)(byte >= 0x80 ? node->notice_shift + 7 : 0);
        if (byte < 0x80) {
            on_number(node, node->notice_number);
        }
    }
}

/* A kind that this release does not know is ignored. */
static void on_notice(cantus_node *node) {
    const uint32_t *fields = node->notice_fields;
    unsigned kind = node->notice_kind;
    unsigned needed = kind <= DONE && kind != GONE ? END : KIND;
    if (kind - 1 >= REFUSED) {
        return;
    }
    if (node->notice_step > END || node->notice_step < (kind == REFUSED ? SUBJECT_TAG : needed) ||
        fields[kind == DONE ? SUBJECT_TAG : TAG] > TAG_MASK) {
        node->losses[CANTUS_LOSS_BAD_FRAME]++;
    } else if (kind == DESCRIBED) {
        cantus_description described;
        cantus_copy(&described, fields, sizeof described);
        cantus_on_described(node, &described);
    } else if (kind == GONE) {
        cantus_on_gone(node, fields[0], fields[1], fields[2]);
    } else if (fields[0] == node->number && fields[1] == node->request_id) {
        cantus_on_answer(node, kind == DONE, fields[2], fields[3]);
    }
}

static void begin_notice(cantus_node *node) {
    node->notice_open = true;
    node->notice_kind = 0;
    node->notice_step = NOTICE_KIND;
    node->notice_shift = 0;
    node->notice_bytes = 0;
    node->notice_sets = 0;
    if (CANTUS_WITH_FIELD_CHECK) {
        FOR_EACH_STREAM(node, stream) { stream->comparison = FIELDS_UNDECIDED; }
    }
}

void cantus_on_segment(cantus_node *node, const cantus_frame *frame) {
    unsigned tag = tag_of(frame->id);
    unsigned before = node->notice_tag;
    bool first = (tag & TAG_INDEX) == 0;
    if (!node->has_clock || (tag == before && (!first || node->notice_open))) {
        return; /* CAN can deliver a frame twice. A whole notice that comes twice does no harm. */
    }
    node->notice_tag = (uint16_t)tag;
    if (first) {
        unsigned serials = ((tag >> TAG_SERIAL_SHIFT) - (before >> TAG_SERIAL_SHIFT)) & 7U;
        node->must_refresh |= before != 0 && (node->notice_open || serials > 1);
        begin_notice(node);
    } else if (!node->notice_open || (tag & ~(unsigned)TAG_LAST) != before + 1) {
        node->must_refresh = true;
        node->notice_open = false;
        return;
    }
    for (unsigned i = 0; i < frame->size; i++) {
        read_byte(node, frame->data[i]);
    }
    if ((tag & TAG_LAST) != 0) {
        node->notice_open = false;
        on_notice(node);
    }
}
