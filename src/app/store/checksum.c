#include "store/checksum.h"

#include <inttypes.h>
#include <string.h>

/* The odd number nearest 2^64 over the golden ratio. */
static const uint64_t MULTIPLIER = UINT64_C(0x9E3779B97F4A7C15);

/* One to one in each argument, so that a single changed word always shows. */
static uint64_t mix(uint64_t state, uint64_t word)
{
    uint64_t product = (state ^ word) * MULTIPLIER;
    return product ^ product >> 32;
}

static uint64_t mix_bytes(uint64_t state, const void *bytes, uint64_t count)
{
    const uint8_t *next = bytes;
    uint64_t word = 0;
    for (; count >= sizeof word; count -= sizeof word, next += sizeof word) {
        memcpy(&word, next, sizeof word);
        state = mix(state, word);
    }
    for (uint64_t i = 0; i < count; i++) {
        state = mix(state, next[i]);
    }
    return state;
}

uint64_t checksum_tile(uint64_t slot, quantity which, const void *values, uint64_t count)
{
    return mix_bytes(mix(mix(MULTIPLIER, slot), which), values, count * quantities[which].bytes);
}

uint64_t checksum_axis(int axis, uint64_t start, const double *values, uint64_t count)
{
    uint64_t sum = 0;
    for (uint64_t i = 0; i < count; i++) {
        sum += mix_bytes(mix(MULTIPLIER, 2 * (start + i) + (uint64_t)axis), values + i,
                         sizeof *values);
    }
    return sum;
}

/* A resolved deck has one key a line. */
static bool names_a_file(const char *line)
{
    static const char output[] = "  output = ";
    static const char file[] = "  file = ";
    return strncmp(line, output, sizeof output - 1) == 0 ||
           strncmp(line, file, sizeof file - 1) == 0;
}

fingerprint fingerprint_of(const problem *solved)
{
    uint64_t state = MULTIPLIER;
    for (const char *line = solved->resolved_deck; *line;) {
        size_t length = strcspn(line, "\n");
        length += line[length] == '\n';
        state = names_a_file(line) ? state : mix_bytes(state, line, length);
        line += length;
    }
    if (solved->grid_kind == ETAWAKE_POINTS) {
        state = mix(state, checksum_axis(0, 0, solved->first.values, solved->first.count));
        state = mix(state, checksum_axis(1, 0, solved->second.values, solved->second.count));
    }
    fingerprint print;
    snprintf(print.text, sizeof print.text, "%016" PRIx64, state);
    return print;
}
