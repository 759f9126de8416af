/* The wake of a Gaussian bunch: reference tables, closed forms, limits, and what is refused. */
#include <stdio.h>
#include <string.h>

#include "base/constants.h"
#include "oracle.h"
#include "plain_transform.h"
#include "random_cases.h"
#include "solver/bunch_source.h"
#include "solver/solver.h"

static const struct {
    wake_case wake;
    bunch_size size;
    double drag; /* as beside each table */
} tables[] = {
    {{"bunches/bunch_round", 4, {{.omega_p = 1, .v_th = 1}}}, {1, 1}, -0.0637231849},
    {{"bunches/bunch_long",
      32,
      {{.omega_p = 1, .v_th = 1}, {.model = ETAWAKE_STATIC, .k_debye = 0.125}}},
     {30, 3},
     -0.000238165798},
    {{"bunches/bunch_collisional",
      10,
      {{.omega_p = 1, .v_th = 1, .collision_rate = 0.1},
       {.model = ETAWAKE_STATIC, .k_debye = 0.1}}},
     {2, 6},
     -0.00290100217},
};

static void check_table(int index, double tolerance, const char *instruction_set)
{
    const double last_digit = 6e-11; /* of each entry */
    bunch_size size = tables[index].size;
    double rows[REFERENCE_MAX_ROWS][REFERENCE_COLUMNS];
    int count = reference_read(tables[index].wake.name, rows);
    etawake_plan *plan =
        case_plan(&tables[index].wake, (etawake_options){.tolerance = tolerance,
                                                         .fields = ETAWAKE_ELECTRIC,
                                                         .instruction_set = instruction_set,
                                                         .sigma_x = size.along,
                                                         .sigma_perp = size.across});
    if (!CHECK(count > 10 && etawake_plan_method(plan) == ETAWAKE_SPECTRAL)) {
        return;
    }
    plan_keep_work(plan);
    for (int n = 0; n < count; n++) {
        const double *row = rows[n];
        double r = hypot(row[0], row[1]);
        bunch_values found = bunch_solve(plan, ETAWAKE_ELECTRIC, (vector3){row[0], row[1], 0.0});
        CHECK(found.status == 0 && found.error <= tolerance);
        CHECK_CLOSE(found.ratio, row[2],
                    fmin(tolerance, found.error + row[4] + last_digit * fabs(row[2])));
        CHECK_CLOSE(r * found.phi, found.ratio, 1e-14);
        CHECK_CLOSE(r * r * found.field.x, row[3], tolerance);
    }
    etawake_plan_free(plan);
}

static void the_tables_are_met(void)
{
    for (int n = 0; n < COUNT(tables); n++) {
        for (int set = 0; set < instruction_set_count(); set++) {
            check_table(n, 1e-6, etawake_instruction_set(set));
            check_table(n, 1e-9, etawake_instruction_set(set));
        }
        vector3 drag = bunch_drag(&tables[n].wake, tables[n].size);
        CHECK_CLOSE(drag.x / tables[n].drag, 1.0, 1e-8);
        CHECK(drag.y == 0.0 && drag.z == 0.0);
    }
}

/* A round bunch's own potential is made of error functions, and a spheroid's is known at its
 * centre.
 */
static void the_source_meets_its_closed_forms(void)
{
    for (int n = -6; n <= 8; n++) {
        double r = pow(2, n);
        double k = 0.7;
        vector3 at = {0.6 * r, 0.0, -0.8 * r};
        source_values bare = source_of_bunch((bunch_size){1, 1}, 0.0, at);
        double inside = erf(r / M_SQRT2) - r * exp(-r * r / 2) / SQRT_HALF_PI;
        CHECK_CLOSE(r * bare.potential, erf(r / M_SQRT2), 1e-14);
        CHECK_CLOSE(r * r * bare.field.x, 0.6 * inside, 1e-14);
        CHECK_CLOSE(r * r * bare.field.z, -0.8 * inside, 1e-14);
        double screened =
            exp(-k * r) * erfc((k - r) / M_SQRT2) - exp(k * r) * erfc((k + r) / M_SQRT2);
        CHECK_CLOSE(r * source_of_bunch((bunch_size){1, 1}, k, at).potential,
                    exp(k * k / 2) * screened / 2, 1e-14);
    }
    for (int n = 1; n <= 21; n += 4) {
        double thin = pow(10, -n);
        double focus = sqrt(1 - thin * thin) * SQRT_HALF_PI;
        CHECK_CLOSE(focus * source_of_bunch((bunch_size){1, thin}, 0.0, (vector3){0}).potential /
                        acosh(1 / thin),
                    1.0, 1e-14);
        CHECK_CLOSE(focus * source_of_bunch((bunch_size){thin, 1}, 0.0, (vector3){0}).potential,
                    acos(thin), 1e-14);
    }
}

/* exp(s) E_1(s) = int_0^inf exp(-t) dt/(s + t) */
static double scaled_integral(double s)
{
    const double step = 0.1;
    trapezoid sum = {0};
    for (int n = -900; n < 45; n++) {
        double t = exp(n * step);
        trapezoid_add(&sum, step * t * exp(-t) / (s + t));
    }
    return creal(trapezoid_sum(&sum));
}

/* Far behind, the wave is all that is left but for a part that falls as 1/x^3. Its charge has the
 * bunch's own profile. */
static void a_cold_fluid_has_its_closed_forms_on_the_axis(void)
{
    const bunch_size sizes[] = {{1, 1}, {0.3, 2}, {2, 0.1}, {1e-3, 0.02}};
    const double tolerance = 1e-5;
    for (int n = 0; n < COUNT(sizes); n++) {
        bunch_size size = sizes[n];
        etawake_plan *plan = bunch_plan(&cold_fluid, size, tolerance, EVERY_FIELD);
        double form = exp(-size.along * size.along / 2);
        double height = form * scaled_integral(size.across * size.across / 2);
        for (int step = 0; step < 3 && CHECK(plan != NULL); step++) {
            double x = -100.0 - step;
            plan_keep_work(plan);
            bunch_values found = bunch_solve(plan, EVERY_FIELD, (vector3){x, 0.0, 0.0});
            CHECK(found.status == 0);
            CHECK_CLOSE(found.field.x, -height * cos(x), 7 / pow(x, 4));
            CHECK_CLOSE(found.phi, height * sin(x), 2.3 / pow(-x, 3));
            CHECK_CLOSE(2 * PI * found.density, form * sin(x) / pow(size.across, 2),
                        tolerance / (2 * -x));
        }
        etawake_plan_free(plan);
    }
}

/* The difference falls as the square of the size. */
static void a_shrinking_bunch_tends_to_the_point_charge(void)
{
    const vector3 points[] = {{-7, 0, 0}, {-12, 2, 0}, {0.5, 0.3, 0}, {0, 1, 0}};
    etawake_plan *romberg =
        case_plan(&warm_plasma, (etawake_options){.tolerance = 1e-10,
                                                  .fields = ETAWAKE_INDUCED | ETAWAKE_ELECTRIC});
    for (int power = 2; power <= 14; power += 3) {
        double sigma = pow(10, -power);
        bunch_size size = {sigma, power % 2 ? sigma / 30 : sigma * 2};
        etawake_plan *plan =
            bunch_plan(&warm_plasma, size, 1e-9, ETAWAKE_INDUCED | ETAWAKE_ELECTRIC);
        for (int n = 0; n < COUNT(points) && CHECK(plan != NULL); n++) {
            double r = vector_length(points[n]);
            solution point =
                solve_at(romberg, ETAWAKE_INDUCED | ETAWAKE_ELECTRIC, points[n].x, points[n].y);
            const bunch_values expected = {
                point.ratio / r, point.induced,
                .field = {point.r2_ex / (r * r), point.r2_ey / (r * r), 0.0}};
            bunch_values found = bunch_solve(plan, ETAWAKE_INDUCED | ETAWAKE_ELECTRIC, points[n]);
            CHECK(bunch_agrees(&warm_plasma, size, points[n], found, expected,
                               1e-9 + 100 * sigma * sigma));
        }
        CHECK_CLOSE(bunch_solve(plan, ETAWAKE_INDUCED, (vector3){0}).induced,
                    solve_at(romberg, ETAWAKE_INDUCED, 0, 0).induced, 1e-9 + 2 * sigma);
        etawake_plan_free(plan);
    }
    etawake_plan_free(romberg);
}

static void all_is_finite_and_right_at_the_centre(void)
{
    const wake_case wakes[] = {
        warm_plasma,
        {"mirrored",
         0,
         {{.model = ETAWAKE_FIELD_DRIVEN,
           .omega_p = 1,
           .v_th = 1,
           .drift = 2,
           .collision_rate = 0.5}}},
        {"magnetised", 2, {{.omega_p = 1, .v_th = 1, .omega_c = 0.7, .collision_rate = 0.2}}},
        {"fermi",
         2,
         {{.model = ETAWAKE_FERMI, .omega_p = 0.7, .v_fermi = 1, .k_fermi = 1, .theta = 0.3}}}};
    const bunch_size sizes[] = {{0.5, 0.5}, {3, 0.4}, {0.6, 2}, {0.2, 0.3}};
    for (int n = 0; n < COUNT(wakes); n++) {
        etawake_plan *plan = bunch_plan(&wakes[n], sizes[n], 1e-8, EVERY_FIELD);
        bunch_values found = bunch_solve(plan, EVERY_FIELD, (vector3){0});
        bunch_values coarse;
        bunch_values plain = plain_bunch_transform(&wakes[n], sizes[n], 0, 0, 1e-9, &coarse);
        CHECK(bunch_agrees(&wakes[n], sizes[n], (vector3){0}, coarse, plain, 1e-9));
        CHECK(bunch_agrees(&wakes[n], sizes[n], (vector3){0}, found, plain, 1e-8));
        CHECK(found.ratio == 0.0 && found.field.y == 0.0 && found.field.z == 0.0);
        etawake_plan_free(plan);
    }
}

/* At rest, a plasma screens each Gaussian as exp(-r)/r. */
static void any_shape_is_screened_at_rest(void)
{
    const wake_case still = {"still", 0, {{.omega_p = 1.3, .v_th = 1}}};
    const bunch_size sizes[] = {{1e3, 1e-3}, {1e-6, 10}, {1e9, 1e9}, {1e-15, 1e-18}};
    for (int n = 0; n < COUNT(sizes); n++) {
        bunch_size size = sizes[n];
        etawake_plan *plan = bunch_plan(&still, size, 1e-6, ETAWAKE_ELECTRIC);
        for (int step = 0; step < 8 && CHECK(plan != NULL); step++) {
            vector3 at = {size.along * (pow(-3, step) - 1) / 9, size.across * (step % 3) * step,
                          0.0};
            source_values own = source_of_bunch(size, 1.3, at);
            CHECK(bunch_agrees(&still, size, at, bunch_solve(plan, ETAWAKE_ELECTRIC, at),
                               (bunch_values){own.potential, .field = own.field}, 1e-6));
        }
        etawake_plan_free(plan);
    }
}

static void a_point_has_its_value_in_any_grid(void)
{
    const double x[] = {-40, -17, -3, -0.2, 0, 1, 33};
    const double y[] = {-9, 0, 0.01, 0.3, 2, 70};
    const double z[] = {0, 0.5};
    const etawake_grid grid = {sizeof grid, ETAWAKE_CARTESIAN, COUNT(x), COUNT(y), x,
                               y,           COUNT(z),          z};
    const bunch_size sizes[] = {{2, 0.01}, {0.02, 1}};
    for (int n = 0; n < COUNT(sizes); n++) {
        etawake_plan *alone = bunch_plan(&warm_plasma, sizes[n], 1e-4, ETAWAKE_ELECTRIC);
        etawake_plan *shared =
            case_plan(&warm_plasma, (etawake_options){.tolerance = 1e-4,
                                                      .fields = ETAWAKE_ELECTRIC,
                                                      .threads = 2,
                                                      .grid = &grid,
                                                      .sigma_x = sizes[n].along,
                                                      .sigma_perp = sizes[n].across});
        double phi[COUNT(x) * COUNT(y) * COUNT(z)];
        double e_z[COUNT(phi)];
        etawake_results results = {sizeof results, .phi = phi, .e_z = e_z};
        CHECK(etawake_plan_evaluate(shared, &grid, &results, NULL) == ETAWAKE_OK);
        plan_keep_work(alone);
        for (size_t index = 0; index < (size_t)COUNT(phi); index++) {
            bunch_values found =
                bunch_solve(alone, ETAWAKE_ELECTRIC, solver_grid_position(&grid, index));
            CHECK(found.phi == phi[index] && found.field.z == e_z[index]);
        }
        CHECK(bunch_solve(shared, 0, (vector3){1e200, 1, 0}).cause == ETAWAKE_CAUSE_RANGE);
        etawake_plan_free(alone);
        etawake_plan_free(shared);
    }
}

/* ---- Rotated plasmas ---- */

/* Turns x into y, and y into -x. */
static vector3 quarter_turned(vector3 a)
{
    return (vector3){-a.y, a.x, a.z};
}

static void a_round_bunch_turns_with_the_plasma(void)
{
    const bunch_size size = {0.7, 0.7};
    const wake_case turned = case_turned(warm_plasma, (vector3){0, 1, 0}, 1.5);
    const vector3 at = {-6, 1, 0.5};
    etawake_plan *straight = bunch_plan(&warm_plasma, size, 1e-9, EVERY_FIELD);
    etawake_plan *rotated = bunch_plan(&turned, size, 1e-7, EVERY_FIELD);
    bunch_values expected = bunch_solve(straight, EVERY_FIELD, at);
    expected.field = quarter_turned(expected.field);
    CHECK(bunch_agrees(&warm_plasma, size, at,
                       bunch_solve(rotated, EVERY_FIELD, quarter_turned(at)), expected, 1e-7));
    etawake_plan_free(straight);
    etawake_plan_free(rotated);
}

/* The transform over all of k-space, in polar coordinates about the bunch's own axis. A Lorentzian
 * has P = omega_p^2/(v_th - i n.V)^2, and that of -n is its conjugate. */
static bunch_values sum_over_waves(const wake_case *wake, bunch_size size, vector3 at)
{
    enum { RADII = 64, RINGS = 48, AZIMUTHS = 64 };
    const etawake_species *ions = wake->species;
    const vector3 flow = {wake->speed - ions->drift, -ions->drift_y, -ions->drift_z};
    const gauss_rule rule = gauss_rule_make();
    bunch_values sum = {0};
    for (int n = 0; n < RINGS * AZIMUTHS; n++) {
        int panel = n / AZIMUTHS / NODES;
        double u = (panel + rule.place[n / AZIMUTHS % NODES]) * NODES / RINGS;
        double azimuth = 2 * PI * (n % AZIMUTHS) / AZIMUTHS;
        vector3 unit = {u, sqrt(1 - u * u) * cos(azimuth), sqrt(1 - u * u) * sin(azimuth)};
        double complex p = cpow(ions->omega_p / CMPLX(ions->v_th, -vector_dot(unit, flow)), 2);
        double last = 7.5 / hypot(u * size.along, sqrt(1 - u * u) * size.across);
        for (int m = 0; m < RADII; m++) {
            panel = m / NODES;
            double place = (panel + rule.place[m % NODES]) * NODES / RADII;
            double k = last * place * place;
            double weight = rule.weight[n / AZIMUTHS % NODES] * NODES / RINGS *
                            rule.weight[m % NODES] * NODES / RADII * 2 * place * last * 2 /
                            (PI * AZIMUTHS);
            double complex wave = weight * exp(-pow(7.5 * k / last, 2) / 2) *
                                  cexp(I * k * vector_dot(unit, at)) / (k * k + p);
            sum.phi += creal(k * k * wave);
            sum.induced -= creal(p * wave);
            sum.field = vector_add(sum.field, k * k * k * cimag(wave), unit);
            sum.density -= creal(k * k * p * wave) / (4 * PI);
        }
    }
    return sum;
}

static void any_other_bunch_is_averaged(void)
{
    const wake_case tilted = {
        "tilted",
        0.5,
        {{.model = ETAWAKE_LORENTZIAN, .omega_p = 1, .v_th = 1, .drift_y = -0.6, .drift_z = 0.3}}};
    const bunch_size sizes[] = {{1.5, 0.5}, {0.5, 1}, {1, 1 + 1e-9}};
    const double x[] = {0, -1.5, 0.7};
    const double y[] = {0, -1, 0.9};
    const double z[] = {0, 0.8, 0.2};
    const etawake_grid grid = {sizeof grid, ETAWAKE_POINTS, COUNT(x), 1, x, y, .third = z};
    for (int n = 0; n < COUNT(sizes); n++) {
        etawake_plan *alone = bunch_plan(&tilted, sizes[n], 1e-7, EVERY_FIELD);
        etawake_plan *shared = case_plan(&tilted, (etawake_options){.tolerance = 1e-7,
                                                                    .fields = EVERY_FIELD,
                                                                    .grid = &grid,
                                                                    .sigma_x = sizes[n].along,
                                                                    .sigma_perp = sizes[n].across});
        for (size_t index = 0; index < grid.columns && CHECK(alone != NULL && shared != NULL);
             index++) {
            vector3 at = solver_grid_position(&grid, index);
            bunch_values found = bunch_solve(shared, EVERY_FIELD, at);
            CHECK(bunch_agrees(&tilted, sizes[n], at, found, sum_over_waves(&tilted, sizes[n], at),
                               1e-7));
            CHECK(found.error > 0.0 && found.error < 1e-7 &&
                  found.ratio == vector_length(at) * found.phi);
            CHECK(index > 0 || bunch_solve(alone, 0, at).phi == found.phi);
        }
        CHECK(bunch_solve(alone, 0, (vector3){1e200, 1, 0}).cause == ETAWAKE_CAUSE_RANGE);
        etawake_plan_free(alone);
        etawake_plan_free(shared);
    }
}

/* At the longest that is allowed, a tilt of 1e-9 changes nothing that shows. */
static void a_slight_tilt_leaves_a_long_bunch_as_it_was(void)
{
    const bunch_size size = {5, 0.05};
    const wake_case turned = case_turned(warm_plasma, (vector3){1, 1e-9, 0}, warm_plasma.speed);
    etawake_plan *straight = bunch_plan(&warm_plasma, size, 1e-6, EVERY_FIELD);
    etawake_plan *rotated = bunch_plan(&turned, size, 1e-4, EVERY_FIELD);
    for (int n = 0; n < 12 && CHECK(rotated != NULL); n++) {
        plan_keep_work(straight);
        plan_keep_work(rotated);
        vector3 at = {-1.5 * n, 0.0, 0.02 * (n % 3)};
        CHECK(bunch_agrees(&warm_plasma, size, at, bunch_solve(rotated, EVERY_FIELD, at),
                           bunch_solve(straight, EVERY_FIELD, at), 1e-4));
    }
    etawake_plan_free(straight);
    etawake_plan_free(rotated);
}

/* ---- Refusals ---- */

static void refuse(const wake_case *wake, etawake_options options, etawake_code code,
                   const char *words)
{
    etawake_plasma *plasma = case_plasma(wake);
    etawake_plan *plan = NULL;
    etawake_error error = {""};
    options.size = sizeof options;
    options.speed = wake->speed;
    if (!CHECK(etawake_plan_new(plasma, &options, &plan, &error) == code &&
               strstr(error.message, words) != NULL)) {
        printf("# %s\n", error.message);
    }
    etawake_plan_free(plan);
    etawake_plasma_free(plasma);
}

static void respond_statically(double u, double speed, void *context, double phi[2])
{
    (void)context;
    phi[0] = 1.0;
    phi[1] = 0.1 * u * speed;
}

static void what_cannot_be_solved_is_refused(void)
{
    const bunch_size bad[] = {{1, 0}, {0, 1}, {-1, 1}, {1, NAN}, {INFINITY, 1}, {1e-31, 1}};
    for (int n = 0; n < COUNT(bad); n++) {
        refuse(&warm_plasma,
               (etawake_options){.sigma_x = bad[n].along, .sigma_perp = bad[n].across},
               ETAWAKE_BAD_ARGUMENT, "a bunch needs both");
    }
    refuse(&warm_plasma, (etawake_options){.sigma_x = 1e-25, .sigma_perp = 1}, ETAWAKE_UNSUPPORTED,
           "check their units");
    refuse(&warm_plasma, (etawake_options){.sigma_x = 1, .sigma_perp = 1e14}, ETAWAKE_UNSUPPORTED,
           "check their units");
    for (int method = ETAWAKE_ROMBERG; method <= ETAWAKE_CLASSIC; method++) {
        refuse(&warm_plasma, (etawake_options){.method = method, .sigma_x = 1, .sigma_perp = 1},
               ETAWAKE_UNSUPPORTED, "use method = 'spectral'");
    }
    const wake_case oblique = {
        "oblique", 2, {{.omega_p = 1, .v_th = 1, .v_th_perp = 0.9, .axis = {1, 1, 0}}}};
    refuse(&oblique, (etawake_options){.sigma_x = 1, .sigma_perp = 1}, ETAWAKE_UNSUPPORTED,
           "drag alone");
    const wake_case custom = {
        "custom", 1, {{.model = ETAWAKE_CUSTOM, .response = respond_statically}}};
    refuse(&custom, (etawake_options){.sigma_x = 1, .sigma_perp = 1}, ETAWAKE_UNSUPPORTED,
           "as a table");
    const wake_case turned = case_turned(warm_plasma, (vector3){0, 1, 0}, 1.0);
    refuse(&turned, (etawake_options){.sigma_x = 101, .sigma_perp = 1}, ETAWAKE_UNSUPPORTED,
           "from 0.1 to 100");
    refuse(&turned, (etawake_options){.sigma_x = 1, .sigma_perp = 11}, ETAWAKE_UNSUPPORTED,
           "from 0.1 to 100");
}

static void options_that_end_before_the_sizes_mean_a_point(void)
{
    const etawake_options options = {offsetof(etawake_options, sigma_x), warm_plasma.speed,
                                     .sigma_x = NAN, .sigma_perp = 1};
    etawake_plasma *plasma = case_plasma(&warm_plasma);
    etawake_method method = ETAWAKE_AUTOMATIC;
    CHECK(etawake_method_choose(plasma, &options, &method, NULL) == ETAWAKE_OK &&
          method == ETAWAKE_ROMBERG);
    etawake_plasma_free(plasma);
}

int main(void)
{
    RUN(the_tables_are_met);
    RUN(the_source_meets_its_closed_forms);
    RUN(a_cold_fluid_has_its_closed_forms_on_the_axis);
    RUN(a_shrinking_bunch_tends_to_the_point_charge);
    RUN(all_is_finite_and_right_at_the_centre);
    RUN(any_shape_is_screened_at_rest);
    RUN(a_point_has_its_value_in_any_grid);
    RUN(a_round_bunch_turns_with_the_plasma);
    RUN(any_other_bunch_is_averaged);
    RUN(a_slight_tilt_leaves_a_long_bunch_as_it_was);
    RUN(what_cannot_be_solved_is_refused);
    RUN(options_that_end_before_the_sizes_mean_a_point);
    return harness_finish();
}
