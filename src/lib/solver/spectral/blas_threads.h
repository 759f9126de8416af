/* Several of our threads call the BLAS at once, and each call must stay on its thread. This is what
 * that takes for OpenBLAS, FlexiBLAS, BLIS and MKL; any other BLAS is taken on trust. */
#ifndef ETAWAKE_SPECTRAL_BLAS_THREADS_H
#define ETAWAKE_SPECTRAL_BLAS_THREADS_H

#include <stdint.h>

#include "solver/spectral/blas_file.h"

/* BLIS has a number of threads for each of five loops, and one for all. */
enum { BLIS_LOOPS = 5, BLIS_COUNTS };

/* The functions for settings that may be a thread's own; NULL in another BLAS. BLIS's integers
 * have 32 or 64 bits, and these types suit both. */
typedef struct blas_controls {
    int (*mkl_exchange)(int threads);
    int (*blis_get[BLIS_COUNTS])(void);
    void (*blis_set_loops)(int64_t, int64_t, int64_t, int64_t, int64_t);
    void (*blis_set_all)(int64_t);
} blas_controls;

/* A thread's settings before it was held. */
typedef struct blas_hold {
    int mkl;
    bool blis_changed;
    int blis[BLIS_COUNTS];
} blas_hold;

/* Opens the BLAS. If nobody had loaded it, it is set to one thread for good. It is not `usable` if
 * it is unsafe to call from two threads, if its threads cannot be held, or if the calling program
 * has it on a pool of threads. */
etawake_code blas_threads_open(blas_file *file, int threads, blas_controls *controls, bool *usable,
                               etawake_error *error);

/* Each thread of a team calls these, before its first product and after the team's last. */
blas_hold blas_threads_hold(const blas_controls *controls);
void blas_threads_release(const blas_controls *controls, const blas_hold *hold);

/* Round each call of the BLAS, whose own locks a fork must not find held. */
void blas_threads_begin_product(void);
void blas_threads_end_product(void);

#endif
