/* A node's identity: the start of the SHA-256 of its name, by FIPS 180-4. It is made once, so this is small and not quick. */
#include "internal.h"

static const uint32_t INITIAL[8] = {
    0x6A09E667, 0xBB67AE85, 0x3C6EF372, 0xA54FF53A, 0x510E527F, 0x9B05688C, 0x1F83D9AB, 0x5BE0CD19};

static const uint32_t ROUNDS[64] = {
    0x428A2F98, 0x71374491, 0xB5C0FBCF, 0xE9B5DBA5, 0x3956C25B, 0x59F111F1, 0x923F82A4, 0xAB1C5ED5,
    0xD807AA98, 0x12835B01, 0x243185BE, 0x550C7DC3, 0x72BE5D74, 0x80DEB1FE, 0x9BDC06A7, 0xC19BF174,
    0xE49B69C1, 0xEFBE4786, 0x0FC19DC6, 0x240CA1CC, 0x2DE92C6F, 0x4A7484AA, 0x5CB0A9DC, 0x76F988DA,
    0x983E5152, 0xA831C66D, 0xB00327C8, 0xBF597FC7, 0xC6E00BF3, 0xD5A79147, 0x06CA6351, 0x14292967,
    0x27B70A85, 0x2E1B2138, 0x4D2C6DFC, 0x53380D13, 0x650A7354, 0x766A0ABB, 0x81C2C92E, 0x92722C85,
    0xA2BFE8A1, 0xA81A664B, 0xC24B8B70, 0xC76C51A3, 0xD192E819, 0xD6990624, 0xF40E3585, 0x106AA070,
    0x19A4C116, 0x1E376C08, 0x2748774C, 0x34B0BCB5, 0x391C0CB3, 0x4ED8AA4A, 0x5B9CCA4F, 0x682E6FF3,
    0x748F82EE, 0x78A5636F, 0x84C87814, 0x8CC70208, 0x90BEFFFA, 0xA4506CEB, 0xBEF9A3F7, 0xC67178F2};

static uint32_t rotate(uint32_t value, unsigned count) { return value >> count | value << (32 - count); }

static void compress(uint32_t *hash, uint32_t *words) {
    uint32_t v[8];
    cantus_copy(v, hash, sizeof v);
    for (unsigned round = 0; round < 64; round++) {
        uint32_t first = v[7] + (rotate(v[4], 6) ^ rotate(v[4], 11) ^ rotate(v[4], 25)) + (v[6] ^ (v[4] & (v[5] ^ v[6]))) +
                         ROUNDS[round] + words[0];
        uint32_t second = (rotate(v[0], 2) ^ rotate(v[0], 13) ^ rotate(v[0], 22)) + ((v[0] & v[1]) | (v[2] & (v[0] | v[1])));
        words[16] = words[0] + (rotate(words[1], 7) ^ rotate(words[1], 18) ^ words[1] >> 3) + words[9] +
                    (rotate(words[14], 17) ^ rotate(words[14], 19) ^ words[14] >> 10);
        for (unsigned i = 0; i < 16; i++) {
            words[i] = words[i + 1];
        }
        for (unsigned i = 7; i > 0; i--) {
            v[i] = v[i - 1];
        }
        v[4] += first;
        v[0] = first + second;
    }
    for (unsigned i = 0; i < 8; i++) {
        hash[i] += v[i];
    }
}

/* Writes eight bytes, of which the first six count. */
void cantus_identify(const char *name, uint8_t *identity) {
    uint32_t hash[8];
    uint32_t words[17];
    uint32_t word = 0;
    uint32_t length = cantus_length(name);
    /* The name is followed by a set bit, zeros, and in the last word of a block its length in bits. */
    uint32_t last = (length + 8) | 63U;
    cantus_copy(hash, INITIAL, sizeof hash);
    for (uint32_t i = 0; i <= last; i++) {
        word = word << 8 | (i < length ? (uint8_t)name[i] : 0U) | (i == length ? 0x80U : 0U);
        words[i >> 2 & 15U] = i == last ? 8 * length : word;
        if ((i & 63U) == 63) {
            compress(hash, words);
        }
    }
    cantus_write(identity, 4, hash[0]);
    cantus_write(identity + 4, 4, hash[1]);
}
