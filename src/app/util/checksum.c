#include "util/checksum.h"

#include <string.h>

/* One to one in each argument, so that a single changed word always shows. */
uint64_t checksum_word(uint64_t state, uint64_t word)
{
    uint64_t product = (state ^ word) * CHECKSUM_START;
    return product ^ product >> 32;
}

uint64_t checksum_bytes(uint64_t state, const void *bytes, uint64_t count)
{
    const uint8_t *next = bytes;
    uint64_t word = 0;
    for (; count >= sizeof word; count -= sizeof word, next += sizeof word) {
        memcpy(&word, next, sizeof word);
        state = checksum_word(state, word);
    }
    for (uint64_t i = 0; i < count; i++) {
        state = checksum_word(state, next[i]);
    }
    return state;
}

uint64_t checksum_tile(uint64_t slot, int dataset, const void *values, uint64_t bytes)
{
    return checksum_bytes(checksum_word(checksum_word(CHECKSUM_START, slot), (uint64_t)dataset),
                          values, bytes);
}

uint64_t checksum_axis(int axis, uint64_t start, const double *values, uint64_t count)
{
    uint64_t sum = 0;
    for (uint64_t i = 0; i < count; i++) {
        sum += checksum_bytes(checksum_word(CHECKSUM_START, 2 * (start + i) + (uint64_t)axis),
                              values + i, sizeof *values);
    }
    return sum;
}
