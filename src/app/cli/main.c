/* Picks the command. */
#include "config.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/commands.h"
#include "store/hdf.h"
#include "util/log.h"

typedef struct command_row {
    const char *name;
    exit_status (*run)(command_line *line);
    const char *summary;
} command_row;

static const command_row commands[] = {
    /* Computing */
    {"run", command_run, "compute the potential that a deck describes, and write it as HDF5"},
    {"merge", command_merge, "join the parts (shards) of a divided run into one result file"},
    {"submit", command_submit, "run a deck on a Slurm cluster, as an array job"},
    {"table", command_table, "make the summary table of a parameter sweep that ran in shards"},

    /* Checking and timing */
    {"check", command_check, "check a deck; show the plasma's scales and the run's time and size"},
    {"bench", command_bench, "time the solvers, and compare with Dewar and Leykam's paper"},

    /* Reading results */
    {"info", command_info, "summarise a result: accuracy, wake extrema, drag and timings"},
    {"plot", command_plot, "draw a result or a sweep, as a figure or a film"},
    {"export", command_export, "write a result as text, or as XDMF for ParaView"},

    {NULL, NULL, NULL},
};

static void print_usage(FILE *stream)
{
    fputs("Usage: etawake COMMAND [OPTION...] [FILE...]\n\n"
          "Computes the screened potential and wake of a charge that moves through a\n"
          "plasma. The input is a deck: a text file of Fortran namelists.\n\n"
          "Commands:\n",
          stream);
    for (const command_row *command = commands; command->name; command++) {
        fprintf(stream, "  %-8s %s\n", command->name, command->summary);
    }
    fputs("\n"
          "'etawake COMMAND --help' lists a command's options.\n"
          "'etawake check --keys' lists the keys of a deck.\n"
          "'etawake --version' prints the version.\n\n"
          "Exit status:\n"
          "    0  success\n"
          "    1  a failure while running\n"
          "    2  a bad deck, input file or command line\n"
          "    3  the result was written, but some points missed the tolerance\n"
          "   75  stopped early; to continue a run, repeat it with --resume\n",
          stream);
}

static exit_status dispatch(command_line *line)
{
    const char *name = line->words[0];
    if (!name) {
        print_usage(stderr);
        return EXIT_BAD_INPUT;
    }
    if (strcmp(name, "--help") == 0 || strcmp(name, "-h") == 0 || strcmp(name, "help") == 0) {
        print_usage(stdout);
        return EXIT_DONE;
    }
    if (strcmp(name, "--version") == 0) {
        puts(PACKAGE_STRING);
        return EXIT_DONE;
    }
    for (const command_row *command = commands; command->name; command++) {
        if (strcmp(name, command->name) == 0) {
            return command->run(line);
        }
    }
    return REPORT(EXIT_BAD_INPUT, "unknown command '%s'\nTry 'etawake --help'.", name);
}

static void run_guarded(void *context)
{
    command_line *line = context;
    line->status = dispatch(line);
}

/* A file that took the number of a closed stream would get that stream's text. The stand-in is open
 * the wrong way, so that the stream fails as it did. */
static bool fill_closed_streams(void)
{
    bool filled = true;
    for (int stream = STDIN_FILENO; filled && stream <= STDERR_FILENO; stream++) {
        filled = fcntl(stream, F_GETFD) >= 0 || errno != EBADF ||
                 open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY) == stream;
    }
    return filled;
}

int main(int argc, char **argv)
{
    if (!fill_closed_streams()) {
        return REPORT(EXIT_FAILED, "a standard stream is closed, and /dev/null cannot be opened");
    }
    /* A limit on file size then fails the write, which is reported, and does not kill. */
    signal(SIGXFSZ, SIG_IGN);
    command_line line = {.words = argv + (argc > 0)};
    exit_status status = arena_guard(&line.arena, run_guarded, &line)
                             ? line.status
                             : REPORT(EXIT_FAILED, "out of memory");
    arena_free(&line.arena);
    status = hdf_reads_were_sound() || status == EXIT_BAD_INPUT ? status : EXIT_FAILED;
    /* Output that was redirected to a full disk must not pass for complete. */
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == EXIT_DONE) {
        return REPORT(EXIT_FAILED, "cannot write to standard output: %s", strerror(errno));
    }
    return (int)status;
}
