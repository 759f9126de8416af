/* A species with two humps must behave as the same humps do as two species. This file's list of
 * models takes the place of the library's, to add such a model. */
#define KERNEL_ISA baseline

#include <stdlib.h>
#include <string.h>

#include "cases.h"
#include "models/response.h"

enum { TWO_HUMPS = 1000 };

/* With this plasma frequency, the model claims too many humps. */
#define CROWDED 65.0

extern const species_model model_maxwellian_baseline;

/* A core at rest, and a colder beam. The speeds are in units of the mean drift and of v_th. */
static const velocity_hump SHAPE[2] = {{0.8, 0.0, 1.0, .across = 1.0},
                                       {0.6, 1 / 0.36, 0.5, .across = 0.5}};

static size_t state_size(const etawake_species *species)
{
    (void)species;
    return sizeof SHAPE;
}

static etawake_code fill_state(const etawake_species *species, void *state, etawake_error *error)
{
    (void)error;
    memcpy(state, SHAPE, state_size(species));
    return ETAWAKE_OK;
}

static species_traits traits(const etawake_species *species, const void *state)
{
    species_traits own =
        traits_kinetic(species, ((const velocity_hump *)state)[1].along * species->v_th);
    own.humps = own.cost = species->omega_p == CROWDED ? MAX_HUMPS + 1 : 2;
    own.axis = UNIT_X;
    return own;
}

static velocity_hump hump(const etawake_species *species, const species_traits *own, int index)
{
    const velocity_hump *shape = (const velocity_hump *)own->state + index;
    return (velocity_hump){shape->omega_p * species->omega_p, shape->drift * species->drift,
                           shape->along * species->v_th, .across = shape->across * species->v_th};
}

static etawake_species as_maxwellian(const etawake_species *species, const species_traits *own,
                                     int index)
{
    velocity_hump part = hump(species, own, index);
    return (etawake_species){sizeof *species,     ETAWAKE_MAXWELLIAN,
                             part.omega_p,        .v_th = part.along,
                             .drift = part.drift, .collision_rate = species->collision_rate};
}

static void respond(const etawake_species *species, mode_vectors *modes)
{
    const etawake_species core = as_maxwellian(species, modes->traits, 0);
    const etawake_species beam = as_maxwellian(species, modes->traits, 1);
    vcomplex first[MODE_VECTORS];
    model_maxwellian_baseline.respond(&core, modes);
    memcpy(first, modes->term, (size_t)modes->count * sizeof first[0]);
    model_maxwellian_baseline.respond(&beam, modes);
    for (int n = 0; n < modes->count; n++) {
        modes->term[n] = vc_add(first[n], modes->term[n]);
    }
}

static double log_damping(const etawake_species *species, const velocity_hump *part,
                          double velocity, double u)
{
    return model_maxwellian_baseline.log_damping(species, part, velocity, u);
}

static const species_model two_humps = {
    .number = TWO_HUMPS,
    .name = "two-humped",
    .parameters = {{&parameter_omega_p, .required = true},
                   {&parameter_v_th, .required = true},
                   {.parameter = &parameter_drift},
                   {.parameter = &parameter_collision_rate}},
    .state_size = state_size,
    .fill_state = fill_state,
    .traits = traits,
    .respond = respond,
    .hump = hump,
    .log_damping = log_damping,
};

/* Only the baseline is run. */
model_list models_baseline = {&model_maxwellian_baseline, &two_humps, NULL};
model_list models_avx2 = {NULL};
model_list models_avx512 = {NULL};

/* The plasma with one species, and with two. */
static void make_both(double beam_speed, double rate, etawake_plasma *both[static 2])
{
    const etawake_species one = {.model = TWO_HUMPS,
                                 .omega_p = 1,
                                 .v_th = 1,
                                 .drift = beam_speed / SHAPE[1].drift,
                                 .collision_rate = rate};
    const species_traits own = {.state = SHAPE};
    both[0] = case_plasma(&(wake_case){.species = {one}});
    both[1] = case_plasma(
        &(wake_case){.species = {as_maxwellian(&one, &own, 0), as_maxwellian(&one, &own, 1)}});
}

static void free_both(etawake_plasma *both[static 2])
{
    etawake_plasma_free(both[0]);
    etawake_plasma_free(both[1]);
}

static void check_verdict(double beam_speed, double rate, etawake_code expected)
{
    etawake_plasma *both[2];
    etawake_growth growth[2] = {{.size = sizeof growth[0]}, {.size = sizeof growth[0]}};
    make_both(beam_speed, rate, both);
    for (int n = 0; n < 2; n++) {
        CHECK(etawake_plasma_find_growth(both[n], &growth[n], NULL) == expected);
    }
    CHECK((growth[1].rate > 0.0) == (expected == ETAWAKE_UNSTABLE));
    CHECK_CLOSE(growth[0].rate, growth[1].rate, 1e-3 * growth[1].rate);
    free_both(both);
}

static void the_verdicts_are_those_of_two_species(void)
{
    for (int sense = -1; sense <= 1; sense += 2) {
        check_verdict(1.5 * sense, 0.0, ETAWAKE_OK);
        check_verdict(5.0 * sense, 0.0, ETAWAKE_UNSTABLE);
        check_verdict(0.5 * sense, 0.1, ETAWAKE_OK);
        check_verdict(5.0 * sense, 0.1, ETAWAKE_UNSTABLE);
    }
}

/* A charge at the mean drift is dragged too, and the fastest one's damping underflows. */
static void the_wake_and_drag_are_those_of_two_species(void)
{
    const double speeds[] = {1.5 / SHAPE[1].drift, 1.0, 50.0};
    etawake_plasma *both[2];
    make_both(1.5, 0.0, both);
    for (size_t at = 0; at < sizeof speeds / sizeof speeds[0]; at++) {
        const etawake_options options = {sizeof options, .speed = speeds[at], .tolerance = 1e-8};
        double ratio[2] = {NAN, NAN};
        double drag[2] = {NAN, NAN};
        for (int n = 0; n < 2; n++) {
            etawake_plan *plan = NULL;
            CHECK(etawake_plasma_drag(both[n], speeds[at], 100.0, &drag[n], NULL) == ETAWAKE_OK);
            if (CHECK(etawake_plan_new(both[n], &options, &plan, NULL) == ETAWAKE_OK)) {
                ratio[n] = solve_at(plan, 0, -3.0, 1.0).ratio;
            }
            etawake_plan_free(plan);
        }
        CHECK_CLOSE(ratio[0], ratio[1], 2 * options.tolerance);
        CHECK_CLOSE(drag[0], drag[1], 1e-8 * fabs(drag[1]));
    }
    free_both(both);
}

static void humps_are_not_turned_away_from_x(void)
{
    etawake_plasma *plasma = case_plasma(&(wake_case){
        .species = {{.model = TWO_HUMPS, .omega_p = 1, .v_th = 1, .drift = 0.5},
                    {.model = ETAWAKE_MAXWELLIAN, .omega_p = 1, .v_th = 1, .drift_y = 1}}});
    etawake_error error = {0};
    CHECK(etawake_plasma_check_stability(plasma, &error) == ETAWAKE_UNSUPPORTED);
    CHECK(strstr(error.message, "several peaks") != NULL);
    etawake_plasma_free(plasma);
}

static void too_many_humps_are_refused(void)
{
    const etawake_species crowded = {sizeof crowded, TWO_HUMPS, CROWDED, .v_th = 1};
    etawake_plasma *plasma = etawake_plasma_new();
    CHECK(etawake_plasma_add(plasma, &crowded, NULL) == ETAWAKE_UNSUPPORTED);
    etawake_plasma_free(plasma);
}

int main(void)
{
    setenv("ETAWAKE_ISA", "baseline", 1);
    RUN(the_verdicts_are_those_of_two_species);
    RUN(the_wake_and_drag_are_those_of_two_species);
    RUN(humps_are_not_turned_away_from_x);
    RUN(too_many_humps_are_refused);
    return harness_finish();
}
