/*
 * A port ties the library to one CAN controller and one clock. Build one port, and step.c, with the application.
 * The ports that are shipped cannot abort a frame, and run in the application's main loop.
 */
#ifndef CANTUS_PORT_H
#define CANTUS_PORT_H

#include "cantus.h"

/*
 * Starts the clock and the controller, at the bit rates of `config`, and fills in what it says of the controller. `device`
 * may be NULL for the usual one. Returns false if that cannot be done.
 */
bool cantus_port_open(const char *device, cantus_config *config);

uint32_t cantus_port_now(void);

/* Hands a frame to the controller. It must not call the library. */
void cantus_port_load(int mailbox, const cantus_frame *frame);

/* Reports to the node all that the controller has done. If there is nothing yet, it waits for at most so long. */
void cantus_port_wait(cantus_node *node, uint32_t wait_us);

/* From step.c: does all that is due, and waits until there is more to do. Call it for ever. */
void cantus_port_step(cantus_node *node);

#endif
