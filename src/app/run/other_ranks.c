#include "run/other_ranks.h"

#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

#include "run/sweep.h"
#include "store/lock.h"
#include "util/host.h"
#include "util/log.h"
#include "util/stop.h"

/* How much later than this rank another may start. Where no result would show that it has already
 * ended, the wait is often in vain, and so is shorter. */
static const double LATE_START_SECONDS = 10;
static const double BLIND_LATE_START_SECONDS = 2;

/* After a request to stop, the others have saved or given up within this time. */
static const double SAVING_SECONDS = 3;

enum {
    WATCH_MILLISECONDS = 100,
    /* mpirun exits as the first rank did, and 3 must not hide that another failed or stopped. */
    YIELD_MILLISECONDS = 500
};

/* Ranks with outputs of their own have only the launch in common, which Open MPI names. */
static const char *launch_name(const other_ranks *others)
{
    return others->started.open_mpi ? getenv("PMIX_NAMESPACE") : NULL;
}

static path_text running_file(const other_ranks *others, uint64_t rank)
{
    const char *output = others->options->output;
    path_text stem =
        others->by_rank
            ? path_format("%s", output)
            : path_beside(output, format_short("etawake-%s", path_leaf(launch_name(others))).text);
    return path_format("%s.rank-%" PRIu64 ".running", stem.text, rank);
}

static bool write_process(const char *path)
{
    int file = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0666);
    if (file >= 0) {
        dprintf(file, "%ld\n", (long)getpid());
        close(file);
    }
    return file >= 0;
}

/* With --force a result may be one that its rank has yet to replace. */
static bool results_show_end(const other_ranks *others)
{
    return others->by_rank && !others->options->force && !others->skips_cases;
}

static bool has_last_result(const other_ranks *others, uint64_t rank)
{
    const char *output = others->options->output;
    uint64_t count = others->started.rank.count;
    if (others->cases == 0) {
        return path_exists(shard_path(output, (shard){rank, count}).text);
    }
    size_t last = others->cases - 1;
    return rank > last || path_exists(sweep_case_path(output, last - (last - rank) % count).text);
}

static void pause_for_others(other_ranks *others)
{
    if (!others->said_waiting && !others->options->quiet) {
        report("rank %" PRIu64 " waits for the other ranks, since srun or mpirun may kill them if "
               "it exits with a status other than 0",
               others->started.rank.index);
    }
    others->said_waiting = true;
    poll(NULL, 0, WATCH_MILLISECONDS);
}

/* False if that rank neither is at work nor is known to have finished. */
static bool wait_for_start(other_ranks *others, uint64_t rank)
{
    bool by_result = results_show_end(others);
    double deadline = others->start + (by_result ? LATE_START_SECONDS : BLIND_LATE_START_SECONDS);
    path_text path = running_file(others, rank);
    while (lock_last_touch(path.text) == LOCK_GONE &&
           !(by_result && has_last_result(others, rank))) {
        if (seconds_now() > deadline || stop_reason()) {
            return false;
        }
        pause_for_others(others);
    }
    return true;
}

/* For as long as that rank's run shows life. A script's next run is not waited for, or else ranks
 * that loop over decks would hold each other up. */
static void wait_for_end(other_ranks *others, uint64_t rank)
{
    path_text path = running_file(others, rank);
    long process = 0;
    time_t last_touch = 0;
    double deadline = seconds_now() + SILENCE_SECONDS;
    for (time_t touch; (touch = lock_last_touch(path.text)) != LOCK_GONE;
         pause_for_others(others)) {
        /* The first beat shows that the file is not one left by a killed run. */
        if (touch != last_touch && touch != LOCK_UNKNOWN) {
            long writer = strtol(file_entry(path.text, '\n', "").text, NULL, 10); /* or 0 */
            if (process != 0 && writer != 0 && writer != process) {
                return;
            }
            process = last_touch != 0 ? writer : 0;
            last_touch = touch;
            deadline = seconds_now() + SILENCE_SECONDS;
        }
        bool silent = seconds_now() > deadline;
        if (silent || stop_age() > SAVING_SECONDS) {
            report("rank %" PRIu64 " no longer waits for rank %" PRIu64 ", %s",
                   others->started.rank.index, rank,
                   silent ? format_short("which has been silent for %d s", SILENCE_SECONDS).text
                          : format_short("because of %s", stop_reason()).text);
            return;
        }
    }
}

/* If the file cannot be made, neither can the result, and the run will say so. */
void other_ranks_join(other_ranks *others)
{
    if (others->started.rank.count == 0 || !(others->by_rank || launch_name(others))) {
        return;
    }
    others->start = seconds_now();
    others->own_file = running_file(others, others->started.rank.index);
    others->heartbeat = (timer_thread){
        .tick = lock_touch, .context = others->own_file.text, .seconds = HEARTBEAT_SECONDS};
    if (write_process(others->own_file.text) && !timer_thread_start(&others->heartbeat)) {
        unlink(others->own_file.text);
    }
}

void other_ranks_leave(other_ranks *others, exit_status status)
{
    if (!others->heartbeat.running) {
        return;
    }
    timer_thread_stop(&others->heartbeat);
    unlink(others->own_file.text);
    shard own = others->started.rank;
    uint64_t unseen = 0;
    for (uint64_t rank = 0; status != EXIT_DONE && rank < own.count; rank++) {
        if (rank != own.index) {
            unseen += !wait_for_start(others, rank);
            wait_for_end(others, rank);
        }
    }
    if (unseen > 0 && !stop_reason() && (results_show_end(others) || !others->options->quiet)) {
        report("rank %" PRIu64 " no longer waits for %" PRIu64
               " rank%s that showed no sign of running",
               own.index, unseen, plural(unseen));
    }
    if (status == EXIT_MISSED && others->started.open_mpi) {
        poll(NULL, 0, YIELD_MILLISECONDS);
    }
}
