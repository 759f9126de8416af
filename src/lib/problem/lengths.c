/* The unit in which a grid's keys give their lengths. */
#include <stdlib.h>

#include "problem/steps.h"

/* What the plasma lacks for that unit, or NULL. */
static const char *find_lack(const problem_physics *physics, int lengths)
{
    const problem_scales *scales = &physics->scales;
    if (lengths == LENGTHS_WAKE) {
        return scales->omega_p == 0      ? "is the speed through the ions divided by their plasma "
                                           "frequency, but there are no ions"
               : scales->flow_speed == 0 ? "is the speed through the ions divided by their plasma "
                                           "frequency, but the particle is at rest among them"
                                         : NULL;
    }
    if (lengths == LENGTHS_DEBYE) {
        return isinf(scales->k_debye) ? "is the total Debye length, but a cold species makes that 0"
                                      : NULL;
    }
    return scales->k_electrons == 0
               ? "is the electrons' Debye length, but there are no electrons with a temperature "
                 "(a species' role says whether it counts as electrons)"
               : NULL;
}

static double unit_size(const problem_scales *scales, int lengths)
{
    return lengths == LENGTHS_WAKE    ? fabs(scales->flow_speed) / scales->omega_p
           : lengths == LENGTHS_DEBYE ? 1 / scales->k_debye
                                      : 1 / scales->k_electrons;
}

/* 1 after an error. */
static double find_unit(etawake_problem *problem, int lengths)
{
    const problem_physics *physics = &problem->physics;
    key_address at = address_of(group_of(problem, GROUP_GRID), KEY_LENGTHS);
    const char *name = etawake_key_keyword(KEY_LENGTHS, lengths);
    if (physics->plasma->opaque) {
        record_error(problem, "custom_species", at,
                     "a plasma with a custom species has no known scales, so it cannot have "
                     "lengths = '%s'; give the grid in 'deck' lengths",
                     name);
        return 1;
    }
    const char *lack = find_lack(physics, lengths);
    if (!lack) {
        return unit_size(&physics->scales, lengths);
    }
    unsigned others = 1U << LENGTHS_DECK;
    for (int other = LENGTHS_WAKE; other <= LENGTHS_DEBYE_E; other++) {
        others |= find_lack(physics, other) ? 0 : 1U << other;
    }
    record_error(problem, "no_length_unit", at, "lengths = '%s' %s; give the grid in %s lengths",
                 name, lack, key_list_keywords(KEY_LENGTHS, others).text);
    return 1;
}

/* `storage` has room for a list. */
static grid_axis scale_axis(const grid_axis *axis, double unit, double *storage)
{
    if (!axis->values) {
        return grid_range(axis->min * unit, axis->max * unit, axis->count);
    }
    for (uint64_t i = 0; i < axis->count; i++) {
        storage[i] = axis->values[i] * unit;
    }
    return (grid_axis){axis->count, .values = storage};
}

void lengths_scale_grid(etawake_problem *problem)
{
    grid_axis *axes = problem->grid.axes;
    if (problem->grid_unit == 1) {
        return;
    }
    size_t listed = 0;
    for (int n = 0; n < AXES; n++) {
        listed += axes[n].values ? axes[n].count : 0;
    }
    free(problem->scaled_lists);
    double *storage = problem->scaled_lists = calloc(listed + 1, sizeof *storage);
    if (!storage) {
        problem->grid = (grid_geometry){.kind = problem->grid.kind};
        require_memory(problem, NULL);
        return;
    }
    double largest = 0;
    for (int n = 0; n < AXES; n++) {
        if (!geometry_is_angle(&problem->grid, n)) {
            double ends[2];
            axes[n] = scale_axis(&axes[n], problem->grid_unit, storage);
            grid_axis_ends(&axes[n], &ends[0], &ends[1]);
            largest = fmax(largest, fmax(-ends[0], ends[1]));
            storage += axes[n].values ? axes[n].count : 0;
        }
    }
    if (largest > NUMBER_LARGEST) {
        record_error(problem, "out_of_range",
                     address_of(group_of(problem, GROUP_GRID), KEY_LENGTHS),
                     "the grid's unit of length is %g, so the grid reaches %g, which is over the "
                     "limit of %g; make it cover a smaller region",
                     problem->grid_unit, largest, NUMBER_LARGEST);
    }
}

void lengths_apply(etawake_problem *problem)
{
    int lengths = section_keyword(group_of(problem, GROUP_GRID), KEY_LENGTHS);
    problem->grid_unit = lengths == LENGTHS_DECK ? 1 : find_unit(problem, lengths);
    lengths_scale_grid(problem);
}
