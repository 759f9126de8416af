/* What sbatch is told, and running it. No shell comes between. */
#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "slurm/submit.h"
#include "util/text.h"
#include "util/log.h"

extern char **environ;

/* Saving takes seconds, but a busy file server can stall. Slurm may warn up to a minute sooner. */
enum { WARNING_SECONDS = 60 };

/* The scripts depend on these options, or on their absence. */
static const char *const reserved[] = {"array",     "chdir", "no-requeue", "signal",
                                       "test-only", "wrap",  NULL};

const char *stage_name(stage part)
{
    static const char *const names[] = {"tasks", "merge", "table"};
    return names[part];
}

stage stage_last(const submission *job)
{
    return job->problem->sweep_key ? STAGE_TABLE : STAGE_MERGE;
}

void arguments_add(arguments *list, char *word)
{
    char **words = word ? realloc(list->words, (list->count + 2) * sizeof *words) : NULL;
    if (!words) {
        list->failed = word ? REPORT(true, "out of memory") : true;
        free(word);
        return;
    }
    words[list->count++] = word;
    words[list->count] = NULL;
    list->words = words;
}

void arguments_free(arguments *list)
{
    for (size_t i = 0; i < list->count; i++) {
        free(list->words[i]);
    }
    free(list->words);
    *list = (arguments){0};
}

static bool accepts_passed(const char *word)
{
    if (strncmp(word, "--", 2) != 0 || !text_is_letter(word[2]) || !text_is_plain(word) ||
        word[strcspn(word, " \t=")] == ' ') {
        options_refuse("submit",
                       "unexpected argument '%s'; write an option for sbatch after '--', in full "
                       "and as one word, such as -- --mem=4G",
                       word);
        return false;
    }
    size_t length = strcspn(word + 2, "=");
    for (const char *const *name = reserved; *name; name++) {
        if (length == strlen(*name) && strncmp(word + 2, *name, length) == 0) {
            options_refuse("submit", "sbatch's --%s would break the scripts", *name);
            return false;
        }
    }
    return true;
}

bool slurm_accepts(const submit_request *asked)
{
    const char *time = asked->time;
    if (time && (!text_is_digit(*time) || time[strspn(time, "0123456789:-")])) {
        options_refuse("submit", "--time needs MINUTES, H:MM:SS or DAYS-H:MM:SS, not '%s'", time);
        return false;
    }
    if ((asked->partition && !text_is_plain(asked->partition)) ||
        (asked->account && !text_is_plain(asked->account))) {
        options_refuse("submit", "--partition and --account each take one line of text");
        return false;
    }
    bool accepted = true;
    for (size_t i = 0; accepted && i < asked->passed.count; i++) {
        accepted = accepts_passed(asked->passed.words[i]);
    }
    return accepted;
}

/* The output's name, in the characters that every Slurm tool shows as they are. */
static char *job_name_option(const submission *job, stage part)
{
    static const char flag[] = "--job-name=";
    char *word = text_format("%s%s-%s", flag, job->stem, stage_name(part));
    for (char *c = word ? word + sizeof flag - 1 : NULL; c && *c; c++) {
        if (!text_is_letter(*c) && !text_is_digit(*c) && !text_is_one_of(*c, ".-")) {
            *c = '_';
        }
    }
    return word;
}

static void add_array_options(arguments *list, const submit_request *asked)
{
    arguments_add(list, asked->max_running > 0 ? text_format("--array=0-%ld%%%ld",
                                                             asked->shards - 1, asked->max_running)
                                               : text_format("--array=0-%ld", asked->shards - 1));
    arguments_add(list, text_format("--signal=B:USR1@%d", WARNING_SECONDS));
    arguments_add(list, text_format("--requeue"));
    if (asked->cpus > 0) {
        arguments_add(list, text_format("--cpus-per-task=%ld", asked->cpus));
    }
}

static void add_if_given(arguments *list, const char *name, const char *value)
{
    if (value) {
        arguments_add(list, text_format("--%s=%s", name, value));
    }
}

bool slurm_can_name_logs(const submission *job)
{
    return !strpbrk(job->folder, "%\\");
}

static char *log_option(const submission *job, stage part)
{
    if (!slurm_can_name_logs(job)) {
        return text_format("--output=/dev/null"); /* the script opens its log itself */
    }
    return text_format("--output=logs/%s.log", part == STAGE_TASKS ? "task-%a" : stage_name(part));
}

void slurm_add_options(arguments *list, const submission *job, stage part)
{
    const submit_request *asked = &job->asked;
    arguments_add(list, job_name_option(job, part));
    if (part == STAGE_TASKS) {
        add_array_options(list, asked);
    }
    arguments_add(list, log_option(job, part));
    arguments_add(list, text_format("--open-mode=append"));
    arguments_add(list, text_format("--ntasks=1"));
    add_if_given(list, "time", asked->time);
    add_if_given(list, "partition", asked->partition);
    add_if_given(list, "account", asked->account);
    for (size_t i = 0; i < asked->passed.count; i++) {
        arguments_add(list, text_format("%s", asked->passed.words[i]));
    }
}

/* Starts a program with nothing to read and its output in the pipe. Returns an errno. */
static int start(char *const *words, const int pipe_ends[static 2], pid_t *child)
{
    posix_spawn_file_actions_t actions;
    int cause = posix_spawn_file_actions_init(&actions);
    if (cause != 0) {
        return cause;
    }
    posix_spawn_file_actions_addclose(&actions, pipe_ends[0]);
    posix_spawn_file_actions_adddup2(&actions, pipe_ends[1], STDOUT_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    cause = posix_spawnp(child, words[0], &actions, NULL, words, environ);
    posix_spawn_file_actions_destroy(&actions);
    return cause;
}

/* --parsable prints "ID" or "ID;CLUSTER". Some sites wrap sbatch, and add lines of their own. */
static long read_job_id(int descriptor)
{
    FILE *answer = fdopen(descriptor, "r");
    if (!answer) {
        close(descriptor);
        return 0;
    }
    long id = 0;
    char *line = NULL;
    for (size_t size = 0; getline(&line, &size, answer) > 0;) {
        char *end = NULL;
        long number = strtol(line, &end, 10);
        if (text_is_digit(*line) && strchr(";\n", *end)) {
            id = number;
        } else {
            fputs(line, stderr);
        }
    }
    free(line);
    fclose(answer);
    return id;
}

static long run_sbatch(char *const *words)
{
    int pipe_ends[2];
    if (pipe(pipe_ends) != 0) {
        return REPORT(0, "cannot run sbatch: %s", strerror(errno));
    }
    pid_t child = 0;
    int cause = start(words, pipe_ends, &child);
    close(pipe_ends[1]);
    long id = read_job_id(pipe_ends[0]);
    if (cause != 0) {
        return REPORT(0, "cannot run sbatch: %s; is this a login node of a Slurm cluster?",
                      strerror(cause));
    }
    int status = 0;
    waitpid(child, &status, 0);
    if (id == 0) {
        report(status != 0 ? "sbatch refused the job"
                           : "sbatch gave no job id; look in squeue before you submit again");
    }
    return id;
}

/* The script holds its options too, but variables such as SBATCH_PARTITION would outrank those. */
long slurm_submit(const submission *job, stage part, long after)
{
    arguments list = {0};
    arguments_add(&list, text_format("sbatch"));
    arguments_add(&list, text_format("--parsable"));
    arguments_add(&list, text_format("--chdir=%s", job->folder));
    slurm_add_options(&list, job, part);
    if (after > 0) {
        /* With afterok a failed task would leave this job waiting, and nothing would say why. */
        arguments_add(&list, text_format("--dependency=afterany:%ld", after));
    }
    arguments_add(&list, text_format("%s/%s.sh", job->folder, stage_name(part)));
    long id = list.failed ? 0 : run_sbatch(list.words);
    arguments_free(&list);
    return id;
}
