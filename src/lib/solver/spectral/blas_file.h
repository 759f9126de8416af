/* The BLAS that configure found: loaded on first use if it is CBLAS_FILE, and otherwise linked. */
#ifndef ETAWAKE_SPECTRAL_BLAS_FILE_H
#define ETAWAKE_SPECTRAL_BLAS_FILE_H

#include <stdbool.h>

#include "etawake.h"

typedef struct blas_file {
    void *handle;
    bool was_loaded; /* before, by the calling program or for an earlier plan */
} blas_file;

/* Cast it to the function's type. */
typedef void (*blas_function)(void);

/* Opens it for use by `threads` threads at once. It stays loaded. */
etawake_code blas_file_open(blas_file *file, int threads, etawake_error *error);

/* Another library by its soname, such as one to which the BLAS passes its calls. False if the
 * process has not loaded it. */
bool blas_file_find(blas_file *file, const char *soname);

/* NULL if it has none of that name. A linked BLAS offers only those in ETAWAKE_CBLAS_FUNCTIONS of
 * scripts/m4/blas.m4. */
blas_function blas_file_function(const blas_file *file, const char *name);

/* Whether its path, with links followed, holds that text. False for a linked BLAS. */
bool blas_file_path_has(const blas_file *file, const char *part);

#endif
