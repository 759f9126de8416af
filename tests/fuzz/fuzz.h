/* What the harnesses share. */
#ifndef ETAWAKE_FUZZ_H
#define ETAWAKE_FUZZ_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline FILE *fuzz_open(const uint8_t *data, size_t size)
{
    FILE *file = size > 0 ? fmemopen((void *)data, size, "rb") : fopen("/dev/null", "rb");
    if (!file) {
        abort();
    }
    return file;
}

/* Messages are formatted for real, because that is where a bad length would show. */
static inline FILE *fuzz_sink(void)
{
    static FILE *sink;
    if (!sink) {
        sink = fopen("/dev/null", "w");
    }
    return sink;
}

#endif
