/* Forces among charges: by the solver, from a table, and as a point wake. */
#include <math.h>
#include <string.h>

#include "force_cases.h"

/* E = (1 + k r) exp(-k r) / r^2. */
static void check_yukawa(const cluster *all, int count, double tolerance)
{
    for (int i = 0; i < count; i++) {
        double expected[3] = {0};
        double bare = 0;
        for (int j = 0; j < count; j++) {
            const double *a = all->places[i];
            const double *b = all->places[j];
            double r = j == i ? INFINITY : hypot(a[0] - b[0], hypot(a[1] - b[1], a[2] - b[2]));
            double size = all->charges[i] * all->charges[j] / (r * r);
            bare += fabs(size);
            for (int axis = 0; axis < 3 && j != i; axis++) {
                expected[axis] += size * (1 + r / 2) * exp(-r / 2) * (a[axis] - b[axis]) / r;
            }
        }
        for (int axis = 0; axis < 3; axis++) {
            CHECK_CLOSE(all->forces[i][axis], expected[axis], tolerance * bare);
        }
    }
}

static void debye_screening_gives_yukawa_forces(void)
{
    static cluster all;
    scatter(1, 6, &all);
    for (int set = 0; set < instruction_set_count(); set++) {
        etawake_plan *plan =
            case_plan(&debye, (etawake_options){.tolerance = 1e-5,
                                                .fields = ETAWAKE_ELECTRIC,
                                                .instruction_set = etawake_instruction_set(set)});
        CHECK(add_up(plan, NULL, FEW, 2, &all, NULL) == ETAWAKE_OK);
        CHECK(all.sums.solved_pairs == (uint64_t)FEW * (FEW - 1) && all.sums.missed_pairs == 0);
        check_yukawa(&all, FEW, 1e-5);
        for (int radius = 7; radius <= 12; radius += 5) {
            etawake_table_info info;
            etawake_table *table = table_of(plan, (etawake_table_options){.radius = radius}, &info);
            CHECK(add_up(NULL, table, MANY, 2, &all, NULL) == ETAWAKE_OK);
            CHECK((all.sums.solved_pairs > 0) == (radius == 7));
            check_yukawa(&all, MANY, 1e-5);
            etawake_table_free(table);
        }
        etawake_plan_free(plan);
    }
}

static void threads_do_not_change_a_bit(void)
{
    static cluster alone;
    static cluster shared;
    scatter(2, 2, &alone);
    scatter(2, 2, &shared);
    for (int method = ETAWAKE_ROMBERG; method <= ETAWAKE_SPECTRAL; method += 2) {
        etawake_plan *plan = field_plan(&argon, method, 1e-3);
        etawake_table_info info;
        etawake_table *one = table_of(plan, (etawake_table_options){.radius = 2.5}, &info);
        etawake_table *other =
            table_of(plan, (etawake_table_options){.radius = 2.5, .threads = 3}, &info);
        for (int tabled = 0; tabled < 2; tabled++) {
            size_t count = tabled ? MANY : FEW;
            CHECK(add_up(plan, tabled ? one : NULL, count, 1, &alone, NULL) == ETAWAKE_OK);
            CHECK(add_up(plan, tabled ? other : NULL, count, 3, &shared, NULL) == ETAWAKE_OK);
            CHECK(memcmp((char *)alone.forces, (char *)shared.forces, sizeof alone.forces) == 0);
            CHECK(alone.sums.solved_pairs > 0 && isfinite(alone.forces[0][0]));
        }
        etawake_table_free(one);
        etawake_table_free(other);
        etawake_plan_free(plan);
    }
}

static void a_grain_on_a_cold_axis_is_flagged(void)
{
    static cluster pair = {.places = {{0, 0, 0}, {-1, 0, 0}}, .charges = {1, 1}};
    wake_case cold = argon;
    cold.species[0].v_th = 0;
    etawake_plan *plan = field_plan(&cold, ETAWAKE_ROMBERG, 1e-2);
    etawake_table_info info;
    etawake_table *table = table_of(plan, (etawake_table_options){.radius = 1.5}, &info);
    for (int tabled = 0; tabled < 2; tabled++) {
        CHECK(add_up(plan, tabled ? table : NULL, 2, 1, &pair, NULL) == ETAWAKE_OK);
        CHECK(pair.cause[1] == ETAWAKE_CAUSE_SINGULAR && pair.sums.missed_pairs > 0);
    }
    etawake_table_free(table);
    etawake_plan_free(plan);
}

static void bad_charges_are_named(void)
{
    static const struct {
        double x;
        double charge;
        const char *words;
    } faults[] = {{0, 1, "are both at"},
                  {NAN, 1, "position of charge 1"},
                  {1, INFINITY, "charge 1 is inf"},
                  {1e-200, 1, "overflows"}};
    static cluster pair = {.charges = {1}};
    etawake_plan *plan = field_plan(&debye, ETAWAKE_ROMBERG, 0);
    etawake_table_info info;
    etawake_table *table = table_of(plan, (etawake_table_options){0}, &info);
    etawake_error error;
    for (size_t n = 0; n < 2 * sizeof faults / sizeof *faults; n++) {
        pair.places[1][0] = faults[n / 2].x;
        pair.charges[1] = faults[n / 2].charge;
        CHECK(add_up(plan, n % 2 ? table : NULL, 2, 1, &pair, &error) == ETAWAKE_BAD_ARGUMENT);
        CHECK(strstr(error.message, faults[n / 2].words) != NULL);
    }
    CHECK(add_up(plan, NULL, 0, 1, &pair, NULL) == ETAWAKE_OK);
    CHECK(add_up(NULL, table, 1, 1, &pair, NULL) == ETAWAKE_OK && pair.forces[0][0] == 0);
    etawake_table_free(table);
    etawake_plan_free(plan);
    plan = case_plan(&debye, (etawake_options){0});
    CHECK(add_up(plan, NULL, 1, 1, &pair, &error) == ETAWAKE_BAD_ARGUMENT);
    CHECK(strstr(error.message, "ETAWAKE_ELECTRIC") != NULL);
    etawake_plan_free(plan);
}

static double point_wake_misfit(const etawake_plan *plan, const etawake_point_wake *fit)
{
    double sum = 0;
    for (int n = 0; n < 24 * 24; n++) {
        double x = fit->x_min + (fit->x_max - fit->x_min) * (n % 24 + 0.5) / 24;
        double y =
            fit->across_min + (fit->across_max - fit->across_min) * (floor(n / 24.0) + 0.5) / 24;
        solution at = solve_at(plan, ETAWAKE_ELECTRIC, x, y);
        for (int source = 0; source < 2; source++) {
            double along = x - source * fit->offset[0];
            double s = hypot(along, y);
            double size = (source ? -fit->charge_fraction : 1) * (x * x + y * y) / pow(s, 3) *
                          (1 + s / fit->screening_length) * exp(-s / fit->screening_length);
            at.r2_ex -= size * along;
            at.r2_ey -= size * y;
        }
        sum += at.r2_ex * at.r2_ex + at.r2_ey * at.r2_ey;
    }
    return sum;
}

static void no_nearby_point_wake_fits_better(void)
{
    const etawake_fit_options options = {.size = sizeof options};
    etawake_point_wake fit = {.size = sizeof fit};
    etawake_plan *plan = field_plan(&argon, ETAWAKE_ROMBERG, 0);
    CHECK(etawake_plan_fit_point_wake(plan, &options, &fit, NULL) == ETAWAKE_OK);
    CHECK(fit.charge_fraction > 0 && fit.offset[0] == -fit.distance);
    CHECK(fit.residual < fit.worst_residual);
    double best = point_wake_misfit(plan, &fit);
    for (int n = 0; n < 6; n++) {
        etawake_point_wake other = fit;
        double *unknowns[] = {&other.charge_fraction, &other.offset[0], &other.screening_length};
        *unknowns[n / 2] *= n % 2 ? 1.002 : 0.998;
        CHECK(point_wake_misfit(plan, &other) > best);
    }
    etawake_plan_free(plan);

    etawake_error error;
    plan = field_plan(&debye, ETAWAKE_ROMBERG, 0);
    CHECK(etawake_plan_fit_point_wake(plan, &options, &fit, &error) == ETAWAKE_UNSUPPORTED);
    CHECK(strstr(error.message, "no wake") != NULL);
    etawake_plan_free(plan);
}

int main(void)
{
    RUN(debye_screening_gives_yukawa_forces);
    RUN(threads_do_not_change_a_bit);
    RUN(a_grain_on_a_cold_axis_is_flagged);
    RUN(bad_charges_are_named);
    RUN(no_nearby_point_wake_fits_better);
    return harness_finish();
}
