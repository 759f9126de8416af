#include "fit/scratch.h"

#include <stdlib.h>

struct scratch_block {
    struct scratch_block *earlier;
    max_align_t contents[];
};

void *scratch_take(scratch *pool, size_t count, size_t size)
{
    struct scratch_block *block = calloc(1, sizeof *block + count * size);
    if (block == NULL) {
        pool->failed = true;
        return NULL;
    }
    block->earlier = pool->latest;
    pool->latest = block;
    return block->contents;
}

bool scratch_free(scratch *pool)
{
    while (pool->latest != NULL) {
        struct scratch_block *earlier = pool->latest->earlier;
        free(pool->latest);
        pool->latest = earlier;
    }
    return !pool->failed;
}
