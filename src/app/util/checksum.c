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

/* Without the fold, changes of two signs could cancel in the sum. */
static inline uint64_t placed(uint64_t place, uint64_t word)
{
    return checksum_word(place, word ^ word >> 32);
}

/* Nearly all are 0, and those add nothing. */
static uint64_t checksum_flags(uint64_t first, const uint8_t *flags, uint64_t count)
{
    uint64_t sum = 0;
    for (uint64_t i = 0, word = 1; i < count; i++, word = 1) {
        if (count - i >= sizeof word) {
            memcpy(&word, flags + i, sizeof word);
        }
        sum += flags[i] != 0 ? placed((first + i + 1) * CHECKSUM_START, flags[i]) : 0;
        i += word == 0 ? sizeof word - 1 : 0;
    }
    return sum;
}

uint64_t checksum_array(uint64_t first, const void *values, uint64_t count, uint64_t bytes)
{
    if (bytes == 1) {
        return checksum_flags(first, values, count);
    }
    uint64_t sum = 0;
    uint64_t place = first * CHECKSUM_START;
    for (uint64_t i = 0, word = 0; i < count; i++) {
        memcpy(&word, (const uint8_t *)values + i * sizeof word, sizeof word);
        sum += placed(place += CHECKSUM_START, word);
    }
    return sum;
}
