/* The stability of plasmas whose field brings modes of its own: Harris's, and those of flows that
 * cross it. Growth is judged on plain_crossed_dielectric, which sums Bessel functions. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "plain_dielectric.h"
#include "plasma/harmonics.h"
#include "plasma/stability.h"
#include "plasma/streams.h"
#include "random_cases.h"

#define IONS .omega_p = 1, .v_th = 1
#define UNIT_Y ((vector3){0.0, 1.0, 0.0})

typedef struct field_case {
    wake_case wake;
    vector3 field;
} field_case;

typedef struct verdict {
    etawake_code code;
    etawake_growth growth;
    etawake_error error;
} verdict;

static etawake_plasma *plasma_of(const field_case *given)
{
    etawake_plasma *plasma = case_plasma(&given->wake);
    double along[3];
    vector_store(along, given->field);
    CHECK(etawake_plasma_set_field(plasma, along, NULL) == ETAWAKE_OK);
    return plasma;
}

static verdict verdict_on(const field_case *given)
{
    etawake_plasma *plasma = plasma_of(given);
    verdict found = {.growth.size = sizeof found.growth};
    found.code = etawake_plasma_find_growth(plasma, &found.growth, &found.error);
    etawake_plasma_free(plasma);
    return found;
}

/* Without any shortcut, and if `in_space` without using the plasma's axis. */
static etawake_code search_of(const field_case *given, bool in_space, uint64_t limit)
{
    etawake_plasma *plasma = plasma_of(given);
    plasma->off_axis |= in_space;
    etawake_growth growth = {0};
    etawake_code code = field_modes_check(plasma, limit, &growth, NULL);
    etawake_plasma_free(plasma);
    return code;
}

static void print_case(const field_case *given)
{
    printf("# field %.17g %.17g %.17g\n", given->field.x, given->field.y, given->field.z);
    case_print(&given->wake);
}

/* ---- A root finder ---- */

typedef struct root {
    vector3 k;
    double complex omega;
} root;

static root root_of(const etawake_growth *growth)
{
    return (root){vector_scale(vector_load(growth->direction), growth->wavenumber),
                  CMPLX(growth->frequency, growth->rate)};
}

/* Newton's method above the real axis. False unless it settles there. */
static bool settle(const field_case *given, root *at)
{
    for (int n = 0; n < 20; n++) {
        double nudge = 1e-3 * cimag(at->omega);
        double complex value =
            plain_crossed_dielectric(&given->wake, given->field, at->k, at->omega);
        double complex next =
            plain_crossed_dielectric(&given->wake, given->field, at->k, at->omega + nudge);
        double complex step = nudge * value / (value - next);
        if (!(cabs(step) >= nudge)) {
            at->omega += step;
            return cabs(step) < nudge;
        }
        at->omega = CMPLX(creal(at->omega + step), fmax(cimag(at->omega + step), 100 * nudge));
        if (cimag(at->omega) < 1e-11 * cabs(at->omega)) {
            break;
        }
    }
    return false;
}

static bool grows_as_told(const field_case *given, const verdict *told)
{
    root at = root_of(&told->growth);
    return told->code == ETAWAKE_UNSTABLE && settle(given, &at) &&
           cabs(at.omega - root_of(&told->growth).omega) < 0.01 * told->growth.rate;
}

/* Moves k in steps along and across the field, for as long as the rate rises. */
static void climb(const field_case *given, root *best)
{
    const axes3 axes = axes_about(given->field);
    const vector3 moves[] = {axes.pole, axes.first, axes.second, vector_unit(best->k)};
    double step = 0.1;
    for (int round = 0; round < 40 && step > 1e-4; round++) {
        double before = cimag(best->omega);
        for (int n = 0; n < 8; n++) {
            root tried = {vector_add(best->k, (n % 2 == 0 ? step : -step) * vector_length(best->k),
                                     moves[n / 2]),
                          best->omega};
            *best =
                settle(given, &tried) && cimag(tried.omega) > cimag(best->omega) ? tried : *best;
        }
        step /= cimag(best->omega) > 1.001 * before ? 1.0 : 3.0;
    }
}

/* With its drifts and the logarithms of its magnetised species' anisotropies times `share`. */
static field_case calmed(field_case given, double share)
{
    for (etawake_species *one = given.wake.species; one < given.wake.species + CASE_SPECIES;
         one++) {
        one->drift *= share;
        one->drift_y *= share;
        one->drift_z *= share;
        if (one->omega_c > 0.0 && one->v_th_perp > 0.0) {
            one->v_th_perp = one->v_th * pow(one->v_th_perp / one->v_th, share);
        }
    }
    return given;
}

/* Follows a growing wave as the plasma is calmed, to where its rate is about `least`. */
static double last_growing_share(const field_case *given, root wave, double least)
{
    double share = 1.0;
    double step = 0.05;
    for (int n = 0; n < 200 && step > 3e-4; n++) {
        const field_case calmer = calmed(*given, share * (1 - step));
        root tried = wave;
        if (settle(&calmer, &tried) && cimag(tried.omega) > least) {
            climb(&calmer, &tried);
            wave = tried;
            share *= 1 - step;
        } else {
            step /= 2;
        }
    }
    return share;
}

/* The zeros above the line Im omega = lift, by the argument principle. Nothing on the line is
 * narrower than the lift, and far along it k^2 + P tends to k^2. */
static int count_growing(const field_case *given, vector3 k, double lift, double reach)
{
    double complex last = 1.0;
    double winding = 0.0;
    double step = lift;
    for (double omega = -reach; omega < reach;) { /* NOLINT(cert-flp30-c) */
        double complex next =
            plain_crossed_dielectric(&given->wake, given->field, k, CMPLX(omega + step, lift));
        bool is_short = !(fabs(carg(next / last)) > 1.0) || step < 1e-6 * lift;
        winding += is_short ? carg(next / last) : 0.0;
        omega += is_short ? step : 0.0;
        last = is_short ? next : last;
        step = is_short ? lift : step / 2;
    }
    return (int)lround(winding / (2 * PI));
}

/* ---- What the bounds claim ---- */

static void a_species_keeps_within_its_bounds(void)
{
    uint64_t seed = first_seed();
    int feeding = 0;
    int screening = 0;
    for (int draw = 0; draw < (long_tests() ? 3000000 : 40000); draw++) {
        field_case given = {{"", 0, {{IONS, .omega_c = 1}}}, UNIT_X};
        etawake_species *own = given.wake.species;
        own->v_th_perp =
            random_log_uniform(&seed, draw % 3 == 0 ? 1e-3 : 1, draw % 3 == 1 ? 3 : 1e3);
        own->collision_rate = draw % 2 == 0 ? 0.0 : random_log_uniform(&seed, 1e-6, 100);
        space_waves waves = {1,
                             .k = {{random_log_uniform(&seed, 1e-6, 10),
                                    random_log_uniform(&seed, 1e-2, 1e3) / own->v_th_perp, 0.0}}};
        double omega = random_uniform(&seed, 0, 1) < 0.5
                           ? random_log_uniform(&seed, 1e-6, 100)
                           : fabs(floor(random_log_uniform(&seed, 1, 30)) +
                                  random_uniform(&seed, -12, 3) * waves.k->x);
        waves.omega[0] = CMPLX(omega, LEAST_GROWTH_SEEN * omega);
        etawake_plasma *plasma = plasma_of(&given);
        space_medium medium;
        space_medium_make(plasma, 0.0, isa_default(), &medium);
        etawake_plasma_free(plasma);
        waves.k[0] = vector_scale(waves.k[0], 1 / medium.still.k_unit);
        waves.omega[0] /= medium.still.k_unit;
        const wave_box point = {{{waves.k->x, waves.k->x},
                                 {waves.k->y, waves.k->y},
                                 {0.0, 0.0},
                                 {creal(waves.omega[0]), creal(waves.omega[0])}},
                                {UNIT_X, UNIT_Y, {0.0, 0.0, 1.0}},
                                0};
        stream_list streams;
        streams_find(&medium, &streams);
        stream_view view = stream_view_of(&streams, 0, &point, 0.0);
        mode_batch batch;
        space_respond(&medium, 0, &waves, false, &batch);
        double complex p = mode_batch_response(&batch, 0);
        double rounding = 1e-14 * cabs(p);
        feeding += cimag(p) < -rounding;
        screening += view.screens;
        if (!CHECK((view.may_feed || cimag(p) > -rounding) && (!view.screens || creal(p) > 0.0) &&
                   cabs(p) < view.bulk.most + view.harmonics.most)) {
            printf("# k %g %g, omega %g, P %g%+gi, bounds %g %g\n",
                   waves.k->x * medium.still.k_unit, waves.k->y * medium.still.k_unit, omega,
                   creal(p), cimag(p), view.bulk.most, view.harmonics.most);
            print_case(&given);
        }
    }
    CHECK(feeding > 100 && screening > 100);
}

/* ---- Harris's instability ---- */

static field_case lone(double across, double omega_c, double rate)
{
    return (field_case){
        {"", 0, {{IONS, .v_th_perp = across, .omega_c = omega_c, .collision_rate = rate}}}, UNIT_X};
}

/* The first harmonic feeds only waves between Omega/2 and Omega, where it outweighs the Landau
 * damping. The plasma wave along the field reaches them as omega_p nears Omega/2. */
static void a_flat_species_is_unstable_from_about_half_the_cyclotron_frequency(void)
{
    const field_case dense = lone(30, 1 / 0.52, 0.0);
    const field_case thin = lone(30, 1 / 0.44, 0.0);
    verdict found = verdict_on(&dense);
    CHECK(grows_as_told(&dense, &found));
    CHECK(found.growth.frequency > 0.5 / 0.52 && found.growth.frequency < 1 / 0.52);
    CHECK(strstr(found.error.message, "twice as hot across the field") != NULL);
    CHECK(strstr(found.error.message, "would make it stable") != NULL);
    CHECK(verdict_on(&thin).code == ETAWAKE_OK);
}

static void each_cure_that_the_message_names_works(void)
{
    const field_case cures[] = {lone(1.4, 1, 0.0), lone(5, 2.4, 0.0), lone(5, 1, 0.5)};
    const field_case ill = lone(5, 1, 0.0);
    CHECK(verdict_on(&ill).code == ETAWAKE_UNSTABLE);
    CHECK(count_growing(&ill, (vector3){0.2, 0.15, 0.0}, 0.02, 8) == 2);
    for (size_t n = 0; n < sizeof cures / sizeof *cures; n++) {
        CHECK(verdict_on(&cures[n]).code == ETAWAKE_OK);
        CHECK(count_growing(&cures[n], (vector3){0.2, 0.15, 0.0}, 0.02, 8) == 0);
    }
}

/* So the shortcut that spares a cooler's electrons the search is sound. */
static void a_thin_species_alone_is_stable_however_flat(void)
{
    for (int n = 0; n < (long_tests() ? 12 : 3); n++) {
        for (int rate = 0; rate < 3; rate++) {
            const field_case given = lone(2 * pow(2, n), 1 / 0.4, 0.01 * rate * rate * rate);
            CHECK(search_of(&given, false, FIELD_MODES_WORK_LIMIT) == ETAWAKE_OK);
        }
    }
    const field_case cooler = lone(100, 3, 0.0);
    etawake_plasma *plasma = plasma_of(&cooler);
    CHECK(!harmonics_need_search(plasma));
    etawake_plasma_free(plasma);
}

/* ---- A field that is not along x ---- */

static void a_turned_field_turns_the_wave(void)
{
    const vector3 field = vector_unit((vector3){1, 2, -2});
    field_case turned[] = {lone(5, 1, 0.01), {{"", 0, {{IONS, .omega_c = 2}, {IONS}}}, field}};
    turned[0].field = field;
    turned[0].wake.species->drift = turned[1].wake.species->drift = 3;
    turned[1].wake.species[1].drift = 3 + 6 * field.x;
    turned[1].wake.species[1].drift_y = 6 * field.y;
    turned[1].wake.species[1].drift_z = 6 * field.z;
    for (size_t n = 0; n < sizeof turned / sizeof *turned; n++) {
        verdict found = verdict_on(&turned[n]);
        CHECK(grows_as_told(&turned[n], &found));
        CHECK(strstr(found.error.message, "along (") != NULL);
        CHECK(strlen(found.error.message) + 1 < sizeof found.error.message);
        CHECK(strstr(found.error.message, n == 0 ? "(Harris)" : "Smaller relative drifts") != NULL);
    }
}

/* Cold, with omega_p << Omega for the electrons and k_x/k = (m/M)^(1/2), this is two equal streams
 * at the lower hybrid frequency, and grows at half of that. A larger k_x is faster still. */
static void ions_that_cross_the_field_drive_the_modified_two_stream_mode(void)
{
    const field_case given = {
        {"", 0, {{.omega_p = 40, .v_th = 20, .omega_c = 400}, {IONS, .drift = 30}}}, UNIT_Y};
    verdict found = verdict_on(&given);
    CHECK(grows_as_told(&given, &found));
    CHECK(found.growth.rate > 0.49);
    CHECK(strstr(found.error.message, "across the magnetic field") != NULL);
}

/* Without collisions no drift is too slow for it: a Bernstein wave keeps pace with the ions at
 * k = Omega/V, and their Landau damping makes it grow. */
static void a_slow_crossing_drives_the_cyclotron_drift_mode_unless_collisions_stop_it(void)
{
    field_case given = {
        {"", 0, {{IONS, .omega_c = 1}, {.omega_p = 0.1, .v_th = 0.1, .drift = 0.2}}}, UNIT_Y};
    verdict found = verdict_on(&given);
    CHECK(grows_as_told(&given, &found));
    given.wake.species[0].collision_rate = 0.2;
    given.wake.species[1].collision_rate = 0.1;
    CHECK(verdict_on(&given).code == ETAWAKE_OK);
}

static void a_tilted_axis_alone_drives_nothing(void)
{
    const field_case given = {
        {"", 0, {{IONS, .omega_c = 1}, {IONS, .v_th_perp = 30, .axis = {1, 1, 0}}}}, UNIT_Y};
    CHECK(verdict_on(&given).code == ETAWAKE_OK);
}

static void a_search_that_runs_out_of_work_gives_no_verdict(void)
{
    const field_case flat = lone(10, 2.4, 0.0);
    const field_case crossing = {{"", 0, {{IONS, .omega_c = 1}, {IONS, .drift = 0.01}}}, UNIT_Y};
    CHECK(search_of(&flat, false, 10000) == ETAWAKE_UNSUPPORTED);
    CHECK(search_of(&crossing, false, 10000) == ETAWAKE_UNSUPPORTED);
}

/* ---- Random plasmas ---- */

static double or_zero(uint64_t *seed, double chance, double value)
{
    return random_uniform(seed, 0, 1) < chance ? 0.0 : value;
}

static etawake_species random_partner(uint64_t *seed, bool crosses)
{
    etawake_species one = {.omega_p = random_log_uniform(seed, 0.03, 3),
                           .v_th = random_log_uniform(seed, 0.03, 3)};
    one.drift = or_zero(seed, crosses ? 0.0 : 0.5, one.v_th * random_log_uniform(seed, 0.3, 20));
    double kind = random_uniform(seed, 0, 1);
    if (kind < 0.1) {
        one.model = ETAWAKE_LORENTZIAN;
    } else if (kind < 0.25) {
        one.v_th_perp = one.v_th * random_log_uniform(seed, 0.2, 5);
        vector_store(one.axis, crosses ? random_direction(seed) : UNIT_X);
    } else {
        one.collision_rate = or_zero(seed, 0.2, one.omega_p * random_log_uniform(seed, 0.01, 1));
        one.omega_c = or_zero(seed, 0.5, one.omega_p * random_log_uniform(seed, 0.1, 3));
    }
    one.drift_z = or_zero(seed, crosses && one.omega_c == 0.0 ? 0.7 : 1.0, one.drift / 2);
    return one;
}

static field_case random_field_case(uint64_t *seed, bool crosses)
{
    field_case given = lone(or_zero(seed, crosses ? 0.7 : 0.0, random_log_uniform(seed, 1, 30)),
                            random_log_uniform(seed, 0.2, 5),
                            or_zero(seed, crosses ? 0.1 : 0.5, random_log_uniform(seed, 3e-3, 1)));
    given.field = crosses ? random_direction(seed) : UNIT_X;
    etawake_species *next = given.wake.species + 1;
    for (int n = 0; n < 2; n++) {
        if (random_uniform(seed, 0, 1) < (n > 0 ? 0.15 : crosses ? 1.0 : 0.6)) {
            *next++ = random_partner(seed, crosses);
        }
    }
    if (random_uniform(seed, 0, 1) < 0.4) {
        *next = (etawake_species){.model = ETAWAKE_STATIC,
                                  .k_debye = random_log_uniform(seed, 0.03, 1)};
    }
    return given;
}

static bool no_wave_grows(const field_case *given, uint64_t *seed)
{
    bool none = true;
    for (int n = 0; n < 6; n++) {
        vector3 k = vector_scale(random_direction(seed), random_log_uniform(seed, 0.03, 1));
        k = vector_add(k, (random_log_uniform(seed, 0.03, 1) - 1) * vector_dot(k, given->field),
                       given->field);
        double reach =
            8 + 4 * given->wake.species->omega_c +
            vector_length(k) * fmax(given->wake.species[1].drift, given->wake.species[2].drift);
        none &= count_growing(given, k, 0.03, 2 * reach) == 0;
    }
    return none;
}

/* A wave that is followed to its threshold is as hard to find as one can be. */
static void judge_random_plasmas(bool crosses, int draws)
{
    uint64_t seed = first_seed();
    int counts[3] = {0}; /* stable, followed, undecided */
    for (int draw = 0; draw < draws; draw++) {
        field_case given = random_field_case(&seed, crosses);
        verdict found = verdict_on(&given);
        bool held = found.code == ETAWAKE_UNSUPPORTED ||
                    (found.code == ETAWAKE_OK ? no_wave_grows(&given, &seed)
                                              : grows_as_told(&given, &found));
        counts[0] += found.code == ETAWAKE_OK;
        if (held && found.code == ETAWAKE_UNSTABLE) {
            given = calmed(given, last_growing_share(&given, root_of(&found.growth), 1e-6));
            found = verdict_on(&given);
            held = found.code == ETAWAKE_UNSUPPORTED || grows_as_told(&given, &found);
            counts[1] += found.code == ETAWAKE_UNSTABLE;
        }
        counts[2] += found.code == ETAWAKE_UNSUPPORTED;
        if (!CHECK(held) || found.code == ETAWAKE_UNSUPPORTED) {
            printf("# draw %d: %s\n", draw,
                   found.code == ETAWAKE_OK ? "stable" : found.error.message);
            print_case(&given);
        }
    }
    printf("# %d stable, %d followed to a threshold, %d undecided\n", counts[0], counts[1],
           counts[2]);
    CHECK(counts[1] > 0 && counts[2] <= draws / 10);
}

static void verdicts_on_two_temperatures_are_true(void)
{
    judge_random_plasmas(false, long_tests() ? 150 : 6);
}

static void verdicts_on_crossing_flows_are_true(void)
{
    judge_random_plasmas(true, long_tests() ? 100 : 2);
}

/* The two searches share their response and box_judge, but no axis. */
static void the_search_in_space_agrees_with_that_about_an_axis(void)
{
    uint64_t seed = first_seed();
    int compared = 0;
    int draws = long_tests() ? 100 : 4;
    for (int draw = 0; draw < draws; draw++) {
        field_case given = {random_magnetised_case(&seed, false), UNIT_X};
        given.wake.species[given.wake.species[1].k_debye > 0.0 ? 2 : 1] =
            random_partner(&seed, true);
        for (int n = 1; n <= 2; n++) {
            given.wake.species[n].drift_z = 0.0;
            vector_store(given.wake.species[n].axis, (vector3){0});
        }
        verdict found = verdict_on(&given);
        etawake_code code = search_of(&given, true, FIELD_MODES_WORK_LIMIT);
        if (found.code != ETAWAKE_UNSUPPORTED && code != ETAWAKE_UNSUPPORTED &&
            (found.growth.rate == 0.0 || found.growth.rate > 1e-6)) {
            compared++;
            if (!CHECK(code == found.code)) {
                print_case(&given);
            }
        }
    }
    printf("# %d verdicts were compared\n", compared);
    CHECK(compared > draws / 2);
}

int main(void)
{
    RUN(a_species_keeps_within_its_bounds);
    RUN(a_flat_species_is_unstable_from_about_half_the_cyclotron_frequency);
    RUN(each_cure_that_the_message_names_works);
    RUN(a_thin_species_alone_is_stable_however_flat);
    RUN(a_turned_field_turns_the_wave);
    RUN(ions_that_cross_the_field_drive_the_modified_two_stream_mode);
    RUN(a_slow_crossing_drives_the_cyclotron_drift_mode_unless_collisions_stop_it);
    RUN(a_tilted_axis_alone_drives_nothing);
    RUN(a_search_that_runs_out_of_work_gives_no_verdict);
    RUN(verdicts_on_two_temperatures_are_true);
    RUN(verdicts_on_crossing_flows_are_true);
    RUN(the_search_in_space_agrees_with_that_about_an_axis);
    return harness_finish();
}
