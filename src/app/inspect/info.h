/* Says what a result, a shard or a sweep's table holds. */
#ifndef ETAWAKE_INFO_H
#define ETAWAKE_INFO_H

#include <stdbool.h>

#include "util/status.h"

typedef struct info_request {
    bool dusty;
    bool json;
    bool deck;
    bool verify;
    bool no_extrema;
} info_request;

exit_status info_print(const char *path, const info_request *request);

#endif
