/* Writes a result or a sweep's table for other tools. */
#ifndef ETAWAKE_EXPORT_H
#define ETAWAKE_EXPORT_H

#include "util/status.h"
#include "util/text.h"

typedef struct export_request {
    const char *output; /* NULL for the default */
    const char *format;
    const char *units;
    word_list fields;
    bool force;
} export_request;

exit_status export_file(const char *path, export_request request);

#endif
