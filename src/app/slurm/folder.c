/* A job's folder, such as wake.job-1f0c9a3e. It is named after the problem's fingerprint, so the
 * jobs of an edited deck never meet the files of earlier ones. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "util/path.h"
#include "slurm/submit.h"
#include "util/number.h"
#include "store/checksum.h"
#include "util/disk.h"
#include "util/log.h"

static bool folder_has(const submission *job, const char *name)
{
    char *path = text_format("%s/%s", job->folder, name);
    bool found = path && disk_has(path);
    free(path);
    return found;
}

/* Jobs that are still queued may need an earlier copy, with their own --set options. */
static char *name_deck(const submission *job)
{
    char *name = text_format("deck.nml");
    for (int copy = 2; name && folder_has(job, name); copy++) {
        free(name);
        name = text_format("deck-%d.nml", copy);
    }
    return name;
}

/* Where the system cannot say, the jobs look in their PATH. */
static char *name_program(void)
{
    char *path = realpath("/proc/self/exe", NULL);
    return path ? path : text_format("etawake");
}

bool folder_choose(submission *job, const char *output)
{
    const char *name = name_without_folder(output);
    char *parent = text_format("%.*s.", (int)(name - output), output);
    char *absolute = parent ? realpath(parent, NULL) : NULL;
    if (absolute) {
        job->stem = name_with_extension(name, "");
        job->folder = job->stem ? text_format("%s/%s.job-%.8s", absolute, job->stem,
                                              fingerprint_of(job->problem).text)
                                : NULL;
    } else if (parent) {
        disk_cannot_write(output, errno);
    }
    free(absolute);
    free(parent);
    if (!job->folder) {
        return false;
    }
    job->output = text_format("../%s", name);
    job->deck = name_deck(job);
    job->program = name_program();
    return job->output && job->deck && job->program;
}

void folder_forget(submission *job)
{
    free(job->stem);
    free(job->folder);
    free(job->output);
    free(job->deck);
    free(job->program);
}

static bool make_folder(const submission *job, const char *name)
{
    char *path = text_format("%s/%s", job->folder, name);
    bool made =
        path && (mkdir(path, 0777) == 0 || errno == EEXIST || disk_cannot_write(path, errno));
    free(path);
    return made;
}

/* Prints one file of the folder. `detail` is its stage or job id, if it has either. */
typedef bool printer(FILE *out, const submission *job, long detail);

/* A running task may be reading the file, so it is replaced whole. */
static bool write_file(const submission *job, const char *name, printer *print, long detail)
{
    char *path = text_format("%s/%s", job->folder, name);
    char *temporary = text_format("%s/%s.new", job->folder, name);
    bool written = false;
    if (path && temporary) {
        FILE *out = fopen(temporary, "w");
        written = out && print(out, job, detail) && !ferror(out);
        written = out && fclose(out) == 0 && written && rename(temporary, path) == 0;
        if (!written) {
            disk_cannot_write(path, errno);
            disk_remove(temporary);
        }
    }
    free(path);
    free(temporary);
    return written;
}

static bool print_deck(FILE *out, const submission *job, long unused)
{
    (void)unused;
    return fputs(job->problem->deck, out) >= 0;
}

static bool print_points(FILE *out, const submission *job, long unused)
{
    (void)unused;
    const problem *task = job->problem;
    bool printed = fputs("x,y\n", out) >= 0;
    for (uint64_t i = 0; printed && i < task->first.count; i++) {
        printed = fprintf(out, "%s,%s\n", number_phrase(task->first.values[i]).text,
                          number_phrase(task->second.values[i]).text) > 0;
    }
    return printed;
}

static bool print_script(FILE *out, const submission *job, long part)
{
    return script_print(out, job, (stage)part);
}

static bool write_script(const submission *job, stage part)
{
    char *name = text_format("%s.sh", stage_name(part));
    bool written = name && write_file(job, name, print_script, part);
    free(name);
    return written;
}

bool folder_write(const submission *job)
{
    return make_folder(job, "") && make_folder(job, "logs") &&
           (stage_last(job) != STAGE_MERGE || make_folder(job, "shards")) &&
           write_file(job, job->deck, print_deck, 0) &&
           (job->problem->grid_kind != ETAWAKE_POINTS ||
            write_file(job, SUBMIT_POINTS, print_points, 0)) &&
           write_script(job, STAGE_TASKS) && write_script(job, stage_last(job));
}

static bool print_note(FILE *out, const submission *job, long array_id)
{
    return fprintf(out, "job %ld with %ld shards\n", array_id, job->asked.shards) > 0;
}

bool folder_note_submitted(const submission *job, long array_id)
{
    return write_file(job, "submitted", print_note, array_id);
}

bool folder_was_submitted(const submission *job, long *array_id, long *shards)
{
    char *path = text_format("%s/submitted", job->folder);
    FILE *note = path ? fopen(path, "r") : NULL;
    bool found = note && fscanf(note, "job %18ld with %7ld", array_id, shards) == 2 && *shards > 0;
    if (note) {
        fclose(note);
    }
    free(path);
    return found;
}
