#include "crossed_cases.h"

#include <stdio.h>

#include "math/graded.h"
#include "plasma/space_response.h"
#include "random_cases.h"

#define IONS(along, across, gyration, rate)                                                        \
    {                                                                                              \
        .omega_p = 1.0, .v_th = (along), .v_th_perp = (across), .omega_c = (gyration),             \
        .collision_rate = (rate)                                                                   \
    }
#define ELECTRONS(k)                                                                               \
    {                                                                                              \
        .model = ETAWAKE_STATIC, .k_debye = (k)                                                    \
    }

const crossed_case crossed_cases[] = {
    {{"crossed/crossed_right", 3.0, {IONS(1.0, 0.0, 0.7, 0.3), ELECTRONS(0.3)}},
     .field = {0.0, 1.0, 0.0}},
    {{"crossed/crossed_oblique", 4.0, {IONS(1.0, 0.0, 2.0, 0.25), ELECTRONS(0.2)}},
     .field = {0.819152044288992, 0.573576436351046, 0.0}},
    {{"crossed/crossed_flat", 2.0, {IONS(0.7, 1.2, 2.5, 0.3), ELECTRONS(0.3)}},
     .field = {0.5, 0.866025403784438, 0.0}},
    {{"crossed/crossed_bunch", 3.0, {IONS(1.0, 0.0, 2.0, 0.3), ELECTRONS(0.2)}},
     .field = {1.0, 1.0, 0.0},
     .bunch = {0.6, 0.6}},
    {.wake.name = NULL}};

vector3 field_at(double degrees)
{
    return (vector3){cos(degrees * PI / 180), sin(degrees * PI / 180), 0.0};
}

etawake_plasma *crossed_plasma(const crossed_case *own)
{
    etawake_plasma *plasma = case_plasma(&own->wake);
    const double along[] = {own->field.x, own->field.y, own->field.z};
    CHECK(etawake_plasma_set_field(plasma, along, NULL) == ETAWAKE_OK);
    return plasma;
}

etawake_code crossed_plan(const crossed_case *own, etawake_options options, etawake_plan **plan,
                          etawake_error *error)
{
    etawake_plasma *plasma = crossed_plasma(own);
    options.size = sizeof options;
    options.speed = own->wake.speed;
    options.sigma_x = own->bunch.along;
    options.sigma_perp = own->bunch.across;
    etawake_code code = etawake_plan_new(plasma, &options, plan, error);
    etawake_plasma_free(plasma);
    return code;
}

void crossed_solve(const etawake_plan *plan, const crossed_case *own, int fields,
                   const vector3 *points, int count, bunch_values *found)
{
    double at[3][CROSSED_POINTS];
    double values[7][CROSSED_POINTS] = {{0}};
    uint8_t marks[2][CROSSED_POINTS] = {{0}};
    for (int n = 0; n < count; n++) {
        at[0][n] = points[n].x;
        at[1][n] = points[n].y;
        at[2][n] = points[n].z;
    }
    const etawake_grid grid = {sizeof grid, ETAWAKE_POINTS, (size_t)count, 1,
                               at[0],       at[1],          .third = at[2]};
    bool field = (fields & ETAWAKE_ELECTRIC) != 0;
    etawake_results results = {sizeof results,
                               values[0],
                               values[1],
                               marks[0],
                               .phi_induced = fields & ETAWAKE_INDUCED ? values[2] : NULL,
                               .e_x = field ? values[3] : NULL,
                               .e_y = field ? values[4] : NULL,
                               .cause = marks[1],
                               .e_z = field ? values[5] : NULL,
                               .phi = bunch_is_point(own->bunch) ? NULL : values[6]};
    CHECK(etawake_plan_evaluate(plan, &grid, &results, NULL) == ETAWAKE_OK);
    for (int n = 0; n < count; n++) {
        found[n] = (bunch_values){values[6][n],
                                  values[2][n],
                                  {values[3][n], values[4][n], values[5][n]},
                                  .ratio = values[0][n],
                                  .error = values[1][n],
                                  .status = marks[0][n],
                                  .cause = marks[1][n]};
    }
}

double crossed_misfit(const crossed_case *own, int fields, vector3 at, bunch_values one,
                      bunch_values other)
{
    double r = bunch_weighing_distance(own->bunch, vector_length(at));
    int flags = one.status | other.status;
    double misfit = 0.0;
    if (!(flags & ETAWAKE_MISSED_POTENTIAL)) {
        misfit = worse_error(fabs(one.ratio - other.ratio), r * fabs(one.phi - other.phi));
        double length = fields & ETAWAKE_INDUCED ? fmax(r, case_screening_length(&own->wake)) : 0.0;
        misfit = worse_error(misfit, length * fabs(one.induced - other.induced));
    }
    if ((fields & ETAWAKE_ELECTRIC) && !(flags & ETAWAKE_MISSED_FIELD) && r > 0.0) {
        vector3 apart = vector_add(one.field, -1.0, other.field);
        misfit = worse_error(
            misfit, r * r * worse_error(fabs(apart.x), worse_error(fabs(apart.y), fabs(apart.z))));
    }
    return misfit;
}

typedef struct plain_job {
    const crossed_case *own;
    const vector3 *points;
    int count;
    space_medium medium;
    plain_waves sums;
} plain_job;

/* The waves with one |k| and k_x > 0, which stand for their opposites too. */
static void add_ring(plain_job *job, double k, double u, double weight, int count)
{
    const space_medium *medium = &job->medium;
    double unit = medium->still.k_unit;
    double k_perp = k * sqrt(1 - u * u);
    vector3 given[MODE_BATCH];
    double complex response[MODE_BATCH] = {0};
    space_waves waves = {.count = count};
    for (int n = 0; n < count; n++) {
        double azimuth = 2 * PI * (n + 0.5) / count;
        given[n] = (vector3){k * u, k_perp * cos(azimuth), k_perp * sin(azimuth)};
        waves.k[n] = axes_resolve(&medium->axes, vector_scale(given[n], 1 / unit));
    }
    for (int species = 0; species < medium->still.plasma.count; species++) {
        mode_batch batch;
        space_respond(medium, species, &waves, false, &batch);
        for (int n = 0; n < count; n++) {
            response[n] += unit * unit * mode_batch_response(&batch, n);
        }
    }
    double form =
        exp(-(pow(k * u * job->own->bunch.along, 2) + pow(k_perp * job->own->bunch.across, 2)) / 2);
    for (int n = 0; n < count; n++) {
        double complex term =
            -2 * weight * form / (PI * count) * response[n] / (k * k + response[n]);
        job->sums.drag = vector_add(job->sums.drag, form * cimag(term), given[n]);
        for (int point = 0; point < job->count; point++) {
            job->sums.induced[point] +=
                creal(term * cexp(I * vector_dot(given[n], job->points[point])));
        }
    }
}

plain_waves crossed_plain_sum(const crossed_case *own, const vector3 *points, int count,
                              int fineness)
{
    etawake_plasma *plasma = crossed_plasma(own);
    plain_job job = {own, points, .count = count};
    space_medium_make(plasma, own->wake.speed, isa_default(), &job.medium);
    double top = 6 / fmin(own->bunch.along, own->bunch.across);
    graded_rule radial = {0.0, top, 2.0 / fineness, .features = {{0.0, top / 30 / fineness}}};
    while (graded_next(&radial)) {
        graded_rule polar = {0.0, 1.0, 2.0 / fineness, .features = {{0.0, 0.2 / fineness}}};
        while (graded_next(&polar)) {
            for (int n = 0; n < GRADED_NODES * GRADED_NODES; n++) {
                int a = n / GRADED_NODES;
                int b = n % GRADED_NODES;
                add_ring(&job, radial.place[a], polar.place[b], radial.weight[a] * polar.weight[b],
                         32 * fineness);
            }
        }
    }
    etawake_plasma_free(plasma);
    return job.sums;
}

void crossed_print(const crossed_case *own)
{
    case_print(&own->wake);
    printf("# field (%.17g, %.17g, %.17g), bunch %.17g by %.17g\n", own->field.x, own->field.y,
           own->field.z, own->bunch.along, own->bunch.across);
}
