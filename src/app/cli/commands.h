/* The program's commands. Each takes its own name as argv[0] and returns the exit status. */
#ifndef ETAWAKE_COMMANDS_H
#define ETAWAKE_COMMANDS_H

enum exit_status {
    EXIT_DONE = 0,
    EXIT_FAILED = 1,    /* a failure while running */
    EXIT_BAD_INPUT = 2, /* a bad deck or command line */
    EXIT_MISSED = 3,    /* written, but some points missed the tolerance */
    EXIT_RESUMABLE = 75 /* stopped early; --resume finishes it */
};

int command_run(int argc, char **argv);
int command_check(int argc, char **argv);
int command_info(int argc, char **argv);
int command_merge(int argc, char **argv);
int command_submit(int argc, char **argv);
int command_table(int argc, char **argv);
int command_bench(int argc, char **argv);
int command_plot(int argc, char **argv);
int command_export(int argc, char **argv);

#endif
