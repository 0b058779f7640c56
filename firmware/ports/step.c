#include "port.h"

void cantus_port_step(cantus_node *node) {
    cantus_frame frame;
    uint32_t now_us = cantus_port_now();
    for (int mailbox = 0; (mailbox = cantus_transmit(node, now_us, &frame)) >= 0;) {
        cantus_port_load(mailbox, &frame);
    }
    cantus_port_wait(node, cantus_wait_us(node, cantus_port_now()));
}
