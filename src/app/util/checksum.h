/* 64-bit digests that tell accidents apart. They are part of the file format, so they are final. */
#ifndef ETAWAKE_CHECKSUM_H
#define ETAWAKE_CHECKSUM_H

#include <stdint.h>

/* The odd number nearest 2^64 over the golden ratio. A digest starts from it too. */
#define CHECKSUM_START UINT64_C(0x9E3779B97F4A7C15)

/* One to one in each argument, so that a single changed word always shows. */
static inline uint64_t checksum_word(uint64_t state, uint64_t word)
{
    uint64_t product = (state ^ word) * CHECKSUM_START;
    return product ^ product >> 32;
}

uint64_t checksum_bytes(uint64_t state, const void *bytes, uint64_t count);

/* A shard's checksum is the sum of these over its slots and datasets, and of its axes'. */
uint64_t checksum_tile(uint64_t slot, int dataset, const void *values, uint64_t bytes);

/* The values of an axis from index `start` on. Parts add up to the whole. */
uint64_t checksum_axis(int axis, uint64_t start, const double *values, uint64_t count);

/* Numbers of 8 bytes, or of 1, from index `first` of their array on. Parts add up to the whole, in
 * any order, and this keeps up with the fastest solver. */
uint64_t checksum_array(uint64_t first, const void *values, uint64_t count, uint64_t bytes);

#endif
