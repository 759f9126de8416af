/* 64-bit digests that tell accidents apart. They are part of the file format, so they are final. */
#ifndef ETAWAKE_CHECKSUM_H
#define ETAWAKE_CHECKSUM_H

#include "grid/layout.h"

/* A shard's checksum is the sum of these over its slots and quantities, and of its axes'. */
uint64_t checksum_tile(uint64_t slot, quantity which, const void *values, uint64_t count);

/* The values of an axis from index `start` on. Parts add up to the whole. */
uint64_t checksum_axis(int axis, uint64_t start, const double *values, uint64_t count);

typedef struct fingerprint {
    char text[17];
} fingerprint;

/* The same for two problems that differ only in the deck's form and in the names of files. */
fingerprint fingerprint_of(const problem *problem);

#endif
