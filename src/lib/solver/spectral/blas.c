#include "solver/spectral/blas.h"

#include <cblas.h>
#include <stdlib.h>
#include <string.h>

#include "base/failure.h"
#include "config.h"

enum { CACHE_LINE = 64 };

typedef __typeof__(cblas_dgemm) dgemm_function;

#ifdef CBLAS_FILE
#include <dlfcn.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

/* OpenBLAS reserves this much address space for each CPU as it loads and for each thread that calls
 * it, and tries for ever if it is refused. */
#define BLAS_RESERVATION ((size_t)129 << 20)

static bool address_space_has(size_t bytes)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) {
        return true;
    }
    void *trial = mmap(NULL, bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return trial != MAP_FAILED && munmap(trial, bytes) == 0;
}

/* The file that configure found or, if it has moved, one of that name on the loader's path. */
static void *open_library(int flags)
{
    const char *slash = strrchr(CBLAS_FILE, '/');
    void *library = dlopen(CBLAS_FILE, flags);
    return library != NULL || slash == NULL ? library : dlopen(slash + 1, flags);
}

/* An OpenBLAS with its own pool of threads, which it calls mode 1, ignores OpenMP's settings. */
static void keep_to_one_thread(void *library)
{
    int (*mode)(void) = NULL;
    void (*set_threads)(int) = NULL;
    *(void **)&mode = dlsym(library, "openblas_get_parallel");
    *(void **)&set_threads = dlsym(library, "openblas_set_num_threads");
    if (mode != NULL && set_threads != NULL && mode() == 1) {
        set_threads(1);
    }
}

etawake_code blas_load(blas_library *blas, int threads, etawake_error *error)
{
    void *library = dlopen(CBLAS_FILE, RTLD_LAZY | RTLD_NOLOAD);
    if (library == NULL) {
        size_t bytes = BLAS_RESERVATION * (size_t)(sysconf(_SC_NPROCESSORS_CONF) + threads + 1);
        if (!address_space_has(bytes)) {
            return FAIL(error, ETAWAKE_NO_MEMORY,
                        "the BLAS reserves up to %zu MB of address space, though it uses little of "
                        "it, and the limit (ulimit -v) leaves less",
                        bytes >> 20);
        }
        library = open_library(RTLD_LAZY);
        if (library != NULL) {
            keep_to_one_thread(library);
        }
    }
    *(void **)&blas->dgemm = library != NULL ? dlsym(library, "cblas_dgemm") : NULL;
    if (blas->dgemm == NULL) {
        return FAIL(error, ETAWAKE_UNSUPPORTED,
                    "the spectral method cannot load its BLAS, %s; install it or load its module",
                    CBLAS_FILE);
    }
    return ETAWAKE_OK;
}
#else
etawake_code blas_load(blas_library *blas, int threads, etawake_error *error)
{
    (void)threads;
    (void)error;
    blas->dgemm = (void (*)(void))cblas_dgemm;
    return ETAWAKE_OK;
}
#endif

matrix matrix_new(int rows, int columns)
{
    const int line = CACHE_LINE / sizeof(double);
    int stride = (columns + line - 1) / line * line;
    size_t bytes = (size_t)rows * (size_t)stride * sizeof(double);
    return (matrix){aligned_alloc(CACHE_LINE, bytes), rows, columns, stride};
}

void blas_multiply(const blas_library *blas, matrix a, matrix b, transposition which,
                   matrix product)
{
    ((dgemm_function *)blas->dgemm)(
        CblasRowMajor, which == FIRST_TRANSPOSED ? CblasTrans : CblasNoTrans,
        which == SECOND_TRANSPOSED ? CblasTrans : CblasNoTrans, product.rows, product.columns,
        which == FIRST_TRANSPOSED ? a.rows : a.columns, 1.0, a.at, a.stride, b.at, b.stride, 0.0,
        product.at, product.stride);
}
