/* The formats of `etawake export`. */
#ifndef ETAWAKE_EXPORT_H
#define ETAWAKE_EXPORT_H

#include <stdio.h>

#include "store/chunks.h"

/* A result or a sweep's table, and the datasets that are wanted from it. */
typedef struct export_source {
    reader in;
    bool sweep;
    size_t count;
    const char *datasets[MOST_DATASETS];
    /* The names of the result and of its mesh, as seen from an XDMF file. */
    const char *result_link;
    const char *mesh_link;
} export_source;

/* Reports a failure to read, and returns false. A failure to write shows in ferror. */
typedef bool export_writer(const export_source *source, FILE *stream);

export_writer export_csv;
export_writer export_gnuplot;
export_writer export_xdmf;

/* The position of each point, which XDMF needs for any grid but a Cartesian one. */
export_writer export_mesh;

#endif
