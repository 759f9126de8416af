#include "cases.h"

#include <math.h>
#include <stdlib.h>

#include "plasma/plasma.h"
#include <string.h>

#define IONS .omega_p = 1, .v_th = 1
#define ELECTRONS(k) .model = ETAWAKE_STATIC, .k_debye = (k)

const wake_case reference_cases[] = {
    {"subsonic", 4, {{IONS}}},
    {"supersonic", 32, {{IONS}, {ELECTRONS(0.125)}}},
    {"transonic", 8, {{IONS}, {ELECTRONS(0.125)}}},
    {"slow", 0.1, {{IONS}}},
    {"lorentzian", 4, {{IONS, .model = ETAWAKE_LORENTZIAN}}},
    {"kappa", 4, {{IONS, .model = ETAWAKE_KAPPA, .kappa = 2.7}, {ELECTRONS(0.25)}}},
    {"kinetic_electrons", 32, {{IONS}, {.omega_p = 42.85, .v_th = 342.8}}},
    {"bi_maxwellian", 3, {{IONS, .v_th_perp = 1.5}, {ELECTRONS(0.2)}}},
    {"counter_streams",
     0.5,
     {{.omega_p = 0.7, .v_th = 1, .drift = 1},
      {.omega_p = 0.7, .v_th = 1, .drift = -1},
      {ELECTRONS(0.3)}}},
    {NULL, 0, {{0}}},
};

const wake_case cold_cases[] = {
    {"cold", 1, {{.omega_p = 1, .v_th = 1e-6}, {ELECTRONS(2)}}},
    {"cold_protons", 8, {{IONS}, {.omega_p = 0.02334, .v_th = 0.002334}}},
    {"cold_collisional",
     1,
     {{.omega_p = 1, .v_th = 1e-4, .collision_rate = 0.1}, {ELECTRONS(0.5)}}},
    {NULL, 0, {{0}}},
};

const wake_case *case_named(const char *name)
{
    const wake_case *wake = reference_cases;
    while (wake->name != NULL && strcmp(wake->name, name) != 0) {
        wake++;
    }
    return wake;
}

/* The integral of s^power/(1 + exp((s^2 - mu)/theta)) over s > 0, by the trapezoid rule. */
static double fermi_moment(double theta, double mu, int power)
{
    double step = fmin(theta, sqrt(theta)) / 5;
    double sum = 0.0;
    for (int n = 0; pow(n * step, 2) < fmax(mu, 0.0) + 45 * theta; n++) {
        double s = (n + 0.5) * step;
        sum += step * pow(s, power) / (1 + exp((s * s - mu) / theta));
    }
    return sum;
}

/* Below this theta, three terms of Sommerfeld's series are exact to rounding. */
#define SOMMERFELD_THETA 1e-3

double case_chemical_potential(double theta)
{
    if (theta < SOMMERFELD_THETA) {
        return 1 - pow(M_PI * theta, 2) / 12 - pow(M_PI * theta, 4) / 80;
    }
    double low = -200 * theta;
    double high = 1.0;
    for (int n = 0; n < 70; n++) {
        double middle = (low + high) / 2;
        *(fermi_moment(theta, middle, 2) < 1.0 / 3 ? &low : &high) = middle;
    }
    CHECK_CLOSE(fermi_moment(theta, low, 2), 1.0 / 3, 1e-13);
    return low;
}

double case_core_speed(const etawake_species *species)
{
    if (species->model == ETAWAKE_FERMI) {
        double mu = case_chemical_potential(species->theta);
        double square = pow(M_PI * species->theta / mu, 2);
        double count = species->theta < SOMMERFELD_THETA
                           ? sqrt(mu) * (1 - square / 24 - 7 * square * square / 384)
                           : fermi_moment(species->theta, mu, 0);
        return species->v_fermi / sqrt(3 * count);
    }
    double kappa = species->kappa;
    return species->v_th * (kappa > 0.0 ? sqrt((2 * kappa - 3) / (2 * kappa - 1)) : 1.0);
}

double case_flow_speed(const wake_case *wake, const etawake_species *species)
{
    return hypot(wake->speed - species->drift, hypot(species->drift_y, species->drift_z));
}

double case_screening_length(const wake_case *wake)
{
    double sum = 0.0;
    for (const etawake_species *one = wake->species; one < wake->species + CASE_SPECIES; one++) {
        double share = one->omega_c > 0.0 ? fmin(one->omega_p / one->omega_c, 1.0) : 1.0;
        double width = fmax(case_core_speed(one), share * one->v_th_perp);
        double k = width > 0.0 ? one->omega_p / hypot(width, case_flow_speed(wake, one)) : 0.0;
        sum += k * k + one->k_debye * one->k_debye;
    }
    return 1 / sqrt(sum);
}

etawake_plasma *case_plasma(const wake_case *wake)
{
    etawake_plasma *plasma = etawake_plasma_new();
    for (int n = 0; n < CASE_SPECIES; n++) {
        etawake_species species = wake->species[n];
        if (species.omega_p == 0 && species.k_debye == 0 && species.response == NULL) {
            break;
        }
        species.size = sizeof species;
        CHECK(etawake_plasma_add(plasma, &species, NULL) == ETAWAKE_OK);
    }
    return plasma;
}

void case_respond(const wake_case *wake, int set, mode_batch *batch,
                  double complex found[static MODE_BATCH])
{
    etawake_plasma *plasma = case_plasma(wake);
    (KERNEL_CHOOSE(dielectric_respond, (isa)set))(plasma->species, plasma->count, batch);
    for (int n = 0; n < batch->count; n++) {
        found[n] = mode_batch_response(batch, n);
    }
    etawake_plasma_free(plasma);
}

double case_drag(const wake_case *wake, double k_max)
{
    etawake_plasma *plasma = case_plasma(wake);
    double force = NAN;
    CHECK(etawake_plasma_drag(plasma, wake->speed, k_max, &force, NULL) == ETAWAKE_OK);
    etawake_plasma_free(plasma);
    return force;
}

etawake_plan *case_plan(const wake_case *wake, etawake_options options)
{
    etawake_plasma *plasma = case_plasma(wake);
    etawake_plan *plan = NULL;
    options.size = sizeof options;
    options.speed = wake->speed;
    etawake_plan_new(plasma, &options, &plan, NULL);
    etawake_plasma_free(plasma);
    return plan;
}

static solution solve_point(const etawake_plan *plan, int fields, vector3 at, bool flat)
{
    solution found = {0};
    etawake_grid point = {
        sizeof point, ETAWAKE_POINTS, 1, 1, &at.x, &at.y, .third = flat ? NULL : &at.z};
    etawake_results results = {
        .size = sizeof results,
        .phi_ratio = &found.ratio,
        .error = &found.error,
        .status = &found.status,
        .phi_induced = fields & ETAWAKE_INDUCED ? &found.induced : NULL,
        .e_x = fields & ETAWAKE_ELECTRIC ? &found.r2_ex : NULL,
        .e_y = fields & ETAWAKE_ELECTRIC ? &found.r2_ey : NULL,
        .charge_density = fields & ETAWAKE_DENSITY ? &found.density : NULL,
        .cause = &found.cause,
        .e_z = fields & ETAWAKE_ELECTRIC && !flat ? &found.r2_ez : NULL,
    };
    CHECK(etawake_plan_evaluate(plan, &point, &results, NULL) == ETAWAKE_OK);
    CHECK(found.status == 0 ? found.cause == 0 && isfinite(found.ratio)
                            : etawake_cause_text(found.cause) != NULL);
    found.r2_ex *= vector_dot(at, at);
    found.r2_ey *= vector_dot(at, at);
    found.r2_ez *= vector_dot(at, at);
    found.eta_evaluations = results.eta_evaluations;
    return found;
}

solution solve_at(const etawake_plan *plan, int fields, double x, double y)
{
    return solve_point(plan, fields, (vector3){x, y, 0.0}, true);
}

solution solve_in_space(const etawake_plan *plan, int fields, vector3 at)
{
    return solve_point(plan, fields, at, false);
}

int instruction_set_count(void)
{
    int count = 1;
    while (etawake_instruction_set(count) != NULL) {
        count++;
    }
    return count;
}

bool long_tests(void)
{
    const char *value = getenv("ETAWAKE_LONG_TESTS");
    return value != NULL && value[0] != '\0' && strcmp(value, "0") != 0;
}

bool may_draw(int *draws, int wanted)
{
    return ++*draws <= 1000 * wanted || CHECK(!"too few of the draws were of use");
}

uint64_t first_seed(void)
{
    const char *text = getenv("ETAWAKE_SEED");
    return text != NULL ? strtoull(text, NULL, 10) : 1;
}
