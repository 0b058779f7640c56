/* Bytes and division, with no header of the C library. A compiler may still turn a loop into memset, memmove or strlen. */
#include "internal.h"

/* Reads a big-endian number. */
uint32_t cantus_read(const uint8_t *bytes, unsigned count) {
    uint32_t value = 0;
    while (count-- > 0) {
        value = value << 8 | *bytes++;
    }
    return value;
}

void cantus_write(uint8_t *bytes, unsigned count, uint32_t value) {
    for (; count > 0; value >>= 8) {
        bytes[--count] = (uint8_t)value;
    }
}

void cantus_copy(void *to, const void *from, size_t size) {
    while (size-- > 0) {
        ((uint8_t *)to)[size] = ((const uint8_t *)from)[size];
    }
}

uint32_t cantus_length(const char *text) {
    uint32_t length = 0;
    while (text[length] != 0) {
        length++;
    }
    return length;
}

void cantus_clear(void *bytes, size_t size) {
    while (size-- > 0) {
        ((uint8_t *)bytes)[size] = 0;
    }
}

/* Returns the low 32 bits of the quotient. The divisor is from 1 to 2^31, and `rest` may be NULL. */
uint32_t cantus_divide(uint64_t dividend, uint32_t divisor, uint32_t *rest) {
    uint32_t remainder = 0;
    unsigned bits = 64;
    if (dividend >> 32 == 0) {
        dividend <<= 32;
        bits = 32;
    }
    /* The quotient enters from below as the dividend leaves at the top. */
    for (; bits > 0; bits--) {
        remainder = remainder << 1 | (uint32_t)(dividend >> 63);
        dividend <<= 1;
        if (remainder >= divisor) {
            remainder -= divisor;
            dividend |= 1;
        }
    }
    if (rest != NULL) {
        *rest = remainder;
    }
    return (uint32_t)dividend;
}
