/* The program's commands. */
#ifndef ETAWAKE_COMMANDS_H
#define ETAWAKE_COMMANDS_H

#include "cli/options.h"

exit_status command_run(command_line *line);
exit_status command_check(command_line *line);
exit_status command_info(command_line *line);
exit_status command_merge(command_line *line);
exit_status command_submit(command_line *line);
exit_status command_table(command_line *line);
exit_status command_bench(command_line *line);
exit_status command_plot(command_line *line);
exit_status command_export(command_line *line);

#endif
