/* etawake info: gathers what there is to say about a file. */
#include "inspect/info.h"

#include <math.h>
#include <stdlib.h>

#include "cli/commands.h"
#include "cli/options.h"
#include "util/log.h"

static const char ABOUT[] =
    "Says what was run, how accurately and how fast, and gives the drag force and the\n"
    "first minimum and maximum of the potential on the trailing axis. These extrema\n"
    "are solved for from the stored deck, so they do not depend on the grid.\n"
    "FILE.h5 may also be a shard or a sweep's table.";

typedef struct info_request {
    bool json;
    bool deck;
    bool no_extrema;
} info_request;

bool info_find_shard(const reader *in, int index, shard_group *group)
{
    snprintf(group->path, sizeof group->path, "/shards/%d", index);
    return hdf_exists(in->file, "/shards") && hdf_exists(in->file, group->path);
}

static bool measure_axis(file_summary *summary, int axis)
{
    reader line = summary->in;
    line.rows = 1;
    line.columns = info_axis_count(&summary->in, axis);
    coordinate_range range = {INFINITY, -INFINITY};
    double *values = block_arrays(1);
    bool read = values;
    for (tile part = {0}; read && block_next(&line, &part);) {
        read = block_read(&line, &part, format_axis_name(line.kind, axis), values);
        for (size_t i = 0; i < part.columns; i++) {
            range = (coordinate_range){fmin(range.min, values[i]), fmax(range.max, values[i])};
        }
    }
    free(values);
    summary->grid[axis] = range;
    return read;
}

static bool read_record(file_summary *summary)
{
    return record_get(summary->in.file, &summary->done) ||
           REPORT(false, "%s is damaged: its record of accuracy and timing is incomplete",
                  summary->in.path);
}

static bool read_table(file_summary *summary)
{
    const reader *in = &summary->in;
    summary->table = calloc(in->columns, MOST_DATASETS * sizeof *summary->table);
    if (!summary->table) {
        return REPORT(false, "out of memory");
    }
    bool read = true;
    for (size_t i = 0; read && i < summary->dataset_count; i++) {
        read = reader_read(in, summary->datasets[i], 0, 1, 0, in->columns,
                           summary->table + i * in->columns);
    }
    return read;
}

static problem *load_stored_deck(const reader *in)
{
    char *deck = hdf_get_text(in->file, "/", "resolved_deck");
    const problem_source source = {.path = in->path, .text = deck, .skip_points = true};
    problem *task = deck ? problem_load(&source) : NULL;
    free(deck);
    return task;
}

static bool search_axis(file_summary *summary)
{
    etawake_error error = {"its stored deck cannot be read"};
    summary->searched =
        summary->task && extrema_find(summary->task, &summary->extrema, &error) == ETAWAKE_OK;
    return summary->searched ||
           REPORT(false, "cannot find the extrema of %s: %s", summary->in.path, error.message);
}

static bool gather(file_summary *summary)
{
    reader *in = &summary->in;
    if (reader_holds(in, "shard")) {
        summary->content = CONTENT_SHARD;
        in->kind =
            hdf_text_is(in->file, "/", "grid_kind", "polar") ? ETAWAKE_POLAR : ETAWAKE_CARTESIAN;
        return read_record(summary);
    }
    summary->content = reader_holds(in, "sweep") ? CONTENT_SWEEP : CONTENT_RESULT;
    reader_close(in);
    if (!open_result_or_sweep(in, in->path)) {
        return false;
    }
    summary->dataset_count = list_datasets(in, summary->datasets);
    return summary->content == CONTENT_SWEEP
               ? read_table(summary)
               : read_record(summary) && measure_axis(summary, 0) && measure_axis(summary, 1);
}

static int describe(file_summary *summary, const info_request *request)
{
    if (!gather(summary)) {
        return EXIT_BAD_INPUT;
    }
    summary->task = summary->content == CONTENT_SWEEP ? NULL : load_stored_deck(&summary->in);
    bool complete =
        summary->content != CONTENT_RESULT || request->no_extrema || search_axis(summary);
    (request->json ? info_print_json : info_print_text)(summary);
    return complete ? EXIT_DONE : EXIT_FAILED;
}

static int print_deck(const reader *in)
{
    char *deck = hdf_get_text(in->file, "/", "resolved_deck");
    if (!deck) {
        return REPORT(EXIT_BAD_INPUT, "%s holds no deck", in->path);
    }
    fputs(deck, stdout);
    free(deck);
    return EXIT_DONE;
}

static int info(const char *path, const info_request *request)
{
    if (request->json && request->deck) {
        return options_refuse("info", "give either --json or --deck; the JSON includes the deck");
    }
    file_summary summary = {0};
    if (!reader_open(&summary.in, path)) {
        return EXIT_BAD_INPUT;
    }
    int status = request->deck ? print_deck(&summary.in) : describe(&summary, request);
    free(summary.table);
    problem_free(summary.task);
    reader_close(&summary.in);
    return status;
}

int command_info(int argc, char **argv)
{
    info_request request = {0};
    const option options[] = {
        {"json", 0, NULL, "print JSON, for scripts", .flag = &request.json},
        {"deck", 0, NULL, "print only the resolved deck, which repeats the run",
         .flag = &request.deck},
        {"no-extrema", 0, NULL, "leave out the extrema, and so solve nothing",
         .flag = &request.no_extrema},
        {0},
    };
    command_line line = {"info", "FILE.h5", ABOUT, options, .least = 1, .most = 1};
    int status =
        options_parse(&line, argc, argv) ? info(line.operands.words[0], &request) : line.status;
    options_free(&line);
    return status;
}
