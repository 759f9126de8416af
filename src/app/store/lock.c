#include "store/lock.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "util/disk.h"
#include "util/log.h"
#include "util/stop.h"

#define OWNER_PREFIX "owner." /* then the place, a dot and the process id */

static const double HEARTBEAT_SECONDS = 1;

/* An owner that is silent for this long is taken for dead. File servers can stall for seconds. */
static const double SILENCE_SECONDS = 20;

enum {
    WATCH_MILLISECONDS = 50,
    ATTEMPTS = 4 /* to make the folder, which its last owner may be removing */
};

/* Containers can share a host's name and yet number their processes apart. */
static char *name_place(void)
{
    struct utsname system = {0};
    struct stat numbering = {0};
    uname(&system);
    stat("/proc/self/ns/pid", &numbering);
    return text_format("%s.%ju.", system.nodename, (uintmax_t)numbering.st_ino);
}

/* When a file was last touched, by the file server's clock; negative if the file is gone. Opening
 * it makes NFS ask the server and not its cache. */
static double last_touch(const char *path)
{
    struct stat status;
    int file = open(path, O_RDONLY);
    bool found = file >= 0 ? fstat(file, &status) == 0 : stat(path, &status) == 0;
    if (file >= 0) {
        close(file);
    }
    return found ? (double)status.st_mtim.tv_sec + 1e-9 * (double)status.st_mtim.tv_nsec : -1;
}

static void beat(void *context)
{
    const claim *held = context;
    utimensat(AT_FDCWD, held->owner_file, NULL, 0);
}

static bool announce(const claim *held)
{
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        if (mkdir(held->folder, 0777) != 0 && errno != EEXIST) {
            break;
        }
        int file = open(held->owner_file, O_WRONLY | O_CREAT | O_TRUNC, 0666);
        if (file >= 0) {
            close(file);
            return true;
        }
    }
    return REPORT(false, "cannot write %s, for %s cannot be made or written: %s", held->output,
                  held->folder, strerror(errno));
}

/* A killed process keeps its id until its parent asks after it, which in a container may be never.
 * Linux shows it as state Z with one thread. */
static bool is_zombie(long process)
{
    char line[256];
    snprintf(line, sizeof line, "/proc/%ld/status", process);
    FILE *status = fopen(line, "r");
    if (!status) {
        return false;
    }
    int signs = 0;
    while (fgets(line, sizeof line, status)) {
        signs += strcmp(line, "State:\tZ (zombie)\n") == 0 || strcmp(line, "Threads:\t1\n") == 0;
    }
    fclose(status);
    return signs == 2;
}

static bool has_ended_here(const claim *held, const char *owner)
{
    size_t length = strlen(held->place);
    long process = strncmp(owner, held->place, length) == 0 ? strtol(owner + length, NULL, 10) : 0;
    return process > 0 && ((kill((pid_t)process, 0) != 0 && errno == ESRCH) || is_zombie(process));
}

typedef enum verdict { ENDED, ALIVE, UNDECIDED } verdict;

/* Watches a rival until it shows life or has been silent for too long. Of two that announced
 * themselves together, neither beats yet, and the one whose name sorts later gives way. */
static verdict judge(claim *held, const char *owner, const char *path)
{
    double first_seen = last_touch(path);
    double silence = last_touch(held->owner_file) - first_seen;
    double deadline = seconds_now() + SILENCE_SECONDS - (silence > 0 ? silence : 0);
    double notice = seconds_now() + 2 * HEARTBEAT_SECONDS;
    while (!has_ended_here(held, owner) && seconds_now() < deadline) {
        double touch = last_touch(path);
        if (touch < 0 || touch != first_seen) {
            return touch < 0 ? ENDED : ALIVE;
        }
        if (stop_reason()) {
            return UNDECIDED;
        }
        if (seconds_now() > notice) {
            report("waiting %.0f s to be sure that the last writer of %s has ended",
                   deadline - seconds_now(), held->output);
            notice = deadline + SILENCE_SECONDS;
        }
        if (strcmp(held->owner_file, path) < 0) {
            beat(held);
        }
        poll(NULL, 0, WATCH_MILLISECONDS);
    }
    return ENDED;
}

static bool outlast(claim *held, const char *name)
{
    const char *owner = name + strlen(OWNER_PREFIX);
    char *path = text_format("%s/%s", held->folder, name);
    if (!path) {
        return false;
    }
    bool own = strcmp(path, held->owner_file) == 0;
    verdict rival = own ? ENDED : judge(held, owner, path);
    bool clear = own || (rival == ENDED && disk_remove(path));
    if (rival == ALIVE) {
        report(
            "another run is writing %s (process %s on %.*s); wait for it, or choose another output",
            held->output, strrchr(name, '.') + 1, (int)strcspn(owner, "."), owner);
    } else if (rival == UNDECIDED) {
        held->interrupted = true;
        report("stopped by %s while waiting for the last writer of %s", stop_reason(),
               held->output);
    } else if (!clear) {
        report("cannot remove %s: %s", path, strerror(errno));
    }
    free(path);
    return clear;
}

static bool outlast_rivals(claim *held)
{
    DIR *folder = opendir(held->folder);
    if (!folder) {
        return REPORT(false, "cannot read %s: %s", held->folder, strerror(errno));
    }
    bool alone = true;
    for (const struct dirent *entry; alone && (entry = readdir(folder));) {
        if (strncmp(entry->d_name, OWNER_PREFIX, strlen(OWNER_PREFIX)) == 0) {
            alone = outlast(held, entry->d_name);
        }
    }
    closedir(folder);
    return alone;
}

bool claim_take(claim *held, const char *output)
{
    *held = (claim){.output = output,
                    .folder = text_format("%s.partial", output),
                    .place = name_place(),
                    .heartbeat = {.tick = beat, .context = held, .seconds = HEARTBEAT_SECONDS}};
    if (!held->folder || !held->place) {
        return false;
    }
    held->owner_file =
        text_format("%s/" OWNER_PREFIX "%s%ld", held->folder, held->place, (long)getpid());
    return held->owner_file && announce(held) && outlast_rivals(held) &&
           ticker_start(&held->heartbeat) && claim_check(held);
}

bool claim_check(const claim *held)
{
    return last_touch(held->owner_file) >= 0 ||
           REPORT(false, "another run has taken over %s, or %s was removed", held->output,
                  held->folder);
}

void claim_release(claim *held)
{
    ticker_stop(&held->heartbeat);
    if (held->owner_file) {
        unlink(held->owner_file);
        rmdir(held->folder);
    }
    free(held->folder);
    free(held->place);
    free(held->owner_file);
    *held = (claim){0};
}
