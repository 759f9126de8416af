#include "deck/problem.h"

#include <string.h>

#include "deck/keys.h"
#include "util/log.h"

const char *const table_column_names[TABLE_COLUMNS] = {"v", "energy", "v_x", "v_perp", "f", "dn"};

double sweep_value(const problem_sweep *sweep, int axis, size_t index)
{
    size_t fast = sweep->axes[0].count;
    return sweep->axes[axis].values[sweep->paired ? index
                                    : axis == 0   ? index % fast
                                                  : index / fast];
}

static short_text format_setting(const problem_sweep *sweep, int axis, size_t index)
{
    const sweep_axis *own = &sweep->axes[axis];
    return format_short(
        "%s = %s", own->key,
        format_among(sweep_value(sweep, axis, index), own->values, own->count).text);
}

short_text format_case(const problem_sweep *sweep, size_t index)
{
    short_text first = format_setting(sweep, 0, index);
    return sweep->keys == 1
               ? first
               : format_short("%s and %s", first.text, format_setting(sweep, 1, index).text);
}

double problem_number(const problem *task, const char *name)
{
    double value = 0;
    etawake_problem_get(task->physics, name, &value, NULL);
    return value;
}

const char *problem_text(const problem *task, const char *name)
{
    const char *text = "";
    etawake_problem_get_text(task->physics, name, &text, NULL);
    return text;
}

double species_number(const problem *task, size_t index, const char *name)
{
    return problem_number(task, format_short("species.%zu.%s", index + 1, name).text);
}

const char *species_text(const problem *task, size_t index, const char *name)
{
    return problem_text(task, format_short("species.%zu.%s", index + 1, name).text);
}

const double *problem_table_column(const problem *task, size_t index, int column)
{
    etawake_setting setting = {sizeof setting, deck_find_key("species", table_column_names[column]),
                               .species = (int)index + 1};
    etawake_problem_read_setting(task->physics, &setting, NULL);
    return setting.count > 0 ? setting.numbers : NULL;
}

const double *problem_table_fit(const problem *task, size_t index)
{
    species_table *own = &task->tables[index];
    own->has_fit =
        own->has_fit ||
        etawake_problem_get_list(task->physics, format_short("species.%zu.fit", index + 1).text, 0,
                                 own->rows, own->fit, NULL) == ETAWAKE_OK;
    return own->has_fit ? own->fit : NULL;
}

double problem_table_bytes(const problem *task)
{
    size_t bytes = 0;
    for (const species_table *own = task->tables; own < task->tables + task->table_count; own++) {
        bytes += own->rows * sizeof(double); /* the fit */
        for (int column = 0; column < TABLE_COLUMNS; column++) {
            bytes +=
                own->lines[column] ? own->rows * sizeof(double) + strlen(own->lines[column]) : 0;
        }
    }
    return (double)bytes;
}

bool problem_in_si(const problem *task)
{
    return strcmp(problem_text(task, "units"), "si") == 0;
}

bool problem_is_off_axis(const problem *task)
{
    return strcmp(problem_text(task, "symmetry"), "x") != 0;
}

bool problem_has_slanted_field(const problem *task)
{
    return problem_flag(task, "is_crossed") || problem_number(task, "field_direction_y") != 0 ||
           problem_number(task, "field_direction_z") != 0;
}

int problem_drag_digits(const problem *task, int usual)
{
    return problem_flag(task, "drag_digits") ? (int)problem_number(task, "drag_digits") : usual;
}

bool problem_lacks_grid(const problem *task)
{
    const etawake_layout *grid = &task->grid;
    return grid->kind == ETAWAKE_CARTESIAN && grid->columns * grid->rows == 1 &&
           grid->counts[2] == 0 && grid->least[0] == 0 && grid->least[1] == 0;
}

layout problem_layout(const problem *task, shard share)
{
    const etawake_layout *grid = &task->grid;
    return (layout){grid->kind,
                    (int)problem_number(task, "fields"),
                    grid->columns,
                    grid->rows,
                    grid->tile_columns,
                    grid->tile_rows,
                    share,
                    grid_kinds[grid->kind].listed ? grid->counts[2] > 0 : grid->counts[2],
                    problem_is_off_axis(task),
                    grid->row_order != NULL,
                    grid->row_order};
}

void problem_warn(const problem *task, const char *kind)
{
    etawake_record record = {.size = sizeof record};
    for (size_t n = 0; etawake_problem_record(task->physics, n, &record, NULL) == ETAWAKE_OK; n++) {
        if (!record.is_error && (kind ? strcmp(record.kind, kind) == 0 : !record.place.source)) {
            report("warning: %s", record.text);
        }
    }
}

void problem_each_warning(const problem *task, warning_taker *take, void *context)
{
    for (const kept_warning *own = task->read_warnings; own; own = own->next) {
        take(context, own->kind, own->key, own->text);
    }
    etawake_record record = {.size = sizeof record};
    for (size_t n = 0; etawake_problem_record(task->physics, n, &record, NULL) == ETAWAKE_OK; n++) {
        if (!record.is_error) {
            take(context, record.kind, record.key, record.text);
        }
    }
}

bool problem_has_warning(const problem *task, const char *kind)
{
    etawake_record record = {.size = sizeof record};
    bool found = false;
    for (size_t n = 0; etawake_problem_record(task->physics, n, &record, NULL) == ETAWAKE_OK; n++) {
        found |= strcmp(record.kind, kind) == 0;
    }
    return found;
}
