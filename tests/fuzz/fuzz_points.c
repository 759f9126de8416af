/* A libFuzzer harness for point files. Beyond not crashing, a file must give an error or else at
 * least one point, all finite. */
#include <math.h>
#include <stdlib.h>

#include "fuzz.h"
#include "text/tables/points.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    FILE *file = fuzz_open(data, size);
    memory_arena arena = {0};
    diagnostics log = {.stream = fuzz_sink()};
    point_list points =
        points_read(file, "fuzz.csv", size % (POINTS_IN_PLASMA_LENGTHS + 1), &arena, &log);
    bool sound = log.errors > 0 || points.count > 0;
    for (size_t i = 0; i < points.count; i++) {
        sound &= isfinite(points.x[i]) && isfinite(points.y[i]);
    }
    if (!sound) {
        abort();
    }
    arena_free(&arena);
    fclose(file);
    return 0;
}
