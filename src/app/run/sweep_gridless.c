/* A case without a grid often takes a millisecond, and a run's lock, checkpoint and syncs take ten.
 * So here each thread solves whole cases, and stamps their results. The results are the same. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "run/headway.h"
#include "run/sweep.h"
#include "store/describe.h"
#include "store/draft.h"
#include "store/manifest.h"
#include "store/stamp.h"
#include "util/checksum.h"
#include "util/disk.h"
#include "util/log.h"
#include "util/stop.h"
#include "util/temporary.h"

/* A quicker case is not synced. If a power cut damages its file, the seal shows that. */
static const double WORTH_SYNCING_SECONDS = 0.25;

typedef struct gridless_run {
    sweep_work *work;
    path_text temporary;
    pthread_mutex_t lock; /* over HDF5, the temporary file, the forms and the table */
    stamp_forms forms;
    atomic_bool cannot_write;
} gridless_run;

/* The charge's own place. */
typedef struct solved_point {
    run_stats stats;
    uint64_t values[DATASET_COUNT]; /* as stamp_write takes them */
    uint64_t sums[DATASET_COUNT];
} solved_point;

static void note_plan(void *context, const etawake_plan *plan)
{
    run_stats *stats = &((solved_point *)context)->stats;
    snprintf(stats->instruction_set, sizeof stats->instruction_set, "%s",
             run_stats_instruction_set(plan));
}

static int take_point(void *context, const etawake_tile *solved)
{
    solved_point *point = context;
    point->stats.errors = error_stats_of(solved);
    for (dataset_id which = 0; which < DATASET_COUNT; which++) {
        const void *value = dataset_in(solved->values, which);
        if (value) {
            memcpy(&point->values[which], value, datasets[which].bytes);
            point->sums[which] = checksum_array(0, value, 1, datasets[which].bytes);
        }
    }
    return true;
}

/* In the order of run_problem, on which the work allowed to the first peak depends. */
static bool solve(const problem *task, solved_point *point, double extrema[static SWEEP_EXTREMA])
{
    double value = 0;
    if ((problem_flag(task, "has_drag") &&
         etawake_problem_get(task->physics, "drag_force", &value, NULL) != ETAWAKE_OK) ||
        etawake_problem_get(task->physics, "searched_to", &value, NULL) != ETAWAKE_OK ||
        etawake_problem_assess(task->physics, NULL) != ETAWAKE_OK ||
        !run_find_extrema(task, extrema)) {
        return false;
    }
    double start = seconds_now();
    const etawake_options options = {sizeof options, .threads = 1};
    const etawake_stream stream = {sizeof stream, point, note_plan, .take = take_point};
    etawake_code code = etawake_problem_stream(task->physics, &options, &stream, NULL);
    run_stats *stats = &point->stats;
    stats->wall_seconds = stats->compute_seconds = stats->thread_seconds = seconds_now() - start;
    stats->threads = 1;
    stats->computed_by = run_stats_numerics();
    return code == ETAWAKE_OK && stats->errors.points == 1 && stats->errors.missed == 0;
}

static bool write_case(gridless_run *run, const char *path, const layout *cut,
                       const solved_point *point, bool sync)
{
    int file = open(run->temporary.text, O_RDWR | O_CREAT | O_EXCL, 0666);
    bool written = file >= 0 && stamp_write(&run->forms, file, cut, point->values) &&
                   (!sync || disk_sync(file));
    written = file >= 0 && close(file) == 0 && written && disk_move(run->temporary.text, path);
    run->cannot_write |= !written;
    return written;
}

/* A link, or a file that has appeared meanwhile, takes the care of a whole run. */
static bool may_replace(const char *path, bool force)
{
    struct stat status;
    return lstat(path, &status) == 0 ? force && S_ISREG(status.st_mode) : errno == ENOENT;
}

static bool run_case(gridless_run *run, const problem *task, size_t index)
{
    sweep_work *work = run->work;
    double start = seconds_now();
    solved_point point = {0};
    double extrema[SWEEP_EXTREMA];
    layout cut = problem_layout(task, (shard){0});
    path_text path = sweep_case_path(work->cases->output, index);
    bool done = solve(task, &point, extrema) && describe_problem(DRAFT_FILE, &cut, task) &&
                run_stats_put(DRAFT_FILE, &point.stats) && sweep_put_extrema(DRAFT_FILE, extrema) &&
                manifest_put(DRAFT_FILE, &cut, point.sums) &&
                may_replace(path.text, work->options->force);
    bool sync = seconds_now() - start > WORTH_SYNCING_SECONDS;
    pthread_mutex_lock(&run->lock);
    done = done && write_case(run, path.text, &cut, &point, sync) &&
           (!work->table || sweep_take_result(work->cases, work->table, index, DRAFT_FILE));
    pthread_mutex_unlock(&run->lock);
    draft_clear();
    if (done) {
        headway_note();
    }
    return done;
}

static bool skip_case(gridless_run *run, size_t index)
{
    sweep_work *work = run->work;
    if (work->cases->files.places[index].parts[CASE_RESULT].exists) {
        return false;
    }
    pthread_mutex_lock(&run->lock);
    if (work->table) {
        sweep_take_unstable(work->table, index);
    }
    work->unstable_count++;
    pthread_mutex_unlock(&run->lock);
    return true;
}

static void try_case(gridless_run *run, size_t index)
{
    sweep_work *work = run->work;
    problem *task = NULL;
    log_mute(true);
    if (problem_copy_case(work->cases->whole, index, true, &task) == EXIT_DONE &&
        (task->is_unstable ? skip_case(run, index) : run_case(run, task, index))) {
        work->finished[index] = true;
        work->finished_count++;
    }
    log_mute(false);
    problem_free(task);
}

void sweep_run_gridless(sweep_work *work)
{
    sweep *cases = work->cases;
    size_t count = cases->whole->sweep.count;
    size_t stride = sweep_stride(cases);
    for (size_t index = cases->share.index; index < count; index += stride) {
        work->finished[index] = sweep_keeps_case(cases, index, work->options);
    }
    gridless_run run = {work, temporary_name(path_with_extension(cases->output, ".cases").text),
                        .lock = PTHREAD_MUTEX_INITIALIZER};
#pragma omp parallel for num_threads(work->options->threads) schedule(dynamic)
    for (size_t index = cases->share.index; index < count; index += stride) {
        if (!work->finished[index] && !stop_reason() && !run.cannot_write &&
            !cases->files.places[index].parts[CASE_PROGRESS].exists) {
            try_case(&run, index);
        }
    }
    temporary_discard(run.temporary.text);
    stamp_forms_free(&run.forms);
}
