/* A job's folder, such as wake.job-1f0c9a3e. It is named after the problem's fingerprint, so the
 * jobs of an edited deck never meet the files of earlier ones. */
#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "slurm/folder.h"
#include "slurm/script.h"
#include "store/overwrite.h"
#include "util/disk.h"
#include "util/host.h"

static path_text path_in(const submission *job, const char *name)
{
    return path_format("%s/%s", job->folder.text, name);
}

path_text folder_script(const submission *job, stage part)
{
    return path_format("%s/%s.sh", job->folder.text, stage_name(part));
}

bool folder_choose(submission *job, const char *output)
{
    path_text parent;
    if (!realpath(path_beside(output, ".").text, parent.text)) {
        return disk_cannot_write(output, errno);
    }
    job->stem = path_with_extension(path_leaf(output), "");
    job->folder =
        path_format("%s/%s.job-%.8s", parent.text, job->stem.text, job->problem->fingerprint.text);
    job->output = path_format("../%s", path_leaf(output));
    /* Jobs that are still queued may need an earlier copy, with their own --set options. */
    job->deck = (short_text){"deck.nml"};
    for (int copy = 2; path_exists(path_in(job, job->deck.text).text); copy++) {
        job->deck = format_short("deck-%d.nml", copy);
    }
    if (errno != ENOENT && errno != ENOTDIR && errno != ENAMETOOLONG) {
        return disk_cannot_write(job->folder.text, errno);
    }
    if (!realpath("/proc/self/exe", job->program.text)) {
        job->program = path_format("etawake"); /* which the jobs look for in their PATH */
    }
    return true;
}

/* A job that is submitted again from its folder may already read the copy. */
static bool copies(const submission *job, const char *input, const char *name)
{
    return input && !path_same_file(input, path_in(job, name).text);
}

static bool copies_points(const submission *job)
{
    return copies(job, job->problem->point_file, SUBMIT_POINTS);
}

static bool copies_table(const submission *job, size_t index)
{
    return copies(job, problem_table_file(job->problem, index), submit_table_name(index).text);
}

bool folder_spares_inputs(const submission *job)
{
    const problem *task = job->problem;
    bool spared =
        overwrite_spares_problem(folder_script(job, STAGE_TASKS).text, task) &&
        overwrite_spares_problem(folder_script(job, stage_last(job)).text, task) &&
        overwrite_spares_problem(path_in(job, "submitted").text, task) &&
        (!copies_points(job) || overwrite_spares_problem(path_in(job, SUBMIT_POINTS).text, task));
    for (size_t i = 0; spared && i < task->table_count; i++) {
        spared = !copies_table(job, i) ||
                 overwrite_spares_problem(path_in(job, submit_table_name(i).text).text, task);
    }
    long shards = path_may_exist(path_in(job, "shards").text) ? job->asked.shards : 0;
    for (long index = 0; spared && index < shards; index++) {
        short_text name = format_short("shards/%ld-of-%ld.h5", index, shards);
        spared = overwrite_spares_problem(path_in(job, name.text).text, task);
    }
    return spared;
}

static bool make_folder(const submission *job, const char *name)
{
    path_text path = path_in(job, name);
    return mkdir(path.text, 0777) == 0 || errno == EEXIST || disk_cannot_write(path.text, errno);
}

static bool print_text(FILE *out, const void *text)
{
    fputs(text, out);
    return true;
}

static bool print_points(FILE *out, const void *context)
{
    const etawake_grid *points = context;
    fputs(points->third ? "x,y,z\n" : "x,y\n", out);
    for (size_t i = 0; !ferror(out) && i < points->columns; i++) {
        fprintf(out, "%s,%s%s%s\n", format_number(points->first[i]).text,
                format_number(points->second[i]).text, points->third ? "," : "",
                points->third ? format_number(points->third[i]).text : "");
    }
    return true;
}

typedef struct table_copy {
    const problem *task;
    size_t index;
} table_copy;

static bool print_table(FILE *out, const void *context)
{
    const table_copy *copy = context;
    const double *columns[TABLE_COLUMNS];
    int count = 0;
    for (int n = 0; n < TABLE_COLUMNS; n++) {
        columns[count] = problem_table_column(copy->task, copy->index, n);
        if (columns[count]) {
            fprintf(out, "%s%s", count++ > 0 ? "," : "", table_column_names[n]);
        }
    }
    for (size_t row = 0; !ferror(out) && row < copy->task->tables[copy->index].rows; row++) {
        for (int n = 0; n < count; n++) {
            fprintf(out, "%c%s", n > 0 ? ',' : '\n', format_number(columns[n][row]).text);
        }
    }
    fputc('\n', out);
    return true;
}

static bool write_tables(const submission *job)
{
    bool written = true;
    for (size_t i = 0; written && i < job->problem->table_count; i++) {
        written = !copies_table(job, i) ||
                  disk_write_whole(path_in(job, submit_table_name(i).text).text, true, print_table,
                                   &(table_copy){job->problem, i});
    }
    return written;
}

static bool print_tasks(FILE *out, const void *job)
{
    script_print(out, job, STAGE_TASKS);
    return true;
}

static bool print_last(FILE *out, const void *job)
{
    script_print(out, job, stage_last(job));
    return true;
}

/* A running task may be reading these files, so each is replaced whole. */
static bool fill_folder(const submission *job)
{
    return make_folder(job, "") && make_folder(job, "logs") &&
           (stage_last(job) != STAGE_MERGE || make_folder(job, "shards")) &&
           disk_write_whole(path_in(job, job->deck.text).text, true, print_text,
                            job->problem->deck) &&
           (!copies_points(job) || disk_write_whole(path_in(job, SUBMIT_POINTS).text, true,
                                                    print_points, &job->problem->points)) &&
           write_tables(job) &&
           disk_write_whole(folder_script(job, STAGE_TASKS).text, true, print_tasks, job) &&
           disk_write_whole(folder_script(job, stage_last(job)).text, true, print_last, job);
}

bool folder_write(const submission *job)
{
    bool fresh = !path_may_exist(job->folder.text);
    bool filled = fill_folder(job);
    if (fresh && !filled) {
        for (size_t i = 0; i < job->problem->table_count; i++) {
            remove(path_in(job, submit_table_name(i).text).text);
        }
        const char *made[] = {job->deck.text, SUBMIT_POINTS, "tasks.sh", "shards", "logs", ""};
        for (size_t i = 0; i < sizeof made / sizeof *made; i++) {
            remove(path_in(job, made[i]).text);
        }
    }
    return filled;
}

bool folder_note_submitted(const submission *job, long array_id)
{
    short_text note = format_short("job %ld with %ld shards\n", array_id, job->asked.shards);
    return disk_write_whole(path_in(job, "submitted").text, true, print_text, note.text);
}

bool folder_was_submitted(const submission *job, long *array_id, long *shards)
{
    short_text note = file_entry(path_in(job, "submitted").text, '\n', "");
    return sscanf(note.text, "job %18ld with %7ld", array_id, shards) == 2 && *shards > 0;
}
