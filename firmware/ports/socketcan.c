/* A port for Linux's SocketCAN, classic and FD. A frame counts as sent when the kernel echoes it. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): it is how glibc is asked for ppoll. */

#include "port.h"

#include <linux/can.h>
#include <linux/can/raw.h>
#include <net/if.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

/* An echo never comes if the controller has gone bus-off, or the link down. */
enum { ECHO_TIMEOUT_US = 1000000, RETRY_US = 10000 };

static int bus = -1;
static bool fd;
static uint32_t drops;

static struct {
    bool loaded;
    uint32_t id;
    uint32_t give_up_us;
} mailboxes[CANTUS_MAX_MAILBOXES];

static uint32_t micros(struct timespec time) { return (uint32_t)time.tv_sec * 1000000U + (uint32_t)(time.tv_nsec / 1000); }

static uint32_t read_clock(clockid_t clock) {
    struct timespec now;
    (void)clock_gettime(clock, &now);
    return micros(now);
}

static bool turn_on(int level, int option) {
    int on = 1;
    return setsockopt(bus, level, option, &on, sizeof on) == 0;
}

bool cantus_port_open(const char *device, cantus_config *config) {
    const char *name = device != NULL ? device : "can0";
    struct sockaddr_can address = {.can_family = AF_CAN, .can_ifindex = (int)if_nametoindex(name)};
    config->mailboxes = CANTUS_MAX_MAILBOXES;
    config->can_abort = false;
    fd = config->data_bitrate != 0;
    bus = address.can_ifindex == 0 ? -1 : socket(PF_CAN, SOCK_RAW | SOCK_NONBLOCK, CAN_RAW);
    if (bus < 0 || !turn_on(SOL_CAN_RAW, CAN_RAW_RECV_OWN_MSGS) || !turn_on(SOL_SOCKET, SO_TIMESTAMPNS) ||
        !turn_on(SOL_SOCKET, SO_RXQ_OVFL) || (fd && !turn_on(SOL_CAN_RAW, CAN_RAW_FD_FRAMES)) ||
        bind(bus, (struct sockaddr *)&address, sizeof address) != 0) {
        perror(name);
        return false;
    }
    return true;
}

uint32_t cantus_port_now(void) { return read_clock(CLOCK_MONOTONIC); }

void cantus_port_load(int mailbox, const cantus_frame *frame) {
    struct canfd_frame raw = {.can_id = frame->id | CAN_EFF_FLAG, .len = frame->size, .flags = fd ? CANFD_BRS : 0};
    memcpy(raw.data, frame->data, frame->size);
    bool taken = write(bus, &raw, fd ? CANFD_MTU : CAN_MTU) > 0;
    mailboxes[mailbox].loaded = true;
    mailboxes[mailbox].id = frame->id;
    mailboxes[mailbox].give_up_us = cantus_port_now() + (taken ? ECHO_TIMEOUT_US : RETRY_US);
}

/* Of several frames with one identifier, the echo is the oldest's. */
static void confirm(cantus_node *node, uint32_t id, uint32_t end_us) {
    int oldest = -1;
    for (int i = 0; i < CANTUS_MAX_MAILBOXES; i++) {
        if (mailboxes[i].loaded && mailboxes[i].id == id &&
            (oldest < 0 || (int32_t)(mailboxes[i].give_up_us - mailboxes[oldest].give_up_us) < 0)) {
            oldest = i;
        }
    }
    if (oldest >= 0) {
        mailboxes[oldest].loaded = false;
        cantus_sent(node, oldest, end_us);
    }
}

/* Returns when the kernel received a frame, and tells the node if it had dropped any before. */
static uint32_t read_stamps(cantus_node *node, struct msghdr *message) {
    uint32_t end_us = cantus_port_now();
    for (struct cmsghdr *note = CMSG_FIRSTHDR(message); note != NULL; note = CMSG_NXTHDR(message, note)) {
        if (note->cmsg_type == SO_TIMESTAMPNS) {
            struct timespec stamp;
            memcpy(&stamp, CMSG_DATA(note), sizeof stamp);
            uint32_t age_us = read_clock(CLOCK_REALTIME) - micros(stamp);
            end_us -= (int32_t)age_us > 0 ? age_us : 0; /* The wall clock may have been set. */
        } else if (note->cmsg_type == SO_RXQ_OVFL && memcmp(&drops, CMSG_DATA(note), sizeof drops) != 0) {
            memcpy(&drops, CMSG_DATA(note), sizeof drops);
            cantus_overrun(node);
        }
    }
    return end_us;
}

static bool read_frame(cantus_node *node) {
    struct canfd_frame raw;
    uint64_t notes[16];
    struct iovec part = {&raw, sizeof raw};
    struct msghdr message = {.msg_iov = &part, .msg_iovlen = 1, .msg_control = notes, .msg_controllen = sizeof notes};
    if (recvmsg(bus, &message, 0) <= 0) {
        return false;
    }
    uint32_t end_us = read_stamps(node, &message);
    cantus_frame frame = {raw.can_id & CAN_EFF_MASK, raw.len, {0}};
    if ((message.msg_flags & MSG_CONFIRM) != 0) {
        confirm(node, frame.id, end_us);
    } else if ((raw.can_id & ~CAN_EFF_MASK) == CAN_EFF_FLAG && raw.len <= sizeof frame.data) {
        memcpy(frame.data, raw.data, raw.len);
        cantus_receive(node, &frame, end_us);
    }
    return true;
}

void cantus_port_wait(cantus_node *node, uint32_t wait_us) {
    struct pollfd readable = {bus, POLLIN, 0};
    struct timespec timeout = {(time_t)(wait_us / 1000000), (long)(wait_us % 1000000) * 1000};
    (void)ppoll(&readable, 1, &timeout, NULL);
    while (read_frame(node)) {
    }
    for (int i = 0; i < CANTUS_MAX_MAILBOXES; i++) {
        if (mailboxes[i].loaded && (int32_t)(cantus_port_now() - mailboxes[i].give_up_us) >= 0) {
            mailboxes[i].loaded = false;
            cantus_unsent(node, i);
        }
    }
}
