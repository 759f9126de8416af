/* A job's script: one of scripts/queue/slurm-*.sh, with its options and settings filled in. */
#include <string.h>

#include "queue_templates.h"
#include "slurm/script.h"
#include "util/text.h"

static const char SETTINGS_MARK[] = "# @SETTINGS@";

static bool is_ascii_text(char c)
{
    return c >= ' ' && c <= '~';
}

/* Quotes any bytes for bash, on one line. */
static void print_word(FILE *out, const char *word)
{
    bool simple = true;
    for (const char *c = word; *c; c++) {
        simple = simple && is_ascii_text(*c) && !text_is_one_of(*c, "'\\$`");
    }
    bool readable = text_is_plain(word);
    fputs(simple ? "'" : "$'", out);
    for (const char *c = word; *c; c++) {
        if (text_is_one_of(*c, "'\\")) {
            fprintf(out, "\\%c", *c);
        } else if (is_ascii_text(*c) || (readable && *c != '\t')) {
            fputc(*c, out);
        } else {
            fprintf(out, "\\%03o", (unsigned char)*c);
        }
    }
    fputc('\'', out);
}

static void print_setting(FILE *out, const char *name, const char *value)
{
    fprintf(out, "%s=", name);
    print_word(out, value);
    fputc('\n', out);
}

/* sbatch splits a directive at blanks and ends it at '#', unless a backslash or quotes say not. */
static void print_directive(FILE *out, const char *word)
{
    bool quoted = strpbrk(word, " \t#'\"\\") != NULL;
    fputs(quoted ? "#SBATCH \"" : "#SBATCH ", out);
    for (const char *c = word; *c; c++) {
        fprintf(out, "%s%c", text_is_one_of(*c, "\"\\") ? "\\" : "", *c);
    }
    fputs(quoted ? "\"\n" : "\n", out);
}

static void print_arguments(FILE *out, const submission *job, stage part)
{
    const submit_request *asked = &job->asked;
    fputs("ARGUMENTS=(", out);
    if (part != STAGE_MERGE) {
        fputs(job->deck.text, out);
        for (size_t i = 0; i < asked->overrides.count; i++) {
            fputs(" --set ", out);
            print_word(out, asked->overrides.words[i]);
        }
        if (job->problem->point_file) {
            fputs(" --set 'grid.file=" SUBMIT_POINTS "'", out);
        }
        for (size_t i = 0; i < job->problem->table_count; i++) {
            if (problem_table_file(job->problem, i)) {
                fprintf(out, " --set 'species.%zu.file=%s'", i + 1, submit_table_name(i).text);
            }
        }
    }
    if (asked->force) {
        fputs(part == STAGE_MERGE ? "--force" : " --force", out);
    }
    fputs(part == STAGE_TASKS && asked->resume ? " --resume)\n" : ")\n", out);
}

static void print_settings(FILE *out, const submission *job, stage part)
{
    for (size_t i = 0; i < job->options[part].count; i++) {
        print_directive(out, job->options[part].words[i]);
    }
    fputc('\n', out);
    print_setting(out, "PROGRAM", job->program.text);
    print_setting(out, "FOLDER", job->folder.text);
    print_arguments(out, job, part);
    fprintf(out, "SHARDS=%ld\n", job->asked.shards);
    if (part == STAGE_TASKS && stage_last(job) == STAGE_MERGE) {
        fputs("OUTPUT=shards/$SLURM_ARRAY_TASK_ID-of-$SHARDS.h5\n", out);
    } else {
        print_setting(out, "OUTPUT", job->output.text);
    }
    if (part == STAGE_TASKS) {
        fprintf(out, "REQUEUES=%ld\n", job->asked.requeues);
    }
    if (!slurm_can_name_logs(job)) {
        fprintf(out, "exec >>\"$FOLDER/logs/%s.log\" 2>&1 # Slurm would misread this path\n",
                part == STAGE_TASKS ? "task-$SLURM_ARRAY_TASK_ID" : stage_name(part));
    }
}

void script_print(FILE *out, const submission *job, stage part)
{
    static const char *const *const templates[] = {template_tasks, template_merge, template_table};
    for (const char *const *line = templates[part]; *line; line++) {
        if (strcmp(*line, SETTINGS_MARK) != 0) {
            fprintf(out, "%s\n", *line);
        } else {
            print_settings(out, job, part);
        }
    }
}
