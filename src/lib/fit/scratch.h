/* The many arrays of one piece of work, which are freed together. */
#ifndef ETAWAKE_SCRATCH_H
#define ETAWAKE_SCRATCH_H

#include <stdbool.h>
#include <stddef.h>

typedef struct scratch {
    struct scratch_block *latest;
    bool failed; /* memory has run out, at any time */
} scratch;

/* Zeros, or NULL if memory runs out. */
void *scratch_take(scratch *pool, size_t count, size_t size);

static inline double *scratch_numbers(scratch *pool, size_t count)
{
    return scratch_take(pool, count, sizeof(double));
}

/* Returns false if memory ran out. */
bool scratch_free(scratch *pool);

#endif
