/*
 * The board for the slcan port that QEMU calls microbit: an nRF51822, which is a Cortex-M0. It needs no C library. The
 * registers are those of Nordic's nRF51 reference manual.
 *
 * The UART holds six bytes and is read only from the main loop. An emulator waits for that, and a real line does not: on
 * hardware, receive in an interrupt.
 */
#include "board.h"

#include <stddef.h>

/* NOLINTNEXTLINE(performance-no-int-to-ptr): a register is an address. */
#define REGISTER(address) (*(volatile uint32_t *)(address))
#define UART(offset) REGISTER(0x40002000U + (offset))
#define TIMER(offset) REGISTER(0x40008000U + (offset))
#define NVIC_ENABLE REGISTER(0xE000E100U)
#define NVIC_CLEAR_PENDING REGISTER(0xE000E280U)

enum { INTERRUPT_ENABLE = 0x304 };
enum { START_RX = 0x000, START_TX = 0x008, RX_READY = 0x108, TX_READY = 0x11C, UART_ENABLE = 0x500 };
enum { TX_PIN = 0x50C, RX_PIN = 0x514, RX_DATA = 0x518, TX_DATA = 0x51C, BAUD_RATE = 0x524 };
enum { START = 0x000, CAPTURE_0 = 0x040, COMPARED_1 = 0x144, BIT_MODE = 0x508, PRESCALER = 0x510, CC_0 = 0x540, CC_1 = 0x544 };
enum { UART_AND_TIMER_INTERRUPTS = 1 << 2 | 1 << 8 };

/* From microbit.ld. */
extern uint32_t data_image[], data_start[], data_end[], bss_end[], stack_top[];

int main(int count, char **words);
void reset(void);

/* Interrupts stay masked. One that is pending still ends a WFI, so none needs a handler. */
void board_start(void) {
    __asm__ volatile("cpsid i");
    UART(TX_PIN) = 24;
    UART(RX_PIN) = 25;
    UART(BAUD_RATE) = 0x10000000U; /* 1 Mbaud. */
    UART(UART_ENABLE) = 4;
    UART(INTERRUPT_ENABLE) = 1U << 2;
    UART(START_RX) = 1;
    UART(START_TX) = 1;
    TIMER(BIT_MODE) = 3;  /* 32 bits. */
    TIMER(PRESCALER) = 4; /* 1 MHz. */
    TIMER(INTERRUPT_ENABLE) = 1U << 17;
    TIMER(START) = 1;
    NVIC_ENABLE = UART_AND_TIMER_INTERRUPTS;
}

uint32_t board_micros(void) {
    TIMER(CAPTURE_0) = 1;
    return TIMER(CC_0);
}

int board_read(void) {
    if (UART(RX_READY) == 0) {
        return -1;
    }
    UART(RX_READY) = 0;
    return (int)(UART(RX_DATA) & 0xFFU);
}

void board_write(uint8_t byte) {
    UART(TX_READY) = 0;
    UART(TX_DATA) = byte;
    while (UART(TX_READY) == 0) {
    }
}

void board_sleep(uint32_t us) {
    uint32_t start_us = board_micros();
    TIMER(COMPARED_1) = 0;
    TIMER(CC_1) = start_us + us;
    NVIC_CLEAR_PENDING = UART_AND_TIMER_INTERRUPTS;
    if (UART(RX_READY) == 0 && board_micros() - start_us < us) {
        __asm__ volatile("wfi");
    }
}

void reset(void) {
    const uint32_t *initial = data_image;
    for (volatile uint32_t *word = data_start; word != bss_end; word++) {
        *word = (uintptr_t)word < (uintptr_t)data_end ? *initial++ : 0;
    }
    for (;;) {
        (void)main(0, NULL);
    }
}

/* The stack, and then reset, NMI and a hard fault. */
__attribute__((section(".vectors"), used)) static const struct {
    const uint32_t *stack;
    void (*handlers[3])(void);
} VECTORS = {stack_top, {reset, reset, reset}};

/* A compiler may call these two even in freestanding code. */
void *memset(void *bytes, int value, size_t size);
void *memcpy(void *to, const void *from, size_t size);

void *memset(void *bytes, int value, size_t size) {
    while (size-- > 0) {
        ((volatile uint8_t *)bytes)[size] = (uint8_t)value;
    }
    return bytes;
}

void *memcpy(void *to, const void *from, size_t size) {
    while (size-- > 0) {
        ((volatile uint8_t *)to)[size] = ((const uint8_t *)from)[size];
    }
    return to;
}
