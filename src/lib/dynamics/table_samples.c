#include "dynamics/table_samples.h"

#include "base/constants.h"
#include "dynamics/field_points.h"

/* Shared work within the radius is prepared on the whole team. Where the other plan can take the
 * few points that are nearer, it begins at this t and at this many screening lengths. */
#define PREPARED_ANGLE 0x1p-4
#define PREPARED_DISTANCE 0.5

/* Radii or angles in that preparation, which lie a factor of sqrt(2) apart. */
enum { MAX_PREPARED = 160 };

/* On the meter. The first is the most that is prepared when there is another plan. A point of that
 * plan with the field takes the second, and the third times what it counts itself. */
#define MOST_PREPARED 2e10
#define WORK_OF_POINT 2e4
#define WORK_OF_FIELD 2

/* Shared work takes about this many times what was foreseen. */
#define SHORTFALL 2

enum { MOST_POINTS = 2 * CELL_NODES };

typedef struct polar_grid {
    double radii[MAX_PREPARED];
    double angles[2 * MAX_PREPARED + 2];
    etawake_grid grid;
} polar_grid;

/* It touches every part of the table from that r/radius and that t on. */
static void lay_grid(const table_sampler *sampler, double nearest, double core, polar_grid *own)
{
    own->grid =
        (etawake_grid){sizeof own->grid, ETAWAKE_POLAR, 0, 2, own->radii, .second = own->angles};
    own->angles[0] = 0.0;
    own->angles[1] = 180.0;
    for (int n = 0; n < MAX_PREPARED; n++) {
        double share = exp2(-0.5 * n);
        if (2 * share > nearest) {
            own->radii[own->grid.columns++] = share * sampler->radius;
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
    if (code == ETAWAKE_OK && plan_foresee(trial, grid) < MOST_PREPARED) {
        changes.grid = grid;
        code = plan_derive(plan, &changes, &sampler->shared, error);
        etawake_plan_free(trial);
    } else {
        sampler->shared = trial;
    }
    return code == ETAWAKE_UNSUPPORTED ? ETAWAKE_OK : code;
}

etawake_code sampler_begin(table_sampler *sampler, const etawake_table *table, table_detail detail,
                           double length, const thread_team *team, etawake_error *error)
{
    *sampler =
        (table_sampler){.team = *team, .radius = table->info.radius, .meter.limit = INFINITY};
    bool shares = plan_shares_work(table->plan);
    polar_grid within;
    lay_grid(sampler,
             shares ? detail.nearest : fmin(PREPARED_DISTANCE * length / sampler->radius, 0.5),
             shares ? detail.core : PREPARED_ANGLE, &within);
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

static void list_unsolved(table_sample *samples, int count, double radius, sample_points *list)
{
    list->points = (field_points){0, list->x, list->y, list->e_x, list->e_y, .cause = list->cause};
    for (int n = 0; n < count; n++) {
        if (samples[n].missed) {
            add_points(list, &samples[n], radius);
        }
    }
}

static etawake_code solve_shared(table_sampler *sampler, sample_points *list, double *paid,
                                 double allowance, etawake_error *error)
{
    const etawake_grid grid = field_points_grid(&list->points);
    double most = sampler->pointwise != NULL ? fmin(*paid, allowance) : allowance;
    double price = isinf(most) ? 0.0 : SHORTFALL * plan_foresee(sampler->shared, &grid);
    if (price > most) {
        return ETAWAKE_OK;
    }
    *paid -= price;
    etawake_code code = field_points_solve(sampler->shared, &list->points, error);
    if (code == ETAWAKE_OK) {
        take_values(list, sampler->radius);
    }
    return code;
}

static etawake_code solve_each(table_sampler *sampler, sample_points *list, double *paid,
                               etawake_error *error)
{
    double before = (double)sampler->meter.spent;
    etawake_code code =
        field_points_share(sampler->pointwise, &list->points, &sampler->team, error);
    double work = WORK_OF_POINT * (double)list->points.count +
                  WORK_OF_FIELD * ((double)sampler->meter.spent - before);
    sampler->meter.spent = (uint64_t)(before + work);
    *paid += work;
    if (code == ETAWAKE_OK) {
        take_values(list, sampler->radius);
    }
    return code;
}

etawake_code sampler_solve(table_sampler *sampler, table_sample *samples, int count,
                           double allowance, etawake_error *error)
{
    for (int n = 0; n < count; n++) {
        fill_known(&samples[n]);
    }
    sample_points list;
    list_unsolved(samples, count, sampler->radius, &list);
    if (list.points.count == 0) {
        return ETAWAKE_OK;
    }
    double distance = table_distance(list.owners[list.points.count / 2 - 1]->at[TABLE_RADIUS]);
    double *paid = &sampler->paid[(int)fmin(fmax(logb(distance) + OCTAVES / 2.0, 0), OCTAVES - 1)];
    etawake_code code =
        sampler->shared != NULL ? solve_shared(sampler, &list, paid, allowance, error) : ETAWAKE_OK;
    list_unsolved(samples, count, sampler->radius, &list);
    return code == ETAWAKE_OK && sampler->pointwise != NULL && list.points.count > 0
               ? solve_each(sampler, &list, paid, error)
               : code;
}
