/* The formats of `etawake export`. */
#ifndef ETAWAKE_EXPORT_FORMATS_H
#define ETAWAKE_EXPORT_FORMATS_H

#include <stdio.h>

#include "store/chunks.h"
#include "util/disk.h"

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

/* Each takes an export_source. */
disk_printer export_csv;
disk_printer export_gnuplot;
disk_printer export_xdmf;

/* The position of each point, which XDMF needs for any grid but a Cartesian one. */
disk_printer export_mesh;

#endif
