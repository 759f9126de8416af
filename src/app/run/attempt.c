#include "run/attempt.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/format.h"
#include "run/estimate.h"
#include "run/headway.h"
#include "run/messages.h"
#include "util/disk.h"
#include "util/log.h"
#include "util/stop.h"

static const double WATCH_SECONDS = 0.1;

/* A kill costs at most this share of the time so far, within these bounds. */
static const double SAVE_SHARE = 0.25;
static const double SHORTEST_SAVE_SECONDS = 0.25;
static const double LONGEST_SAVE_SECONDS = 30;

/* Saving waits for the disk, so a backlog above this would make a stop slow. */
static const double SAVE_BYTES = 128e6;

/* How long a stop waits for a thread that is stuck, as on a slow disk, before it abandons it. */
static const double PATIENCE_SECONDS = 2;

/* The first few tiles say little about the time that all will take. */
static const double FORECAST_SECONDS = 0.5;

/* What this process has done. */
typedef struct attempt_progress {
    run_stats stats;      /* its times are worked out when they are needed */
    double store_seconds; /* summed over threads */
    double unsaved_bytes;
    double tiles_start; /* 0 while the plan is made */
} attempt_progress;

typedef struct attempt {
    const problem *solved;
    const run_options *options;
    partial_file *out;
    checkpoint *earlier; /* as this attempt found it, but `done` and the sections go on */
    double start;
    double compute_start;
    atomic_uint_least64_t next_slot;
    atomic_int write_errno;
    atomic_bool save_failed;

    pthread_mutex_t lock; /* over `own`, and what goes on in `earlier` */
    attempt_progress own;

    /* Only the watcher uses these while it runs. */
    uint8_t *saved_done;
    progress_display display;
    double last_save;
    bool may_hint;
} attempt;

static int64_t deal_tile(void *context)
{
    attempt *work = context;
    const layout *cut = &work->out->layout;
    uint64_t slots = layout_slots(cut);
    uint64_t slot = atomic_fetch_add(&work->next_slot, 1);
    while (slot < slots && work->earlier->done[slot]) {
        slot = atomic_fetch_add(&work->next_slot, 1);
    }
    return slot < slots ? (int64_t)layout_tile_number(cut, slot) : -1;
}

static int store_tile(void *context, const etawake_tile *solved)
{
    attempt *work = context;
    const layout *cut = &work->out->layout;
    error_stats errors = error_stats_of(solved);
    double start = seconds_now();
    uint64_t slot = cut->shard.count > 0 ? solved->number / cut->shard.count : solved->number;
    tile part = {solved->row, solved->points.rows, solved->column, solved->points.columns};
    uint64_t count = part.columns * part.rows;
    uint64_t sums[DATASET_COUNT] = {0};
    uint64_t bytes = 0;
    for (dataset_id which = 0; which < DATASET_COUNT; which++) {
        const void *values = dataset_in(solved->values, which);
        int cause = values ? partial_file_put_tile(work->out, slot, part, which, values) : 0;
        if (cause != 0) {
            atomic_store(&work->write_errno, cause);
            return false;
        }
        bytes += values ? count * datasets[which].bytes : 0;
        sums[which] = values ? partial_file_tile_sum(cut, slot, part, which, values) : 0;
    }
    double seconds = seconds_now() - start;
    pthread_mutex_lock(&work->lock);
    work->earlier->done[slot] = 1;
    error_stats_add(&work->own.stats.errors, &errors);
    section *own = checkpoint_section(work->earlier, slot, layout_slots(cut));
    error_stats_add(&own->errors, &errors);
    for (dataset_id which = 0; which < DATASET_COUNT; which++) {
        own->sums[which] += sums[which];
    }
    work->own.store_seconds += seconds;
    work->own.unsaved_bytes += (double)bytes;
    pthread_mutex_unlock(&work->lock);
    return !stop_reason() && !atomic_load(&work->save_failed);
}

/* The earlier state with this attempt's progress added, as it stood at the time `now`. */
static checkpoint combine(const attempt *work, attempt_progress gained, double now)
{
    run_stats *own = &gained.stats;
    own->threads = work->options->threads;
    own->wall_seconds = now - work->start;
    own->compute_seconds = now - work->compute_start - gained.store_seconds / (double)own->threads;
    own->thread_seconds = own->compute_seconds * (double)own->threads;
    checkpoint state = *work->earlier;
    run_stats_add(&state.stats, own);
    return state;
}

/* Returns the points that are now safe, or -1 after reporting a failure. */
static int64_t save(attempt *work)
{
    pthread_mutex_lock(&work->lock);
    checkpoint state = combine(work, work->own, seconds_now());
    state.done = memcpy(work->saved_done, state.done, layout_slots(&work->out->layout));
    work->own.unsaved_bytes = 0;
    pthread_mutex_unlock(&work->lock);
    if (atomic_load(&work->save_failed) || !checkpoint_save(work->out, &state)) {
        atomic_store(&work->save_failed, true);
        return -1;
    }
    work->last_save = seconds_now();
    if (state.stats.errors.points > work->display.resumed) {
        headway_note();
    }
    return state.stats.errors.points;
}

static exit_status save_and_stop(attempt *work)
{
    int64_t saved = save(work);
    if (saved < 0) {
        return EXIT_FAILED;
    }
    report("stopped by %s with %.0f%% of %s saved; %s to finish it", stop_reason(),
           floor(100 * (double)saved / fmax((double)work->display.points, 1)),
           work->options->output, run_resume_advice(work->options));
    return EXIT_RESUMABLE;
}

/* Whatever the threads still write is not on record, and is the same as a later run will write. */
static void abandon_if_overdue(attempt *work)
{
    if (stop_age() > PATIENCE_SECONDS) {
        exit_status status = save_and_stop(work);
        partial_file_unlock(work->out);
        _exit((int)headway_judge(status));
    }
}

static void show(attempt *work, const attempt_progress *gained, double now)
{
    int64_t solved = work->display.resumed + gained->stats.errors.points;
    double seconds = now - gained->tiles_start;
    double total = seconds + progress_remaining(&work->display, solved, seconds);
    if (work->may_hint && seconds > FORECAST_SECONDS && total > LONG_RUN_SECONDS) {
        work->may_hint = false;
        report("this will take about %s; method = 'spectral' shares work between points, and "
               "'etawake check' says whether it is faster on this grid",
               format_time(total).text);
    }
    progress_show(&work->display, solved, seconds);
}

static void watch(void *context)
{
    attempt *work = context;
    pthread_mutex_lock(&work->lock);
    attempt_progress gained = work->own;
    pthread_mutex_unlock(&work->lock);
    double now = seconds_now();
    abandon_if_overdue(work);
    if (!work->options->quiet && gained.tiles_start > 0) {
        show(work, &gained, now);
    }
    double interval =
        fmin(fmax(SAVE_SHARE * (now - work->start), SHORTEST_SAVE_SECONDS), LONGEST_SAVE_SECONDS);
    bool due = now - work->last_save >= interval || gained.unsaved_bytes > SAVE_BYTES;
    if (due && gained.unsaved_bytes > 0) {
        save(work);
    }
}

static void begin_tiles(void *context, const etawake_plan *plan)
{
    attempt *work = context;
    const char *instruction_set = run_stats_instruction_set(plan);
    const char *before = work->earlier->stats.instruction_set;
    if (*before && strcmp(before, instruction_set) != 0) {
        report("warning: the saved points were computed with %s instructions and the rest will use "
               "%s; the tolerance is still met, but the last digits may differ from an "
               "uninterrupted run",
               before, instruction_set);
    }
    phase_begin(NULL);
    pthread_mutex_lock(&work->lock);
    run_stats *own = &work->own.stats;
    snprintf(own->instruction_set, sizeof own->instruction_set, "%s", instruction_set);
    work->own.tiles_start = seconds_now();
    pthread_mutex_unlock(&work->lock);
}

static etawake_code solve(attempt *work, etawake_error *error)
{
    double part_done = 0;
    const etawake_options options = {sizeof options, .threads = work->options->threads,
                                     .part_done = &part_done};
    const etawake_stream stream = {sizeof stream, work, begin_tiles, deal_tile, store_tile};
    phase_begin("doing the work that all points share");
    etawake_code code = etawake_problem_stream(work->solved->physics, &options, &stream, error);
    phase_begin(NULL);
    if (part_done > 0) {
        headway_note_long_solve((seconds_now() - work->compute_start) / part_done);
    }
    return code;
}

static exit_status conclude(attempt *work, etawake_code code, const etawake_error *error)
{
    int64_t gained = work->own.stats.errors.points;
    if (code != ETAWAKE_OK && code != ETAWAKE_CANCELLED) {
        report("%s", error->message);
        if (gained > 0) {
            save(work);
        }
        return gained > 0 ? EXIT_FAILED : status_of_code(code);
    }
    if (work->write_errno != 0) {
        disk_cannot_write(work->options->output, work->write_errno);
    }
    /* A failed sync may have lost tiles, and a second one would not say so. */
    if (work->write_errno != 0 || work->save_failed) {
        return EXIT_FAILED;
    }
    return work->display.resumed + gained < work->display.points ? save_and_stop(work) : EXIT_DONE;
}

exit_status attempt_run(const problem *solved, const run_options *options, partial_file *out,
                        checkpoint *state, double start)
{
    attempt work = {
        .solved = solved,
        .options = options,
        .out = out,
        .earlier = state,
        .start = start,
        .compute_start = seconds_now(),
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .own.stats.computed_by = run_stats_numerics(),
        .saved_done = malloc(layout_slots(&out->layout) + 1),
        .display = progress_start("points", (int64_t)layout_points(&out->layout),
                                  state->stats.errors.points),
        .last_save = seconds_now(),
        .may_hint = estimate_spectral_applies(solved),
    };
    timer_thread watcher = {.tick = watch, .context = &work, .seconds = WATCH_SECONDS};
    exit_status status = work.saved_done ? EXIT_FAILED : REPORT(EXIT_FAILED, "out of memory");
    if (work.saved_done && timer_thread_start(&watcher)) {
        etawake_error error;
        etawake_code code = solve(&work, &error);
        double end = seconds_now();
        timer_thread_stop(&watcher);
        report_progress("");
        status = conclude(&work, code, &error);
        *state = combine(&work, work.own, end);
        state->stats.wall_seconds += seconds_now() - end;
    }
    free(work.saved_done);
    return status;
}
