#include "util/host.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <unistd.h>

short_text host_place(void)
{
    struct utsname system = {0};
    struct stat numbering = {0};
    uname(&system);
    stat("/proc/self/ns/pid", &numbering);
    return format_short("%s.%ju.", system.nodename, (uintmax_t)numbering.st_ino);
}

long process_variable(const char *name)
{
    const char *text = getenv(name);
    char *end = NULL;
    long number = text ? strtol(text, &end, 10) : -1;
    return end == text ? -1 : number;
}

const char *process_job_id(void)
{
    static const char *const variables[] = {"SLURM_JOB_ID", "PBS_JOBID", "LSB_JOBID", "JOB_ID"};
    const char *id = NULL;
    for (size_t i = 0; !id && i < sizeof variables / sizeof *variables; i++) {
        id = getenv(variables[i]);
    }
    return id ? id : "";
}

short_text file_entry(const char *path, char separator, const char *start)
{
    short_text found = {""};
    FILE *stream = fopen(path, "r");
    if (!stream) {
        return found;
    }
    char *entry = NULL;
    for (size_t size = 0; !*found.text && getdelim(&entry, &size, separator, stream) > 0;) {
        if (strncmp(entry, start, strlen(start)) == 0) {
            found = format_short("%s", entry);
        }
    }
    free(entry);
    fclose(stream);
    return found;
}

static short_text cpu_name;

static void find_cpu_name(void)
{
    struct utsname system = {0};
    uname(&system);
    short_text line = file_entry("/proc/cpuinfo", '\n', "model name");
    const char *colon = strstr(line.text, ": ");
    const char *name = colon ? colon + strlen(": ") : system.machine;
    cpu_name = format_short("%.*s", (int)strcspn(name, "\n"), name);
}

/* Found once, since a sweep writes it into thousands of results. */
short_text host_cpu_name(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, find_cpu_name);
    return cpu_name;
}

short_text process_entry(pid_t process, const char *file, char separator, const char *start)
{
    return file_entry(format_short("/proc/%ld/%s", (long)process, file).text, separator, start);
}

static unsigned long long status_number(pid_t process, const char *key, int base)
{
    short_text line = process_entry(process, "status", '\n', key);
    return *line.text ? strtoull(line.text + strlen(key), NULL, base) : 0;
}

double process_peak_memory(void)
{
    return 1024 * (double)status_number(getpid(), "VmHWM:", 10);
}

pid_t process_parent(pid_t process)
{
    return (pid_t)status_number(process, "PPid:", 10);
}

bool process_ignores(pid_t process, int signal_number)
{
    return status_number(process, "SigIgn:", 16) >> (signal_number - 1) & 1;
}

/* A killed process keeps its id until its parent asks after it, which in a container may be never.
 * Linux shows it as state Z with one thread. */
static bool is_zombie(pid_t process)
{
    return *process_entry(process, "status", '\n', "State:\tZ").text &&
           status_number(process, "Threads:", 10) == 1;
}

bool host_process_has_ended(long process)
{
    return process > 0 &&
           ((kill((pid_t)process, 0) != 0 && errno == ESRCH) || is_zombie((pid_t)process));
}
