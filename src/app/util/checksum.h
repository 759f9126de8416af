/* 64-bit digests that tell accidents apart. They are part of the file format, so they are final. */
#ifndef ETAWAKE_CHECKSUM_H
#define ETAWAKE_CHECKSUM_H

#include "common/checksum.h"

uint64_t checksum_bytes(uint64_t state, const void *bytes, uint64_t count);

/* A shard's checksum is the sum of these over its slots and datasets, and of its axes'. */
uint64_t checksum_tile(uint64_t slot, int dataset, const void *values, uint64_t bytes);

/* The values of an axis from index `start` on. Parts add up to the whole. */
uint64_t checksum_axis(int axis, uint64_t start, const double *values, uint64_t count);

/* Numbers of 8 bytes, or of 1, from index `first` of their array on. Parts add up to the whole, in
 * any order, and this keeps up with the fastest solver. */
uint64_t checksum_array(uint64_t first, const void *values, uint64_t count, uint64_t bytes);

#endif
