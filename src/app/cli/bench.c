/* etawake bench */
#include "bench/bench.h"
#include "cli/commands.h"
#include "run/allocation.h"

exit_status command_bench(command_line *line)
{
    bench_request request = {0};
    const option options[] = {
        {"json", 0, NULL, "print the measurements as JSON", .flag = &request.json},
        {"threads", 0, "N", "the most threads to use (default: as for 'etawake run')",
         .integer = &request.threads, .min = 1, .max = MAX_THREADS},
        {"curve", 0, NULL,
         "instead, measure how the time depends on the accuracy, for the classic and romberg "
         "methods",
         .flag = &request.curve},
        {"forces", 0, NULL,
         "instead, time the forces among dust grains, and compare with a plain loop over Yukawa "
         "forces",
         .flag = &request.forces},
        {"quick", 0, NULL, "use tiny maps, to try the command; the times then mean little",
         .flag = &request.quick},
        {0},
    };
    const command_syntax syntax = {
        "",
        "Times the solvers on the two plasmas of Dewar and Leykam's paper, and compares\n"
        "with the times that the paper quotes. It then times harder problems, such as\n"
        "distant points and cold plasmas. Run it on an idle machine; it takes under a\n"
        "minute.",
        options, .most = 0};
    return options_parse(line, &syntax) ? bench_run(&request) : line->status;
}
