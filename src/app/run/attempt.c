#include "run/attempt.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/commands.h"
#include "run/messages.h"
#include "run/compute.h"
#include "util/format.h"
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

/* A Romberg run that is longer than this earns a word about the spectral method. */
static const double LONG_RUN_SECONDS = 10;

/* The first few tiles say little about the time that all will take. */
static const double FORECAST_SECONDS = 0.5;

/* What this process has done. */
typedef struct gains {
    record record; /* its times are worked out when they are needed */
    uint64_t checksum;
    double store_seconds; /* summed over threads */
    double unsaved_bytes;
    double tiles_start; /* 0 while the plan is made */
} gains;

typedef struct sitting {
    const problem *problem;
    const run_options *options;
    draft *out;
    const checkpoint *earlier; /* as this sitting found it, but for `done`, which goes on */
    double start;
    double compute_start;
    atomic_int write_errno;
    atomic_bool save_failed;

    pthread_mutex_t lock; /* over `gains` and `earlier->done` */
    gains gains;

    /* Only the watcher uses these while it runs. */
    uint8_t *saved_done;
    progress progress;
    double last_save;
    bool may_hint;
} sitting;

static bool store_tile(void *context, const solved_tile *solved)
{
    sitting *turn = context;
    const layout *cut = &turn->out->layout;
    double start = seconds_now();
    uint64_t count = solved->tile.columns * solved->tile.rows;
    uint64_t checksum = 0;
    uint64_t bytes = 0;
    for (quantity which = 0; which < QUANTITY_COUNT; which++) {
        const void *values = solved->values[which];
        int cause =
            values ? draft_put_tile(turn->out, solved->slot, solved->tile, which, values) : 0;
        if (cause != 0) {
            atomic_store(&turn->write_errno, cause);
            return false;
        }
        bytes += values ? count * quantities[which].bytes : 0;
        if (values && cut->shard.count > 0) {
            checksum += checksum_tile(solved->slot, which, values, count);
        }
    }
    double seconds = seconds_now() - start;
    pthread_mutex_lock(&turn->lock);
    turn->earlier->done[solved->slot] = 1;
    tally_add(&turn->gains.record.tally, &solved->tally);
    turn->gains.checksum += checksum;
    turn->gains.store_seconds += seconds;
    turn->gains.unsaved_bytes += (double)bytes;
    pthread_mutex_unlock(&turn->lock);
    return !stop_reason() && !atomic_load(&turn->save_failed);
}

/* The earlier state with this sitting's gains added, as they stood at the time `now`. */
static checkpoint combine(const sitting *turn, gains gained, double now)
{
    record *own = &gained.record;
    own->threads = turn->options->threads;
    own->wall_seconds = now - turn->start;
    own->compute_seconds = now - turn->compute_start - gained.store_seconds / (double)own->threads;
    own->thread_seconds = own->compute_seconds * (double)own->threads;
    checkpoint state = *turn->earlier;
    record_add(&state.record, own);
    state.checksum += gained.checksum;
    return state;
}

/* Returns the points that are now safe, or -1 after reporting a failure. */
static int64_t save(sitting *turn)
{
    pthread_mutex_lock(&turn->lock);
    checkpoint state = combine(turn, turn->gains, seconds_now());
    state.done = memcpy(turn->saved_done, state.done, layout_slots(&turn->out->layout));
    turn->gains.unsaved_bytes = 0;
    pthread_mutex_unlock(&turn->lock);
    if (atomic_load(&turn->save_failed) || !checkpoint_save(turn->out, &state)) {
        atomic_store(&turn->save_failed, true);
        return -1;
    }
    turn->last_save = seconds_now();
    return state.record.tally.points;
}

static int save_and_stop(sitting *turn)
{
    int64_t saved = save(turn);
    if (saved < 0) {
        return EXIT_FAILED;
    }
    report("stopped by %s with %.0f%% of %s saved; add --resume to finish it", stop_reason(),
           floor(100 * (double)saved / fmax((double)turn->progress.points, 1)),
           turn->options->output);
    return EXIT_RESUMABLE;
}

/* Whatever the threads still write is not on record, and is the same as a later run will write. */
static void abandon_if_overdue(sitting *turn)
{
    if (stop_age() > PATIENCE_SECONDS) {
        int status = save_and_stop(turn);
        claim_release(&turn->out->claim);
        _exit(status);
    }
}

static bool spectral_applies(const problem *solved)
{
    etawake_options options = problem_options(solved);
    options.method = ETAWAKE_SPECTRAL;
    etawake_method method;
    return etawake_method_choose(solved->plasma, &options, &method, NULL) == ETAWAKE_OK;
}

static void show(sitting *turn, const gains *gained, double now)
{
    int64_t solved = turn->progress.resumed + gained->record.tally.points;
    double seconds = now - (gained->tiles_start > 0 ? gained->tiles_start : turn->compute_start);
    double total = seconds + progress_remaining(&turn->progress, solved, seconds);
    if (turn->may_hint && seconds > FORECAST_SECONDS && total > LONG_RUN_SECONDS) {
        turn->may_hint = false;
        report("this will take about %s; method = 'spectral' shares work between points, and is "
               "far faster on a large grid",
               amount_of_time(total).text);
    }
    progress_show(&turn->progress, solved, seconds);
}

static void watch(void *context)
{
    sitting *turn = context;
    pthread_mutex_lock(&turn->lock);
    gains gained = turn->gains;
    pthread_mutex_unlock(&turn->lock);
    double now = seconds_now();
    abandon_if_overdue(turn);
    if (!turn->options->quiet) {
        show(turn, &gained, now);
    }
    double interval =
        fmin(fmax(SAVE_SHARE * (now - turn->start), SHORTEST_SAVE_SECONDS), LONGEST_SAVE_SECONDS);
    bool due = now - turn->last_save >= interval || gained.unsaved_bytes > SAVE_BYTES;
    if (due && gained.unsaved_bytes > 0) {
        save(turn);
    }
}

static void begin_tiles(sitting *turn, const char *instruction_set)
{
    const char *before = turn->earlier->record.instruction_set;
    if (*before && strcmp(before, instruction_set) != 0) {
        report("warning: the saved tiles were computed with %s and the rest will be with %s; the "
               "tolerance holds, but the last bits may differ from an unbroken run",
               before, instruction_set);
    }
    pthread_mutex_lock(&turn->lock);
    record *own = &turn->gains.record;
    snprintf(own->instruction_set, sizeof own->instruction_set, "%s", instruction_set);
    turn->gains.tiles_start = seconds_now();
    pthread_mutex_unlock(&turn->lock);
}

static etawake_code solve(sitting *turn, etawake_error *error)
{
    int threads = turn->options->threads;
    etawake_plan *plan = NULL;
    etawake_code code = compute_plan(turn->problem, threads, NULL, &plan, error);
    if (code == ETAWAKE_OK) {
        begin_tiles(turn, etawake_plan_instruction_set(plan));
        compute_job job = {.problem = turn->problem,
                           .layout = &turn->out->layout,
                           .plan = plan,
                           .threads = threads,
                           .done = turn->earlier->done,
                           .take = store_tile,
                           .context = turn};
        code = compute_tiles(&job, error);
    }
    etawake_plan_free(plan);
    return code;
}

static int conclude(sitting *turn, etawake_code code, const etawake_error *error)
{
    int64_t gained = turn->gains.record.tally.points;
    if (code != ETAWAKE_OK && code != ETAWAKE_CANCELLED) {
        report("%s", error->message);
        if (gained > 0) {
            save(turn);
        }
        return gained > 0 ? EXIT_FAILED : status_of_failure(code);
    }
    if (turn->write_errno != 0) {
        disk_cannot_write(turn->options->output, turn->write_errno);
    }
    /* A failed sync may have lost tiles, and a second one would not say so. */
    if (turn->write_errno != 0 || turn->save_failed) {
        return EXIT_FAILED;
    }
    return turn->progress.resumed + gained < turn->progress.points ? save_and_stop(turn)
                                                                   : EXIT_DONE;
}

int sitting_run(const problem *solved, const run_options *options, draft *out, checkpoint *state,
                double start)
{
    sitting turn = {
        .problem = solved,
        .options = options,
        .out = out,
        .earlier = state,
        .start = start,
        .compute_start = seconds_now(),
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .saved_done = malloc(layout_slots(&out->layout) + 1),
        .progress =
            progress_start((int64_t)layout_points(&out->layout), state->record.tally.points),
        .last_save = seconds_now(),
        .may_hint = solved->method == ETAWAKE_ROMBERG && spectral_applies(solved),
    };
    ticker watcher = {.tick = watch, .context = &turn, .seconds = WATCH_SECONDS};
    int status = turn.saved_done ? EXIT_FAILED : REPORT(EXIT_FAILED, "out of memory");
    if (turn.saved_done && ticker_start(&watcher)) {
        etawake_error error;
        etawake_code code = solve(&turn, &error);
        double end = seconds_now();
        ticker_stop(&watcher);
        report_status("");
        status = conclude(&turn, code, &error);
        *state = combine(&turn, turn.gains, end);
        state->record.wall_seconds += seconds_now() - end;
    }
    free(turn.saved_done);
    return status;
}
