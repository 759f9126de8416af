/* etawake bench */
#include "bench/bench.h"
#include "cli/commands.h"
#include "run/allocation.h"

exit_status command_bench(command_line *line)
{
    bench_request request = {0};
    const option options[] = {
        {"json", 0, NULL, "print JSON", .flag = &request.json},
        {"threads", 0, "N", "the most threads to use", .integer = &request.threads, .min = 1,
         .max = MAX_THREADS},
        {"curve", 0, NULL, "measure time against accuracy instead, for classic and romberg",
         .flag = &request.curve},
        {"forces", 0, NULL, "measure the forces among grains instead, beside a Yukawa loop",
         .flag = &request.forces},
        {"quick", 0, NULL, "use tiny maps, to try the command; the times then mean little",
         .flag = &request.quick},
        {0},
    };
    const command_syntax syntax = {
        "",
        "Times the solvers on the two cases of Dewar and Leykam's paper, beside the\n"
        "times that it quotes, and then far from the charge and in cold plasmas.\n"
        "Run it on an idle machine; it takes under a minute.",
        options, .most = 0};
    return options_parse(line, &syntax) ? bench_run(&request) : line->status;
}
