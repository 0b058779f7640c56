/* A node behind functions that take only numbers and bytes, for the simulator and the fuzzer. */
#ifndef HARNESS_H
#define HARNESS_H

#include "cantus.h"

typedef struct harness harness;

/*
 * Returns a node, or NULL if the library refuses it. The description has a line for the node, and one for each stream, with
 * tabs between the words:
 *
 *     name  bitrate  data bitrate  latency  gap  mailboxes  can abort
 *     subject  kind  subscribes  queue  priority  size  period  deadline  phase + 1  expiry  fields or -  key  value ...
 *
 * A subscriber of cantus/call/... answers on the stream after it, with each byte of the request plus one. It fails an empty one.
 */
harness *harness_new(const char *description);
void harness_free(harness *h);

/* Drops what the node's filters would. */
void harness_receive(harness *h, uint32_t id, const uint8_t *data, uint32_t size, uint32_t end_us);
void harness_sent(harness *h, int mailbox, uint32_t end_us);
void harness_unsent(harness *h, int mailbox);
void harness_overrun(harness *h);
unsigned harness_withdrawals(harness *h, uint32_t now_us);

/* Writes identifier:32 size:8 data, and returns the mailbox or -1. */
int harness_transmit(harness *h, uint32_t now_us, uint8_t *frame);
uint32_t harness_wait_us(harness *h, uint32_t now_us);
int harness_publish(harness *h, int stream, const uint8_t *payload, uint32_t size, uint32_t now_us);
void harness_set_open(harness *h, int stream, int open);

/* Moves the oldest call of a handler out, as stream:8 event:8 payload. Returns its length, or 0 if there is none. */
int harness_next_event(harness *h, uint8_t *event);
int harness_state(harness *h, int stream);
int harness_number(harness *h);
uint32_t harness_losses(harness *h, int loss);

#endif
