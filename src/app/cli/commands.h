/* The program's commands. Each takes its own name as argv[0] and returns the exit status. */
#ifndef ETAWAKE_COMMANDS_H
#define ETAWAKE_COMMANDS_H

#include "util/status.h"

exit_status command_run(int argc, char **argv);
exit_status command_check(int argc, char **argv);
exit_status command_info(int argc, char **argv);
exit_status command_merge(int argc, char **argv);
exit_status command_submit(int argc, char **argv);
exit_status command_table(int argc, char **argv);
exit_status command_bench(int argc, char **argv);
exit_status command_plot(int argc, char **argv);
exit_status command_export(int argc, char **argv);

#endif
