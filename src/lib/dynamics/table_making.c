/* The public call that makes a table of forces. */
#include <stdlib.h>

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
                    has_own_tolerance ? "" : ", which is the solver's since none was given",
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
    return code != ETAWAKE_OK || table_index(table, table_most_slots(table, options.max_bytes))
               ? code
               : table_lacks_memory(error);
}

etawake_code etawake_table_new(const etawake_plan *plan, const etawake_table_options *options,
                               etawake_table **table, etawake_error *error)
{
    USE_DEFAULT_FLOAT_STATE;
    if (table == NULL) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the pointer for the table is NULL");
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
