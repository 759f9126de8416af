/* Reading the files of docs/output.md. Attributes are read from `file` with hdf_get_text,
 * hdf_get_number and hdf_get_integer; hdf_exists tells whether a dataset is there. */
#ifndef ETAWAKE_READER_H
#define ETAWAKE_READER_H

#include "grid/geometry.h"
#include "store/hdf.h"
#include "util/advice.h"

enum { FORMAT_VERSION = 3 }; /* the latest */

typedef struct reader {
    const char *path; /* the caller's */
    hid_t file;
    bool is_sealed;  /* so its records are as they were written */
    bool is_damaged; /* if opening failed for what the file holds, and not for the way to it */
    /* Set by reader_check_content. A point list is one row, and the rows of a volume run through
     * each of its layers in turn. */
    etawake_grid_kind kind;
    uint64_t columns;
    uint64_t rows;
    uint64_t layer_rows;
    int axes;
    bool dusty; /* see dusty_units.h */
} reader;

/* Opens any file that etawake wrote. Reports, by name, one that is missing, damaged, foreign or
 * of a newer format, and returns false. */
bool reader_open(reader *in, const char *path);

/* Whether the root attribute `content` is "result", "shard" or "sweep". */
bool reader_holds(const reader *in, const char *content);

/* Sets `kind` and `axes`; false if the file names no kind. */
bool reader_find_kind(reader *in);

/* Reports a file that is neither a whole result nor a sweep's table, or whose datasets do not fit
 * its grid. A table is a single row of cases. */
bool reader_check_content(reader *in);

/* reader_open and then that. */
bool open_result_or_sweep(reader *in, const char *path);

/* The command that computes an open file again, in its place and from its own deck. Each of the
 * `flags` follows a blank. */
advice reader_rerun_advice(const reader *in, const char *flags);

/* Harmless after a failed open. */
void reader_close(reader *in);

/* Reads a rectangle of a dataset in the deck's units and as any native type, row after row, or
 * reports why not. A one-dimensional dataset, such as an axis, is row 0. In a volume, the rows lie
 * in one layer. */
bool reader_read_as(const reader *in, const char *dataset, hid_t type, uint64_t row, uint64_t rows,
                    uint64_t column, uint64_t columns, void *values);

#endif
