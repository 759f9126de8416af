/* The parts of the drag from close collisions, each against another route to it. */
#include <math.h>
#include <stdlib.h>

#include "analysis/drag.h"
#include "base/constants.h"
#include "math/graded.h"
#include "math/yukawa.h"
#include "plasma/encounters.h"
#include "random_cases.h"

/* Newton's law in a plane, for a unit mass and speed in the potential strength exp(-r)/r. */
static void accelerate(double strength, const double state[4], double rate[4])
{
    double r = hypot(state[0], state[1]);
    double push = strength * exp(-r) * (1 + r) / (r * r * r);
    rate[0] = state[2];
    rate[1] = state[3];
    rate[2] = push * state[0];
    rate[3] = push * state[1];
}

/* 1 - cos of the deflection, by Runge and Kutta's steps. NaN if the orbit does not leave. */
static double momentum_lost(double strength, double impact)
{
    const double far = 16 + log1p(fabs(strength));
    double state[4] = {-far, impact, 1, 0};
    for (int step = 0; step < 20000; step++) {
        double r = hypot(state[0], state[1]);
        if (r > far + impact) {
            return 1 - state[2] / hypot(state[2], state[3]);
        }
        double h = 0.04 * fmin(r, 3) / sqrt(1 + 2 * fabs(strength) * exp(-r) / r);
        double rates[4][4];
        accelerate(strength, state, rates[0]);
        for (int stage = 1; stage < 4; stage++) {
            double trial[4];
            for (int n = 0; n < 4; n++) {
                trial[n] = state[n] + (stage == 3 ? h : h / 2) * rates[stage - 1][n];
            }
            accelerate(strength, trial, rates[stage]);
        }
        for (int n = 0; n < 4; n++) {
            state[n] += h / 6 * (rates[0][n] + 2 * (rates[1][n] + rates[2][n]) + rates[3][n]);
        }
    }
    return NAN;
}

/* sigma/4 pi beta^2, by the midpoint rule in the logarithm of the impact parameter. */
static double logarithm_of_orbits(double strength, int count)
{
    double low = log(0.01 * fmin(fabs(strength), 1));
    double step = (log(10 + log1p(fabs(strength))) - low) / count;
    double sum = 0;
    for (int n = 0; n < count; n++) {
        double impact = exp(low + (n + 0.5) * step);
        sum += momentum_lost(strength, impact) * impact * impact * step;
    }
    return sum / (2 * strength * strength);
}

/* Attracted orbits begin to circle at beta = 13.2, where the table smooths a hump. */
static void the_table_meets_orbits_followed_in_time(void)
{
    static const struct {
        double strength;
        int count;
        double tolerance;
    } cases[] = {{1e-3, 60, 1e-3}, {0.13, 60, 1e-3},  {2.2, 60, 1e-3},
                 {470, 120, 1e-3}, {-1e-3, 60, 1e-3}, {-0.13, 60, 1e-3},
                 {-1.7, 90, 1e-3}, {-6, 400, 0.02},   {-50, 1200, 0.04}};
    for (size_t n = 0; n < sizeof cases / sizeof *cases; n++) {
        double log_beta = log(fabs(cases[n].strength));
        double orbits = logarithm_of_orbits(cases[n].strength, cases[n].count);
        CHECK_CLOSE(logarithm_of_orbits(cases[n].strength, 2 * cases[n].count / 3) / orbits, 1,
                    cases[n].tolerance);
        CHECK_CLOSE(yukawa_orbit_factor(log_beta, cases[n].strength < 0) *
                        yukawa_born(log(2) - EULER_GAMMA - log_beta) / orbits,
                    1, cases[n].tolerance);
    }
}

/* -gamma - Re psi(1 + i eta) = -eta^2 sum 1/(n (n^2 + eta^2)), whose tail is 1/2N^2. */
static void the_bloch_term_meets_its_series(void)
{
    const int terms = 100000;
    for (int power = -3; power <= 2; power++) {
        double eta = pow(5, power);
        double sum = 0.5 / ((terms + 0.5) * (terms + 0.5));
        for (int n = terms; n >= 1; n--) {
            sum += 1 / (n * ((double)n * n + eta * eta));
        }
        CHECK_CLOSE(yukawa_bloch_term(eta), -eta * eta * sum, 1e-11);
    }
}

/* B is the integral of t^3/(1 + t^2)^2. Any noise in it keeps the drag's integral from settling. */
static void borns_logarithm_keeps_its_digits(void)
{
    for (int step = -30; step < 0; step++) {
        double log_x = 0.25 * step;
        graded_rule rule = {0.0, exp(log_x), 0.2, .features = {{0.0, 0.1}}};
        double sum = 0;
        while (graded_next(&rule)) {
            for (int n = 0; n < GRADED_NODES; n++) {
                double t = rule.place[n];
                sum += rule.weight[n] * t * t * t / ((1 + t * t) * (1 + t * t));
            }
        }
        CHECK_CLOSE(yukawa_born(log_x) / sum, 1, 1e-13);
    }
}

static etawake_species random_species(uint64_t *seed, int kind, double *speed)
{
    etawake_species own = {.omega_p = 1, .v_th = 1};
    *speed = random_log_uniform(seed, 1e-4, 1e3);
    if (kind == 0) {
        own.model = ETAWAKE_KAPPA;
        own.kappa = 1.5 + random_log_uniform(seed, 1e-2, 1e3);
    } else if (kind == 1) {
        own.model = ETAWAKE_LORENTZIAN;
    } else if (kind == 2) {
        own.v_th_perp = random_log_uniform(seed, 1e-2, 1e2);
    } else if (kind == 3) {
        own.v_th_perp = random_log_uniform(seed, 0.1, 10);
        vector_store(own.axis, random_direction(seed));
        *speed = random_log_uniform(seed, 1e-2, 30);
    } else if (kind == 4) {
        own.model = ETAWAKE_FIELD_DRIVEN;
        own.collision_rate = random_log_uniform(seed, 0.5, 3);
        own.drift = -random_log_uniform(seed, 1e-2, 10);
        *speed = 0;
    } else if (kind == 5) {
        own.v_th = random_uniform(seed, 0, 1) < 0.5 ? 0 : 1;
    }
    return own;
}

static vector3 part_of(const etawake_plasma *plasma, double speed, drag_part part)
{
    vector3 force = {NAN, NAN, NAN};
    CHECK(drag_find_parts(plasma, speed, &part, 1, &force, &(double){0}, NULL) == ETAWAKE_OK);
    return force;
}

/* Far beyond the screening, the linear drag grows by omega_p^2 <w/|w|^3> with each e-fold of its
 * cut-off. The response knows the distribution by another formula than its shells do. */
static void the_pull_is_the_slope_of_the_linear_drag(void)
{
    enum { KINDS = 6 };
    uint64_t seed = 27;
    for (int n = 0; n < (long_tests() ? 100 : 3) * KINDS; n++) {
        wake_case wake = {.name = ""};
        wake.species[0] = random_species(&seed, n % KINDS, &wake.speed);
        etawake_plasma *plasma = case_plasma(&wake);
        const plasma_species *species = &plasma->species[0];
        encounter_list met;
        CHECK(encounters_find(species, traits_flow(&species->traits, wake.speed), 0, &met));
        double count = 0;
        for (size_t i = 0; i < met.count; i++) {
            count += met.items[i].inverse_speed * met.items[i].speed;
        }
        vector3 slope = vector_add(part_of(plasma, wake.speed, (drag_part){0, .k_max = 1e8}), -1,
                                   part_of(plasma, wake.speed, (drag_part){0, .k_max = 1e12}));
        double gap = vector_length(vector_add(met.pull, -1 / log(1e4), slope));
        if (!(CHECK_CLOSE(count, 1, 1e-4) & CHECK_CLOSE(gap / vector_length(met.pull), 0, 1e-5))) {
            case_print(&wake);
        }
        free(met.items);
        etawake_plasma_free(plasma);
    }
}

/* The pull is the field of the distribution as a charge in velocity space. Within a cold Fermi
 * sphere that is V/v_F^3, and outside it 1/V^2. */
static void a_fermi_gas_pulls_as_a_uniform_sphere(void)
{
    const double speeds[] = {1e-5, 0.5, 1.5, 40};
    wake_case wake = {"", 0, {{0, ETAWAKE_FERMI, 1, .v_fermi = 2, .k_fermi = 1, .theta = 0.01}}};
    etawake_plasma *plasma = case_plasma(&wake);
    for (size_t n = 0; n < sizeof speeds / sizeof *speeds; n++) {
        encounter_list met;
        CHECK(encounters_find(&plasma->species[0], vector_scale(UNIT_X, 2 * speeds[n]), 0, &met));
        CHECK_CLOSE(4 * met.pull.x / fmin(speeds[n], pow(speeds[n], -2)), 1, 1e-7);
        free(met.items);
    }
    etawake_plasma_free(plasma);
}

static void shares_by_carriers_add_up_to_the_drag(void)
{
    uint64_t seed = 28;
    int solved = 0;
    const int draws = long_tests() ? 600 : 24;
    for (int n = 0; n < draws; n++) {
        wake_case wake = n % 8 == 0   ? random_collisional_case(&seed)
                         : n % 8 == 1 ? random_oblique_case(&seed, 10)
                                      : random_wide_case(&seed);
        etawake_plasma *plasma = case_plasma(&wake);
        drag_part parts[CASE_SPECIES + 1] = {
            {ALL_SPECIES,
             .k_max = random_log_uniform(&seed, 1, 1e6) / case_screening_length(&wake)}};
        int count = 1;
        for (int s = 0; s < plasma->count; s++) {
            parts[count] = (drag_part){s, .by_carriers = true, .k_max = parts[0].k_max};
            count += plasma->species[s].traits.kinetic;
        }
        vector3 left;
        vector3 shares[CASE_SPECIES] = {0};
        if (drag_find_parts(plasma, wake.speed, parts, 1, &left, &(double){0}, NULL) ==
            ETAWAKE_OK) {
            double size = 0;
            bool found = CHECK(drag_find_parts(plasma, wake.speed, parts + 1, count - 1, shares,
                                               &(double){0}, NULL) == ETAWAKE_OK);
            for (int s = 0; s < count - 1; s++) {
                left = vector_add(left, -1, shares[s]);
                size += vector_length(shares[s]);
            }
            if (!found || !CHECK(vector_length(left) <= 4e-6 * size)) {
                case_print(&wake);
            }
            solved++;
        }
        etawake_plasma_free(plasma);
    }
    CHECK(solved > draws / 2);
}

/* The electrons damp the waves of cold ions, and would get all their drag. Static electrons leave
 * the ions -(omega_p/V)^2 [ln(K/k_De) - 1/2]. */
static void cold_ions_keep_their_waves(void)
{
    wake_case wake = {"", 2, {{.omega_p = 1, .v_th = 0}, {.omega_p = 1e4, .v_th = 1e4}}};
    etawake_plasma *plasma = case_plasma(&wake);
    CHECK(part_of(plasma, 2, (drag_part){0, .k_max = 1e5}).x == 0);
    CHECK_CLOSE(part_of(plasma, 2, (drag_part){0, .by_carriers = true, .k_max = 1e5}).x,
                -(log(1e5) - 0.5) / 4, 1e-3);
    etawake_plasma_free(plasma);
}

int main(void)
{
    RUN(the_table_meets_orbits_followed_in_time);
    RUN(the_bloch_term_meets_its_series);
    RUN(borns_logarithm_keeps_its_digits);
    RUN(the_pull_is_the_slope_of_the_linear_drag);
    RUN(a_fermi_gas_pulls_as_a_uniform_sphere);
    RUN(shares_by_carriers_add_up_to_the_drag);
    RUN(cold_ions_keep_their_waves);
    return harness_finish();
}
