#define _GNU_SOURCE /* NOLINT: glibc's name, for dladdr */
#include "solver/spectral/blas_file.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/failure.h"
#include "config.h"

#ifdef CBLAS_FILE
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
static const char *file_name(void)
{
    const char *slash = strrchr(CBLAS_FILE, '/');
    return slash == NULL || access(CBLAS_FILE, R_OK) == 0 ? CBLAS_FILE : slash + 1;
}

etawake_code blas_file_open(blas_file *file, int threads, etawake_error *error)
{
    if (blas_file_find(file, file_name())) {
        return ETAWAKE_OK;
    }
    size_t bytes = BLAS_RESERVATION * (size_t)(sysconf(_SC_NPROCESSORS_CONF) + threads + 1);
    if (!address_space_has(bytes)) {
        return FAIL(error, ETAWAKE_NO_MEMORY,
                    "the BLAS reserves up to %zu MB of address space, though it uses little of it, "
                    "and the limit (ulimit -v) leaves less; raise that limit",
                    bytes >> 20);
    }
    *file = (blas_file){.handle = dlopen(file_name(), RTLD_LAZY)};
    if (file->handle == NULL) {
        return FAIL(error, ETAWAKE_UNSUPPORTED,
                    "the spectral method cannot load its BLAS, %s; install it or load its module "
                    "(%s)",
                    CBLAS_FILE, dlerror());
    }
    return ETAWAKE_OK;
}

static blas_function linked_function(const char *name)
{
    (void)name;
    return NULL;
}
#else
etawake_code blas_file_open(blas_file *file, int threads, etawake_error *error)
{
    (void)threads;
    (void)error;
    *file = (blas_file){0};
    return ETAWAKE_OK;
}

/* dlsym cannot see into an archive, so configure lists the functions that link. */
#define DECLARE(function) void function(void);
#define ROW(function) {#function, function},
CBLAS_FUNCTIONS(DECLARE)

static blas_function linked_function(const char *name)
{
    static const struct {
        const char *name;
        blas_function function;
    } linked[] = {CBLAS_FUNCTIONS(ROW)};
    for (size_t n = 0; n < sizeof linked / sizeof linked[0]; n++) {
        if (strcmp(name, linked[n].name) == 0) {
            return linked[n].function;
        }
    }
    return NULL;
}
#endif

bool blas_file_find(blas_file *file, const char *soname)
{
    *file = (blas_file){dlopen(soname, RTLD_LAZY | RTLD_NOLOAD), .was_loaded = true};
    return file->handle != NULL;
}

blas_function blas_file_function(const blas_file *file, const char *name)
{
    if (file->handle == NULL) {
        return linked_function(name);
    }
    blas_function function = NULL;
    *(void **)&function = dlsym(file->handle, name);
    return function;
}

bool blas_file_path_has(const blas_file *file, const char *part)
{
    Dl_info found;
    char path[PATH_MAX];
    return file->handle != NULL && dladdr(dlsym(file->handle, "cblas_dgemm"), &found) != 0 &&
           realpath(found.dli_fname, path) != NULL && strstr(path, part) != NULL;
}
