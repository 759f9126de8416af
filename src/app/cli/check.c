/* etawake check */
#include "cli/commands.h"
#include "deck/keys.h"
#include "deck/load.h"
#include "inspect/deck_summary.h"
#include "run/allocation.h"

typedef struct check_request {
    word_list overrides;
    long threads;
    bool quick;
    bool syntax;
    bool keys;
    bool markdown;
} check_request;

static void print_keys_help(void)
{
    puts("\nDeck keys:\n");
    keys_print(stdout, false);
}

static exit_status check(const check_request *request, word_list decks)
{
    if (request->keys || request->markdown) {
        if (decks.count > 0) {
            return report_usage("check",
                                "--keys and --markdown only list the keys; leave out the DECK");
        }
        keys_print(stdout, request->markdown);
        return EXIT_DONE;
    }
    if (decks.count == 0 || (decks.count > 1 && !request->syntax)) {
        return report_usage("check", "give one DECK, or several with --syntax");
    }
    if (!request->syntax) {
        return deck_summarize(&(problem_source){decks.words[0], .overrides = request->overrides},
                              request->quick ? 0 : allocation_threads(request->threads));
    }
    if (request->overrides.count > 0) {
        return report_usage("check",
                            "--syntax does not check keys, so it cannot be used with --set");
    }
    return deck_check_syntax(decks);
}

static const char ABOUT[] =
    "Reports every error in a deck, without running it. If there is none, prints the\n"
    "deck with its defaults filled in, the plasma's scales, and the estimated time\n"
    "and file size of a run. The output is itself a deck that gives the same result.";

exit_status command_check(command_line *line)
{
    check_request request = {0};
    const option options[] = {
        {"set", 0, "GROUP.KEY=VALUE",
         "override a key of the deck, as in particle.mach=2; may be repeated. To pick one of "
         "several species, use its name or number: species.NAME.KEY or species.2.KEY. An empty "
         "VALUE removes the key",
         .list = &request.overrides},
        {"threads", 0, "N",
         "estimate the time for this many threads (default: as for 'etawake run')",
         .integer = &request.threads, .min = 1, .max = MAX_THREADS},
        {"quick", 0, NULL, "skip the time estimate, which has to solve sample points",
         .flag = &request.quick},
        {"syntax", 0, NULL,
         "check only the namelist syntax, and not the keys; takes one or more files of any Fortran "
         "namelists",
         .flag = &request.syntax},
        {"keys", 0, NULL, "list every key that a deck can have", .flag = &request.keys},
        {"markdown", 0, NULL, "list the keys as Markdown tables", .flag = &request.markdown},
        {0},
    };
    const command_syntax syntax = {"DECK", ABOUT, options, .most = SIZE_MAX,
                                   .more_help = print_keys_help};
    return options_parse(line, &syntax) ? check(&request, line->operands) : line->status;
}
