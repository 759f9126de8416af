#include "solver/spectral/blas_threads.h"

#include <omp.h>
#include <poll.h>
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>

/* These guard the BLAS's own state, and no data of ours. The lock is held while its settings
 * change, and over a fork. A product only passes through the lock, and is counted until it ends. */
static pthread_mutex_t blas_lock = PTHREAD_MUTEX_INITIALIZER;
static atomic_int products;

/* What openblas_get_parallel returns, and what MKL_Set_Threading_Layer takes. */
enum { OPENBLAS_SERIAL = 0, OPENBLAS_POOL = 1, MKL_SEQUENTIAL = 1 };

typedef int (*count_getter)(void);
typedef void (*count_setter)(int);

static bool is_openblas(const blas_file *file, int kind)
{
    count_getter parallel = (count_getter)blas_file_function(file, "openblas_get_parallel");
    return parallel != NULL && parallel() == kind;
}

/* A serial OpenBLAS can give two threads one buffer, unless it says that it has USE_LOCKING. */
static bool lacks_locks(const blas_file *file)
{
    char *(*config)(void) = (char *(*)(void))blas_file_function(file, "openblas_get_config");
    return is_openblas(file, OPENBLAS_SERIAL) &&
           (config == NULL || strstr(config(), "USE_LOCKING") == NULL);
}

/* Debian's libblas.so.3 of BLIS exports none of BLIS's own functions, yet starts OMP_NUM_THREADS
 * threads for every product. Only its folder gives it away. */
static bool hides_its_threads(const blas_file *file)
{
    return blas_file_function(file, "bli_thread_set_ways") == NULL &&
           blas_file_path_has(file, "/blis-pthread/");
}

/* For a number of threads that the whole process shares. Returns whether it is now one. */
static bool hold_pool(const blas_file *file, const char *getter, const char *setter)
{
    count_getter get = (count_getter)blas_file_function(file, getter);
    count_setter set = (count_setter)blas_file_function(file, setter);
    if (set != NULL && !file->was_loaded) {
        int callers = omp_get_max_threads();
        set(1);
        omp_set_num_threads(callers); /* which an OpenMP library behind FlexiBLAS has changed */
    }
    return get == NULL || get() <= 1;
}

static bool hold_process(const blas_file *file)
{
    if (blas_file_function(file, "flexiblas_set_num_threads") != NULL) {
        blas_file backend;
        return hold_pool(file, "flexiblas_get_num_threads", "flexiblas_set_num_threads") &&
               !(blas_file_find(&backend, "libopenblas.so.0") && lacks_locks(&backend));
    }
    if (is_openblas(file, OPENBLAS_POOL)) {
        return hold_pool(file, "openblas_get_num_threads", "openblas_set_num_threads");
    }
    /* MKL would load an OpenMP runtime of its own, or TBB, which ignores its number of threads. */
    int (*set_layer)(int) = (int (*)(int))blas_file_function(file, "MKL_Set_Threading_Layer");
    if (set_layer != NULL && !file->was_loaded) {
        set_layer(MKL_SEQUENTIAL);
    }
    return !lacks_locks(file) && !hides_its_threads(file);
}

static blas_controls find_controls(const blas_file *file)
{
    static const char *const getters[BLIS_COUNTS] = {
        "bli_thread_get_jc_nt", "bli_thread_get_pc_nt", "bli_thread_get_ic_nt",
        "bli_thread_get_jr_nt", "bli_thread_get_ir_nt", "bli_thread_get_num_threads"};
    blas_controls found;
#define FIND(member, name) (found.member = (__typeof__(found.member))blas_file_function(file, name))
    FIND(mkl_exchange, "MKL_Set_Num_Threads_Local");
    FIND(blis_set_all, "bli_thread_set_num_threads");
    bool is_blis = FIND(blis_set_loops, "bli_thread_set_ways") != NULL;
    for (int n = 0; n < BLIS_COUNTS; n++) {
        is_blis = FIND(blis_get[n], getters[n]) != NULL && is_blis;
    }
#undef FIND
    found.blis_set_all = is_blis ? found.blis_set_all : NULL;
    return found;
}

static void set_blis(const blas_controls *controls, const int counts[BLIS_COUNTS])
{
    controls->blis_set_loops(counts[0], counts[1], counts[2], counts[3], counts[4]);
    controls->blis_set_all(counts[BLIS_LOOPS]);
}

/* BLIS's settings are a thread's in some releases and the process's in others. There, the first
 * thread changes them and the rest find nothing to do. */
static void hold_blis(const blas_controls *controls, blas_hold *hold)
{
    for (int n = 0; n < BLIS_COUNTS && controls->blis_set_all != NULL; n++) {
        hold->blis[n] = controls->blis_get[n]();
        hold->blis_changed |= hold->blis[n] > 1;
    }
    if (hold->blis_changed) {
        set_blis(controls, (const int[BLIS_COUNTS]){1, 1, 1, 1, 1, 1});
    }
}

etawake_code blas_threads_open(blas_file *file, int threads, blas_controls *controls, bool *usable,
                               etawake_error *error)
{
    /* A second thread must not find it loaded and not yet held. */
    pthread_mutex_lock(&blas_lock);
    etawake_code code = blas_file_open(file, threads, error);
    if (code == ETAWAKE_OK) {
        *usable = hold_process(file);
        *controls = find_controls(file);
    }
    if (code == ETAWAKE_OK && !file->was_loaded) {
        hold_blis(controls, &(blas_hold){0});
    }
    pthread_mutex_unlock(&blas_lock);
    return code;
}

blas_hold blas_threads_hold(const blas_controls *controls)
{
    omp_set_num_threads(1); /* for any OpenMP build; it ends with the team */
    blas_hold hold = {.mkl = controls->mkl_exchange != NULL ? controls->mkl_exchange(1) : 0};
    if (controls->blis_set_all != NULL) {
        pthread_mutex_lock(&blas_lock);
        hold_blis(controls, &hold);
        pthread_mutex_unlock(&blas_lock);
    }
    return hold;
}

void blas_threads_release(const blas_controls *controls, const blas_hold *hold)
{
    if (controls->mkl_exchange != NULL) {
        controls->mkl_exchange(hold->mkl);
    }
    if (hold->blis_changed) {
        pthread_mutex_lock(&blas_lock);
        set_blis(controls, hold->blis);
        pthread_mutex_unlock(&blas_lock);
    }
}

void blas_threads_begin_product(void)
{
    pthread_mutex_lock(&blas_lock);
    atomic_fetch_add(&products, 1);
    pthread_mutex_unlock(&blas_lock);
}

void blas_threads_end_product(void)
{
    atomic_fetch_sub(&products, 1);
}

void etawake_before_fork(void)
{
    pthread_mutex_lock(&blas_lock);
    while (atomic_load(&products) > 0) {
        poll(NULL, 0, 1);
    }
}

void etawake_after_fork(void)
{
    pthread_mutex_unlock(&blas_lock);
}
