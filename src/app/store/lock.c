#include "store/lock.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/disk.h"
#include "util/host.h"
#include "util/log.h"
#include "util/stop.h"

#define OWNER_PREFIX "owner." /* then the place, a dot and the process id */

enum {
    WATCH_MILLISECONDS = 50,
    ATTEMPTS = 4 /* to make the folder, which its last owner may be removing */
};

/* Opening the file makes NFS ask the server and not its cache. */
time_t lock_last_touch(const char *path)
{
    int file = open(path, O_RDONLY);
    for (int tries = 1; file < 0 && path_may_retry(path, tries); tries++) {
        file = open(path, O_RDONLY);
    }
    if (file >= 0) {
        close(file);
    } else if (errno != ENOENT && errno != ENOTDIR && errno != EACCES) {
        return LOCK_UNKNOWN;
    }
    struct stat status;
    path_presence there = path_look(path, &status);
    return there == PATH_PRESENT  ? status.st_mtime
           : there == PATH_ABSENT ? LOCK_GONE
                                  : LOCK_UNKNOWN;
}

void lock_touch(void *path)
{
    utimensat(AT_FDCWD, path, NULL, 0);
}

static bool announce(const output_lock *held)
{
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        if (mkdir(held->folder.text, 0777) != 0 && errno != EEXIST) {
            break;
        }
        int file = open(held->owner_file.text, O_WRONLY | O_CREAT | O_TRUNC, 0666);
        if (file >= 0) {
            close(file);
            return true;
        }
    }
    return REPORT(false, "cannot write %s, because %s cannot be made or written: %s", held->output,
                  held->folder.text, strerror(errno));
}

static bool has_ended_here(const output_lock *held, const char *owner)
{
    size_t length = strlen(held->place.text);
    long process =
        strncmp(owner, held->place.text, length) == 0 ? strtol(owner + length, NULL, 10) : 0;
    return host_process_has_ended(process);
}

/* Watches another owner until it shows life or has been silent for too long. Of two that announced
 * themselves together, neither beats yet, and the one whose name sorts later gives way. */
static exit_status wait_for_owner(output_lock *held, const char *name, const char *path)
{
    const char *owner = name + strlen(OWNER_PREFIX);
    double deadline = seconds_now() + SILENCE_SECONDS;
    double notice = seconds_now() + 3 * HEARTBEAT_SECONDS; /* times come in whole seconds */
    time_t first_seen = lock_last_touch(path);
    for (bool overdue = false; !overdue && !has_ended_here(held, owner);) {
        overdue = seconds_now() > deadline; /* before the look, in case this process stalls */
        time_t touch = lock_last_touch(path);
        if (touch == LOCK_GONE) {
            break;
        }
        if (touch == LOCK_UNKNOWN || first_seen == LOCK_UNKNOWN) {
            return REPORT(EXIT_FAILED,
                          "cannot tell whether another run is writing %s, because %s cannot be "
                          "read; try again",
                          held->output, path);
        }
        if (touch != first_seen) {
            return REPORT(EXIT_FAILED,
                          "another run is writing %s (process %s on %.*s); wait for it, or "
                          "choose another output",
                          held->output, strrchr(name, '.') + 1, (int)strcspn(owner, "."), owner);
        }
        if (stop_reason()) {
            return REPORT(EXIT_RESUMABLE,
                          "stopped by %s while waiting for the run that last wrote %s",
                          stop_reason(), held->output);
        }
        if (!overdue && seconds_now() > notice) {
            report("waiting %.0f s to be sure that the run that last wrote %s has ended",
                   deadline - seconds_now(), held->output);
            notice = deadline + SILENCE_SECONDS;
        }
        if (strcmp(held->owner_file.text, path) < 0) {
            lock_touch(held->owner_file.text);
        }
        poll(NULL, 0, WATCH_MILLISECONDS);
    }
    return disk_remove(path) ? EXIT_DONE
                             : REPORT(EXIT_FAILED, "cannot remove %s: %s", path, strerror(errno));
}

static exit_status wait_for_others(output_lock *held)
{
    DIR *folder = opendir(held->folder.text);
    if (!folder) {
        return REPORT(EXIT_FAILED, "cannot read %s: %s", held->folder.text, strerror(errno));
    }
    exit_status status = EXIT_DONE;
    for (const struct dirent *entry; status == EXIT_DONE && (errno = 0, entry = readdir(folder));) {
        path_text path = lock_file(held->output, entry->d_name);
        if (strncmp(entry->d_name, OWNER_PREFIX, strlen(OWNER_PREFIX)) == 0 &&
            strcmp(path.text, held->owner_file.text) != 0) {
            status = wait_for_owner(held, entry->d_name, path.text);
        }
    }
    if (status == EXIT_DONE && errno != 0) {
        status = REPORT(EXIT_FAILED, "cannot read %s: %s", held->folder.text, strerror(errno));
    }
    closedir(folder);
    return status;
}

path_text lock_folder(const char *output)
{
    return path_format("%s.partial", output);
}

path_text lock_file(const char *output, const char *name)
{
    return path_format("%s/%s", lock_folder(output).text, name);
}

exit_status lock_take(output_lock *held, const char *output)
{
    *held = (output_lock){
        output, lock_folder(output), host_place(),
        .heartbeat = {lock_touch, held->owner_file.text, .seconds = HEARTBEAT_SECONDS}};
    held->owner_file = path_format("%s/" OWNER_PREFIX "%s%ld", held->folder.text, held->place.text,
                                   (long)getpid());
    exit_status status = announce(held) ? wait_for_others(held) : EXIT_FAILED;
    if (status != EXIT_DONE) {
        return status;
    }
    lock_touch(held->owner_file.text);
    return timer_thread_start(&held->heartbeat) && lock_check(held) ? EXIT_DONE : EXIT_FAILED;
}

bool lock_check(const output_lock *held)
{
    time_t touch = lock_last_touch(held->owner_file.text);
    if (touch == LOCK_UNKNOWN) {
        return disk_cannot_read(held->owner_file.text, errno);
    }
    return touch != LOCK_GONE || REPORT(false, "another run has taken over %s, or %s was removed",
                                        held->output, held->folder.text);
}

void lock_release(output_lock *held)
{
    timer_thread_stop(&held->heartbeat);
    unlink(held->owner_file.text);
    rmdir(held->folder.text);
}
