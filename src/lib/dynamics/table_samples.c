#include "dynamics/table_samples.h"

#include "base/constants.h"
#include "dynamics/field_points.h"

/* The shared work is prepared for points down to this t, in any plasma. */
#define PREPARED_ANGLE 0x1p-16

/* Radii or angles in that preparation, which lie a factor of sqrt(2) apart. */
enum { MAX_PREPARED = 160 };

/* On the meter: the shared work that is still less than solving the points one by one. The first is
 * for all within the radius, and the second for each doubling of the distance beyond it. */
#define CHEAP_WITHIN 2e10
#define CHEAP_RING 4e7

enum { MOST_POINTS = 2 * CELL_NODES * CELL_NODES };

typedef struct polar_grid {
    double radii[MAX_PREPARED];
    double angles[2 * MAX_PREPARED + 2];
    etawake_grid grid;
} polar_grid;

/* It touches every part of the table between those two values of r/radius. */
static void lay_grid(const table_sampler *sampler, double nearest, double furthest, double core,
                     polar_grid *own)
{
    own->grid =
        (etawake_grid){sizeof own->grid, ETAWAKE_POLAR, 0, 2, own->radii, .second = own->angles};
    own->angles[0] = 0.0;
    own->angles[1] = 180.0;
    for (int n = 0; n < MAX_PREPARED; n++) {
        double share = exp2(-0.5 * n);
        if (2 * share * furthest > nearest) {
            own->radii[own->grid.columns++] = share * furthest * sampler->radius;
        }
        if (share > core) {
            own->angles[own->grid.rows++] = atan(share) * (360 / PI);
            own->angles[own->grid.rows++] = 180 - atan(share) * (360 / PI);
        }
    }
}

/* A plasma that the spectral method cannot solve, or a machine without a BLAS, is no failure as
 * long as the table's own method is another. */
static etawake_code try_shared(table_sampler *sampler, const etawake_plan *plan,
                               plan_changes changes, const etawake_grid *grid, etawake_error *error)
{
    etawake_plan *trial = NULL;
    changes.method = ETAWAKE_SPECTRAL;
    etawake_code code = plan_derive(plan, &changes, &trial, error);
    if (code == ETAWAKE_OK && plan_foresee(trial, grid) < CHEAP_WITHIN) {
        changes.grid = grid;
        code = plan_derive(plan, &changes, &sampler->shared, error);
    }
    etawake_plan_free(trial);
    return code == ETAWAKE_UNSUPPORTED ? ETAWAKE_OK : code;
}

etawake_code sampler_begin(table_sampler *sampler, const etawake_table *table, table_detail detail,
                           const thread_team *team, etawake_error *error)
{
    *sampler = (table_sampler){
        .team = *team, .radius = table->info.radius, .cheap_reach = 1.0, .meter.limit = INFINITY};
    polar_grid within;
    lay_grid(sampler, detail.nearest, 1.0, fmin(detail.core, PREPARED_ANGLE), &within);
    bool shares = plan_shares_work(table->plan);
    const plan_changes changes = {SOLVER_SHARE * table->info.tolerance,
                                  ETAWAKE_ELECTRIC,
                                  shares ? &within.grid : NULL,
                                  *team,
                                  .on_axis = true,
                                  .for_turned_points = true,
                                  .meter = &sampler->meter};
    etawake_code code =
        plan_derive(table->plan, &changes, shares ? &sampler->shared : &sampler->pointwise, error);
    if (code == ETAWAKE_OK && !shares) {
        code = try_shared(sampler, table->plan, changes, &within.grid, error);
    }
    if (sampler->shared != NULL) {
        plan_keep_work(sampler->shared);
    }
    return code;
}

void sampler_end(table_sampler *sampler)
{
    etawake_plan_free(sampler->shared);
    etawake_plan_free(sampler->pointwise);
}

/* Of a sampler that has both plans. The loop ends, since the work grows or the distance does. */
static bool is_within_reach(table_sampler *sampler, double distance)
{
    while (distance > sampler->cheap_reach && !sampler->has_found_reach) {
        polar_grid ring;
        lay_grid(sampler, 2 * sampler->cheap_reach, 2 * sampler->cheap_reach, 0.25, &ring);
        double work = plan_foresee(sampler->shared, &ring.grid);
        sampler->has_found_reach = !(work > 0.0 && work < CHEAP_RING);
        sampler->cheap_reach *= sampler->has_found_reach ? 1 : 2;
    }
    return distance <= sampler->cheap_reach;
}

/* Two points for each of some samples, one on each side of the charge. */
typedef struct sample_points {
    table_sample *owners[MOST_POINTS / 2];
    double x[MOST_POINTS];
    double y[MOST_POINTS];
    double e_x[MOST_POINTS];
    double e_y[MOST_POINTS];
    uint8_t cause[MOST_POINTS];
    field_points points;
} sample_points;

static void clear_points(sample_points *list)
{
    list->points = (field_points){0, list->x, list->y, list->e_x, list->e_y, .cause = list->cause};
}

static void add_points(sample_points *list, table_sample *sample, double radius)
{
    double r = radius * table_distance(sample->at[TABLE_RADIUS]);
    list->owners[list->points.count / 2] = sample;
    for (int sign = 1; sign >= -1; sign -= 2) {
        list->x[list->points.count] = sign * r * table_cosine(sample->at[TABLE_ANGLE]);
        list->y[list->points.count++] = r * table_sine(sample->at[TABLE_ANGLE]);
    }
}

static void take_values(const sample_points *list, double radius)
{
    for (size_t n = 0; n < list->points.count; n++) {
        table_sample *sample = list->owners[n / 2];
        double r = radius * table_distance(sample->at[TABLE_RADIUS]);
        sample->values[2 * (n % 2)] = list->e_x[n] * r * r;
        sample->values[2 * (n % 2) + 1] = list->e_y[n] * r * r;
        sample->missed = (n % 2 == 1 && sample->missed) || list->cause[n] != ETAWAKE_CAUSE_NONE ||
                         !isfinite(list->e_x[n] + list->e_y[n]);
    }
}

/* At the charge the field is the bare one. Any plasma screens r^2 E to 0 at an infinite distance.
 */
static void fill_known(table_sample *sample)
{
    double size = sample->at[TABLE_RADIUS] == 0.0 ? 1.0 : 0.0;
    sample->values[0] = size * table_cosine(sample->at[TABLE_ANGLE]);
    sample->values[2] = -sample->values[0];
    sample->values[1] = sample->values[3] = size * table_sine(sample->at[TABLE_ANGLE]);
    sample->missed = sample->at[TABLE_RADIUS] > 0.0 && sample->at[TABLE_RADIUS] < TABLE_INFINITY;
}

static bool is_affordable(const table_sampler *sampler, const field_points *points,
                          double allowance)
{
    const etawake_grid grid = field_points_grid(points);
    return sampler->pointwise != NULL || isinf(allowance) ||
           plan_foresee(sampler->shared, &grid) <= allowance;
}

etawake_code sampler_solve(table_sampler *sampler, table_sample *samples, int count,
                           double allowance, etawake_error *error)
{
    sample_points list;
    clear_points(&list);
    for (table_sample *sample = samples; sample < samples + count; sample++) {
        fill_known(sample);
        if (sample->missed && sampler->shared != NULL &&
            (sampler->pointwise == NULL ||
             is_within_reach(sampler, table_distance(sample->at[TABLE_RADIUS])))) {
            add_points(&list, sample, sampler->radius);
        }
    }
    etawake_code code = ETAWAKE_OK;
    if (list.points.count > 0 && is_affordable(sampler, &list.points, allowance)) {
        code = field_points_solve(sampler->shared, &list.points, error);
        if (code != ETAWAKE_OK) {
            return code;
        }
        take_values(&list, sampler->radius);
    }
    clear_points(&list);
    for (int n = 0; n < count && sampler->pointwise != NULL; n++) {
        if (samples[n].missed) {
            add_points(&list, &samples[n], sampler->radius);
        }
    }
    if (list.points.count > 0) {
        code = field_points_share(sampler->pointwise, &list.points, &sampler->team, error);
    }
    if (code == ETAWAKE_OK) {
        take_values(&list, sampler->radius);
    }
    return code;
}
