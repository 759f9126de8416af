#include "util/checksum.h"

#include <string.h>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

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

/* The term of one word, whose key is CHECKSUM_START times its place from 1. It multiplies only
 * halves, which any vector unit can. The second part counts where one of them is 0. */
static inline uint64_t placed(uint64_t key, uint64_t word)
{
    uint64_t mixed = key ^ word;
    return (mixed >> 32) * (uint32_t)mixed + (word << 32 | word >> 32);
}

/* The sum of the terms of that many pairs of words. Compilers do not find these instructions, which
 * every x86-64 has, and without them a spectral map takes a tenth longer. */
static uint64_t add_pairs(uint64_t first, const uint8_t *words, uint64_t pairs)
{
    uint64_t keys[2] = {(first + 1) * CHECKSUM_START, (first + 2) * CHECKSUM_START};
    uint64_t sums[2] = {0};
#ifdef __SSE2__
    const uint64_t stride = 2 * CHECKSUM_START;
    __m128i key = _mm_loadu_si128((const void *)keys);
    __m128i sum = _mm_setzero_si128();
    for (const uint8_t *end = words + pairs * sizeof sums; words < end; words += sizeof sums) {
        __m128i word = _mm_loadu_si128((const void *)words);
        __m128i mixed = _mm_xor_si128(key, word);
        sum = _mm_add_epi64(sum, _mm_add_epi64(_mm_mul_epu32(mixed, _mm_srli_epi64(mixed, 32)),
                                               _mm_shuffle_epi32(word, _MM_SHUFFLE(2, 3, 0, 1))));
        key = _mm_add_epi64(key, _mm_set1_epi64x((long long)stride));
    }
    _mm_storeu_si128((void *)sums, sum);
#else
    for (uint64_t n = 0, word = 0; n < 2 * pairs; n++) {
        memcpy(&word, words + n * sizeof word, sizeof word);
        sums[0] += placed(keys[0] + n * CHECKSUM_START, word);
    }
#endif
    return sums[0] + sums[1];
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
    uint64_t sum = add_pairs(first, values, count / 2);
    if (count % 2 == 1) {
        uint64_t last = 0;
        memcpy(&last, (const uint8_t *)values + (count - 1) * sizeof last, sizeof last);
        sum += placed((first + count) * CHECKSUM_START, last);
    }
    return sum;
}
