#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "slurm/folder.h"
#include "slurm/sbatch.h"
#include "util/log.h"
#include "util/text.h"

extern char **environ;

/* Saving takes seconds, but a busy file server can stall. Slurm may warn up to a minute sooner. */
enum { WARNING_SECONDS = 60 };

/* The scripts depend on these options, or on their absence. */
static const char *const reserved[] = {"array",     "chdir", "no-requeue", "signal",
                                       "test-only", "wrap",  NULL};

static exit_status check_passed(const char *word)
{
    if (strncmp(word, "--", 2) != 0 || !text_is_letter(word[2]) || !text_is_plain(word) ||
        word[strcspn(word, " \t=")] == ' ') {
        return report_usage(
            "submit",
            "unexpected argument '%s'; write an option for sbatch after '--', in full "
            "and as one word, such as -- --mem=4G",
            word);
    }
    size_t length = strcspn(word + 2, "=");
    for (const char *const *name = reserved; *name; name++) {
        if (length == strlen(*name) && strncmp(word + 2, *name, length) == 0) {
            return report_usage("submit", "sbatch's --%s would break the job scripts; leave it out",
                                *name);
        }
    }
    return EXIT_DONE;
}

exit_status slurm_check_request(const submit_request *asked)
{
    const char *time = asked->time;
    if (time && (!text_is_digit(*time) || time[strspn(time, "0123456789:-")])) {
        return report_usage("submit", "--time needs MINUTES, H:MM:SS or DAYS-H:MM:SS, not '%s'",
                            time);
    }
    if ((asked->partition && !text_is_plain(asked->partition)) ||
        (asked->account && !text_is_plain(asked->account))) {
        return report_usage("submit", "--partition and --account each take one line of text");
    }
    exit_status status = EXIT_DONE;
    for (size_t i = 0; status == EXIT_DONE && i < asked->passed.count; i++) {
        status = check_passed(asked->passed.words[i]);
    }
    return status;
}

/* Its forms are M, M:S, H:M:S, D-H, D-H:M and D-H:M:S. */
double slurm_time_limit(const submit_request *asked)
{
    enum { MINUTE = 60, HOUR = 60 * MINUTE, DAY = 24 * HOUR };
    const char *time = asked->time ? asked->time : "";
    const char *dash = strchr(time, '-');
    double seconds = dash ? DAY * strtod(time, NULL) : 0;
    double unit = dash || strchr(time, ':') != strrchr(time, ':') ? HOUR : MINUTE;
    for (const char *part = dash ? dash + 1 : time; *part; part += *part == ':') {
        seconds += unit * strtod(part, NULL);
        unit /= MINUTE;
        part += strcspn(part, ":");
    }
    return seconds > 0 ? seconds : INFINITY;
}

static void add_option(submission *job, stage part, const char *word)
{
    word_list_add(&job->options[part], &job->arena, arena_copy(&job->arena, word, strlen(word)));
}

/* The output's name, in the characters that every Slurm tool shows as they are. */
static void add_job_name(submission *job, stage part)
{
    static const char flag[] = "--job-name=";
    path_text word = path_format("%s%s-%s", flag, job->stem.text, stage_name(part));
    for (char *c = word.text + sizeof flag - 1; *c; c++) {
        if (!text_is_letter(*c) && !text_is_digit(*c) && !text_is_one_of(*c, ".-")) {
            *c = '_';
        }
    }
    add_option(job, part, word.text);
}

static void add_array_options(submission *job)
{
    const submit_request *asked = &job->asked;
    short_text limit =
        asked->max_running > 0 ? format_short("%%%ld", asked->max_running) : (short_text){""};
    add_option(job, STAGE_TASKS,
               format_short("--array=0-%ld%s", asked->shards - 1, limit.text).text);
    add_option(job, STAGE_TASKS, format_short("--signal=B:USR1@%d", WARNING_SECONDS).text);
    add_option(job, STAGE_TASKS, "--requeue");
    if (asked->cpus > 0) {
        add_option(job, STAGE_TASKS, format_short("--cpus-per-task=%ld", asked->cpus).text);
    }
}

static void add_options(void *context)
{
    submission *job = context;
    const submit_request *asked = &job->asked;
    const char *const given[][2] = {
        {"time", asked->time}, {"partition", asked->partition}, {"account", asked->account}};
    for (stage part = 0; part < STAGE_COUNT; part++) {
        add_job_name(job, part);
        if (part == STAGE_TASKS) {
            add_array_options(job);
        }
        /* Where Slurm cannot name the log, the script opens it itself. */
        short_text log = format_short("--output=logs/%s.log",
                                      part == STAGE_TASKS ? "task-%a" : stage_name(part));
        add_option(job, part, slurm_can_name_logs(job) ? log.text : "--output=/dev/null");
        add_option(job, part, "--open-mode=append");
        add_option(job, part, "--ntasks=1");
        for (size_t i = 0; i < sizeof given / sizeof *given; i++) {
            if (given[i][1]) {
                add_option(job, part,
                           arena_print(&job->arena, "--%s=%s", given[i][0], given[i][1]));
            }
        }
        for (size_t i = 0; i < asked->passed.count; i++) {
            add_option(job, part, asked->passed.words[i]);
        }
    }
}

bool slurm_choose_options(submission *job)
{
    return arena_guard(&job->arena, add_options, job) || REPORT(false, "out of memory");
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

/* Slurm passes the environment on, and in the new job these would tell of the one that submits. */
static void forget_own_job(void)
{
    unsetenv("SLURM_CPUS_PER_TASK");
    unsetenv("SLURM_RESTART_COUNT");
    unsetenv("SLURM_STEP_NUM_TASKS");
}

/* The script holds its options too, but variables such as SBATCH_PARTITION would outrank those. */
long slurm_submit(const submission *job, stage part, long after)
{
    enum { OTHER_WORDS = 6 }; /* three before the options, and up to two and a NULL after them */
    const word_list *options = &job->options[part];
    const char **words = calloc(options->count + OTHER_WORDS, sizeof *words);
    if (!words) {
        return REPORT(0, "out of memory");
    }
    path_text folder = path_format("--chdir=%s", job->folder.text);
    path_text script = folder_script(job, part);
    /* With afterok a failed task would leave this job waiting, and nothing would say why. */
    short_text dependency = format_short("--dependency=afterany:%ld", after);
    size_t count = 0;
    words[count++] = "sbatch";
    words[count++] = "--parsable";
    words[count++] = folder.text;
    for (size_t i = 0; i < options->count; i++) {
        words[count++] = options->words[i];
    }
    if (after > 0) {
        words[count++] = dependency.text;
    }
    words[count] = script.text;
    forget_own_job();
    long id = run_sbatch((char *const *)words);
    free(words);
    return id;
}
