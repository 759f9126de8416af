/* The step of the digests that tell accidents apart. Files hold them, so it is final. */
#ifndef ETAWAKE_CHECKSUM_STEP_H
#define ETAWAKE_CHECKSUM_STEP_H

#include <stdint.h>

/* The odd number nearest 2^64 over the golden ratio. A digest starts from it too. */
#define CHECKSUM_START UINT64_C(0x9E3779B97F4A7C15)

/* One to one in each argument, so that a single changed word always shows. */
static inline uint64_t checksum_word(uint64_t state, uint64_t word)
{
    uint64_t product = (state ^ word) * CHECKSUM_START;
    return product ^ product >> 32;
}

#endif
