/*
 * Events that take several frames.
 *
 *     envelope  length of what follows:32  attributes  payload  CRC-32 of all before it:32
 *     fragment  first:1  sequence:7  the next bytes of the envelope
 */
#include "internal.h"

#if CANTUS_WITH_BULK

enum { FIRST = 0x80, SEQUENCE_MASK = 0x7F, LENGTH_BYTES = 4, CRC_BYTES = 4, SENDER_MASK = 0x1FFFFF, KNOWN_SENDER = 1 << 21 };

/* What a subscriber reads next. It skips the attributes. */
enum { IDLE, LENGTH, ATTRIBUTE_COUNT, TEXT_LENGTH, TEXT, PAYLOAD };

/* An event whose publisher has been silent for so long gives way to another's. */
enum { ABANDONED_AFTER_S = 2 };

static uint32_t add_to_crc(uint32_t crc, uint8_t byte) {
    crc = ~crc ^ byte;
    for (unsigned i = 0; i < 8; i++) {
        crc = crc >> 1 ^ ((crc & 1U) != 0 ? 0xEDB88320U : 0U);
    }
    return ~crc;
}

/* Puts an envelope with no attributes round a payload that starts at its sixth byte. */
void cantus_seal(uint8_t *envelope, size_t size) {
    size_t end = LENGTH_BYTES + 1 + size;
    uint32_t crc = 0;
    cantus_write(envelope, LENGTH_BYTES, (uint32_t)(1 + size + CRC_BYTES));
    envelope[LENGTH_BYTES] = 0;
    for (size_t i = 0; i < end; i++) {
        crc = add_to_crc(crc, envelope[i]);
    }
    cantus_write(envelope + end, CRC_BYTES, crc);
}

static uint32_t bytes_left(const cantus_stream *stream) {
    return LENGTH_BYTES + cantus_read(cantus_event_at(stream, 0), LENGTH_BYTES) - stream->position;
}

/* Returns the size of the frame. */
unsigned cantus_write_fragment(const cantus_node *node, const cantus_stream *stream, uint8_t *data) {
    uint32_t left = bytes_left(stream);
    unsigned count = left < full_frame(node) ? (unsigned)left : full_frame(node) - 1;
    data[0] = (uint8_t)((stream->position == 0 ? FIRST : 0) | (stream->sequence & SEQUENCE_MASK));
    cantus_copy(data + 1, cantus_event_at(stream, 0) + stream->position, count);
    return count + 1;
}

void cantus_fragment_sent(const cantus_node *node, cantus_stream *stream) {
    stream->sequence++;
    if (bytes_left(stream) < full_frame(node)) {
        stream->position = 0;
        cantus_drop_oldest(stream);
    } else {
        stream->position += full_frame(node) - 1;
    }
}

/* Reads a byte of the attributes: a count of pairs, and each text after its length. They take at most 255 bytes. */
static void skip_attribute_byte(cantus_stream *stream, uint8_t byte) {
    if (stream->step == TEXT) {
        stream->number--;
    } else {
        stream->number = (uint16_t)(stream->number | (byte & 0x7FU) << stream->shift);
        stream->shift = byte >= 0x80 ? 7 : 0;
        if (byte >= 0x80) {
            return;
        }
        if (stream->step == ATTRIBUTE_COUNT) {
            stream->texts = (uint16_t)(2 * stream->number + 1);
            stream->number = 0;
        }
        stream->step = TEXT;
    }
    if (stream->number == 0) {
        stream->step = --stream->texts > 0 ? TEXT_LENGTH : PAYLOAD;
        stream->payload_at = (uint16_t)stream->position;
    }
}

/* The checksum is compared by shifting it out byte by byte, so it is 0 at the end if all four were right. */
static void read_byte(cantus_stream *stream, uint8_t byte) {
    uint32_t at = stream->position++;
    if (stream->step != LENGTH && at >= stream->length) {
        stream->crc = (stream->crc << 8 | stream->crc >> 24) ^ byte;
        return;
    }
    stream->crc = add_to_crc(stream->crc, byte);
    if (stream->step == LENGTH) {
        stream->length = stream->length << 8 | byte;
        stream->step = at == LENGTH_BYTES - 1 ? ATTRIBUTE_COUNT : LENGTH;
    } else if (stream->step != PAYLOAD) {
        skip_attribute_byte(stream, byte);
    } else if (at - stream->payload_at < stream->spec->size) {
        stream->spec->buffer[at - stream->payload_at] = byte;
    }
}

static void finish(cantus_node *node, cantus_stream *stream) {
    const cantus_spec *spec = stream->spec;
    uint32_t size = stream->length - stream->payload_at;
    bool whole = stream->step == PAYLOAD && stream->crc == 0 && (is_bulk(spec) ? size <= spec->size : size >= spec->size);
    stream->step = IDLE;
    if (!whole) {
        node->losses[CANTUS_LOSS_INCOMPLETE]++;
    } else if (spec->handler != NULL) {
        spec->handler(node, stream, CANTUS_DATA, spec->buffer, is_bulk(spec) ? size : spec->size);
    }
}

/* Of the subscribers of one subject, returns the one that has this sender, or else the one that has been free the longest. */
static cantus_stream *reader_for(const cantus_node *node, cantus_stream *first, uint32_t sender) {
    cantus_stream *spare = NULL;
    for (cantus_stream *stream = first; stream != node->streams_end; stream++) {
        if (!stream->spec->subscribes || stream->subject_tag != first->subject_tag || stream->spec->buffer == NULL) {
            continue;
        }
        if (stream->sender == sender) {
            return stream;
        }
        bool available = stream->step == IDLE || node->cycle - stream->since > ABANDONED_AFTER_S * (uint32_t)node->second + 1;
        if (available && (spare == NULL || !has_reached(stream->since, spare->since))) {
            spare = stream;
        }
    }
    return spare;
}

void cantus_on_fragment(cantus_node *node, cantus_stream *first_subscriber, const cantus_frame *frame) {
    uint32_t sender = KNOWN_SENDER | (frame->id & SENDER_MASK);
    uint8_t sequence = frame->data[0] & SEQUENCE_MASK;
    bool first = frame->data[0] >= FIRST;
    cantus_stream *stream = reader_for(node, first_subscriber, sender);
    if (stream == NULL) {
        if (first) {
            node->losses[CANTUS_LOSS_INCOMPLETE]++;
        }
        return;
    }
    bool known = stream->sender == sender;
    if (known && sequence == stream->sequence) {
        return; /* CAN can deliver a frame twice. */
    }
    bool in_turn = known && sequence == ((stream->sequence + 1) & SEQUENCE_MASK);
    if (first ? stream->step != IDLE : known && !in_turn) {
        node->losses[CANTUS_LOSS_INCOMPLETE]++;
    }
    stream->sender = sender;
    stream->sequence = sequence;
    stream->since = node->cycle;
    if (first) {
        stream->step = LENGTH;
        stream->position = 0;
        stream->length = 0;
        stream->crc = 0;
        stream->number = 0;
        stream->shift = 0;
    } else if (!in_turn) {
        stream->step = IDLE;
    }
    for (unsigned i = 1; i < frame->size && stream->step != IDLE; i++) {
        read_byte(stream, frame->data[i]);
        if (stream->step != LENGTH && stream->position - CRC_BYTES >= stream->length) {
            finish(node, stream);
        }
    }
}

#endif
