/* A table's memory, and the public calls that make, describe and free one. */
#include <stdlib.h>
#include <string.h>

#include "base/abi_struct.h"
#include "common/si.h"
#include "dynamics/table_growth.h"
#include "plasma/scales.h"

/* In screening lengths. It holds the first wavelength of a wake, which is about 2 pi of them. */
#define DEFAULT_RADIUS 10.0
#define DEFAULT_BYTES ((size_t)64 << 20)

/* In screening lengths: the thickest layer of grains that the far cells are sure to serve. */
#define LAYER_THICKNESS 2.0

/* The square of any distance within the table then fits a double, with room for the charges. */
#define SMALLEST_RADIUS 1e-100
#define LARGEST_RADIUS 1e100

/* More slots would leave the cache, and so cost more than the forks that they save. */
enum { MOST_SLOTS = 128 };

/* realloc would lose the cells' alignment. */
bool table_resize(etawake_table *table, size_t cell_count, size_t fork_count)
{
    table_fork *forks = realloc(table->forks, fork_count * sizeof *forks);
    table->forks = forks != NULL ? forks : table->forks;
    size_t bytes = table_cell_bytes(table->degree);
    cell_values *cells = aligned_alloc(sizeof *cells, (cell_count > 0 ? cell_count : 1) * bytes);
    if (cells == NULL) {
        return false;
    }
    if (table->cells != NULL) {
        memcpy(cells, table->cells, table->info.cells * bytes);
    }
    free(table->cells);
    table->cells = cells;
    return forks != NULL;
}

static table_link link_of_slot(const etawake_table *table, int row, int column)
{
    const int low[TABLE_AXES] = {row, column};
    table_link link = FIRST_FORK;
    while (link <= FIRST_FORK) {
        const table_fork *fork = &table->forks[FIRST_FORK - link];
        double middle = fork->middle * table->slots_a_unit;
        if (middle > low[fork->axis] && middle < low[fork->axis] + 1) {
            break;
        }
        link = fork->halves[low[fork->axis] >= middle];
    }
    return link;
}

static bool has_fork_within_slot(const etawake_table *table, int slots_a_unit)
{
    bool has = false;
    for (size_t n = 0; n < table->fork_count && !has; n++) {
        double middle = table->forks[n].middle * slots_a_unit;
        has = middle != floor(middle);
    }
    return has;
}

static size_t count_bytes(const etawake_table *table, int slots_a_unit)
{
    return sizeof *table + table->info.cells * table_cell_bytes(table->degree) +
           table->fork_count * sizeof(table_fork) + table_slot_bytes(slots_a_unit);
}

bool table_index(etawake_table *table, int most_slots)
{
    int side = FEWEST_SLOTS;
    while (side < MOST_SLOTS && 2 * side <= most_slots && has_fork_within_slot(table, side)) {
        side *= 2;
    }
    table->slots_a_unit = side;
    table->info.bytes = count_bytes(table, side);
    table->slots = malloc(table_slot_bytes(side));
    for (int n = 0; table->slots != NULL && n < (int)TABLE_INFINITY * side * side; n++) {
        table->slots[n] = link_of_slot(table, n / side, n % side);
    }
    return table->slots != NULL;
}

etawake_code table_take_plan(etawake_table *table, const etawake_plan *plan,
                             const thread_team *team, etawake_error *error)
{
    const plan_changes changes = {table->info.tolerance, ETAWAKE_ELECTRIC, .team = *team};
    table->instruction_set = plan_task(plan)->instruction_set;
    return plan_derive(plan, &changes, &table->plan, error);
}

/* Each keeps a typical table within some hundreds of cells. */
static int degree_for(double tolerance)
{
    return tolerance >= 1e-3 ? LOW_DEGREE : tolerance >= 1e-6 ? MIDDLE_DEGREE : HIGH_DEGREE;
}

static etawake_code check_options(const etawake_table_options *options, bool has_own_tolerance,
                                  etawake_error *error)
{
    if (!(options->radius >= SMALLEST_RADIUS && options->radius <= LARGEST_RADIUS)) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                    "the table's radius is %g; it must be from %g to %g", options->radius,
                    SMALLEST_RADIUS, LARGEST_RADIUS);
    }
    if (!(options->tolerance >= ETAWAKE_MIN_TABLE_TOLERANCE &&
          options->tolerance <= ETAWAKE_MAX_TOLERANCE)) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                    "the table's tolerance is %g%s; it must be from %g to %g", options->tolerance,
                    has_own_tolerance ? "" : ", as it was given none and takes the solver's",
                    ETAWAKE_MIN_TABLE_TOLERANCE, ETAWAKE_MAX_TOLERANCE);
    }
    size_t smallest = growth_least_bytes(degree_for(options->tolerance));
    return options->max_bytes >= smallest
               ? ETAWAKE_OK
               : FAIL(error, ETAWAKE_BAD_ARGUMENT, "max_bytes is %zu; the smallest table takes %zu",
                      options->max_bytes, smallest);
}

static etawake_code build(const etawake_plan *plan, etawake_table_options options,
                          const float_state *callers, etawake_table *table, etawake_error *error)
{
    const solver_task *task = plan_task(plan);
    double length = 1 / plasma_screening_wavenumber(&task->plasma, task->speed);
    bool has_far_part = options.radius == 0.0;
    bool has_own_tolerance = options.tolerance != 0.0;
    options.radius = has_far_part ? DEFAULT_RADIUS * length : options.radius;
    options.tolerance = has_own_tolerance ? options.tolerance : task->tolerance;
    options.max_bytes = options.max_bytes != 0 ? options.max_bytes : DEFAULT_BYTES;
    thread_team team;
    etawake_code code = check_options(&options, has_own_tolerance, error);
    code = code == ETAWAKE_OK ? team_from_option(options.threads, callers, &team, error) : code;
    if (code != ETAWAKE_OK) {
        return code;
    }
    table->info = (etawake_table_info){
        .radius = options.radius,
        .tolerance = options.tolerance,
        .layer_thickness = has_far_part ? LAYER_THICKNESS * length : options.radius,
        .force_factor =
            task->plasma.si ? ELEMENTARY_CHARGE * ELEMENTARY_CHARGE / (4 * M_PI * EPSILON_0) : 1.0};
    table->degree = degree_for(options.tolerance);
    table->rotated = task->frame.symmetry == ETAWAKE_ROTATED;
    table->axes = axes_about(table->rotated ? task->frame.axis : UNIT_X);
    code = table_take_plan(table, plan, &team, error);
    code = code == ETAWAKE_OK
               ? growth_run(table, length, has_far_part, options.max_bytes, &team, error)
               : code;
    int slots = MOST_SLOTS;
    while (slots > FEWEST_SLOTS && count_bytes(table, slots) > options.max_bytes) {
        slots /= 2;
    }
    return code != ETAWAKE_OK || table_index(table, slots) ? code : table_lacks_memory(error);
}

etawake_code etawake_table_new(const etawake_plan *plan, const etawake_table_options *options,
                               etawake_table **table, etawake_error *error)
{
    USE_DEFAULT_FLOAT_STATE;
    if (table == NULL) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the place for the table is NULL");
    }
    *table = NULL;
    if (plan == NULL) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the plan is NULL");
    }
    etawake_table_options own;
    etawake_code code =
        abi_struct_read(&own, sizeof own, SIZE_THROUGH(etawake_table_options, max_bytes), options,
                        "etawake_table_options", error);
    if (code != ETAWAKE_OK) {
        return code;
    }
    etawake_table *made = calloc(1, sizeof *made);
    code = made != NULL ? build(plan, own, &callers_float_state, made, error)
                        : table_lacks_memory(error);
    if (code != ETAWAKE_OK) {
        etawake_table_free(made);
        return code;
    }
    *table = made;
    return ETAWAKE_OK;
}

void etawake_table_free(etawake_table *table)
{
    if (table != NULL) {
        etawake_plan_free(table->plan);
        free((void *)table->info.note);
        free(table->slots);
        free(table->cells);
        free(table->forks);
        free(table);
    }
}

etawake_code etawake_table_describe(const etawake_table *table, etawake_table_info *info,
                                    etawake_error *error)
{
    if (table == NULL) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the table is NULL");
    }
    etawake_table_info own;
    etawake_code code = abi_struct_read(&own, sizeof own, SIZE_THROUGH(etawake_table_info, is_full),
                                        info, "etawake_table_info", error);
    if (code == ETAWAKE_OK) {
        own = table->info;
        own.size = info->size;
        own.note = own.note != NULL ? own.note : "";
        abi_struct_write(info, &own, sizeof own);
    }
    return code;
}
