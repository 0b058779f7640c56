/*
 * Serves requests. A reply repeats the first three fields of its request.
 *
 *     caller's node:8  tag of the caller's stream:16  number of the call:32  failed:8  body
 */
#include "internal.h"

#if CANTUS_WITH_BULK

enum { CALL_BYTES = 7, PAYLOAD_AT = 5 };

/* A reply stays in its place in the ring after it has been sent, until a later one needs that. */
static bool was_answered(const cantus_stream *replies, const uint8_t *request) {
    for (unsigned i = 0; i < replies->answered; i++) {
        const uint8_t *reply = replies->spec->buffer + (size_t)CANTUS_PLACE_BYTES(replies->spec->size) * i + PAYLOAD_AT;
        if (cantus_read(reply, 3) == cantus_read(request, 3) && cantus_read(reply + 3, 4) == cantus_read(request + 3, 4)) {
            return true;
        }
    }
    return false;
}

bool cantus_accept(cantus_node *node, const cantus_stream *replies, const uint8_t *request, size_t size) {
    if (size < CANTUS_CALL_HEADER_BYTES) {
        node->losses[CANTUS_LOSS_BAD_FRAME]++;
        return false;
    }
    if (was_answered(replies, request)) {
        return false;
    }
    bool room = cantus_check_room(replies, CANTUS_CALL_HEADER_BYTES) == CANTUS_TAKEN;
    if (!room) {
        node->losses[CANTUS_LOSS_NOT_TAKEN]++;
    }
    return room;
}

cantus_result cantus_reply(cantus_node *node, cantus_stream *replies, const uint8_t *request, bool failed, const void *body,
                           size_t size) {
    size_t room = replies->spec->size - CANTUS_CALL_HEADER_BYTES;
    size = failed && size > room ? room : size;
    cantus_result result = cantus_check_room(replies, CANTUS_CALL_HEADER_BYTES + size);
    if (result != CANTUS_TAKEN) {
        node->losses[CANTUS_LOSS_NOT_TAKEN]++;
        return result;
    }
    uint8_t *envelope = cantus_event_at(replies, replies->count++);
    cantus_copy(envelope + PAYLOAD_AT, request, CALL_BYTES);
    envelope[PAYLOAD_AT + CALL_BYTES] = failed ? 1 : 0;
    cantus_copy(envelope + PAYLOAD_AT + CANTUS_CALL_HEADER_BYTES, body, size);
    cantus_seal(envelope, CANTUS_CALL_HEADER_BYTES + size);
    replies->has_value = true;
    if (replies->answered < larger(1, replies->spec->queue)) {
        replies->answered++;
    }
    return CANTUS_TAKEN;
}

#endif
