/* What the slcan port needs of a board: a clock and a UART. */
#ifndef CANTUS_BOARD_H
#define CANTUS_BOARD_H

#include <stdint.h>

void board_start(void);

/* A free-running counter of microseconds. */
uint32_t board_micros(void);

/* Returns the next byte that has come, or -1. */
int board_read(void);

/* Returns once the UART has taken the byte. */
void board_write(uint8_t byte);

/* Rests until a byte comes, or for at most so long. It may return at once. */
void board_sleep(uint32_t us);

#endif
