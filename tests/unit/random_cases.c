#include "random_cases.h"

#include <math.h>
#include <stdio.h>

static bool chance(uint64_t *seed, double probability)
{
    return random_uniform(seed, 0, 1) < probability;
}

static double hair(uint64_t *seed)
{
    double size = random_log_uniform(seed, 1e-12, 0.1);
    return chance(seed, 0.2) ? 0.0 : chance(seed, 0.5) ? size : -size;
}

static etawake_species random_ions(uint64_t *seed, double omega_p, double v_th)
{
    etawake_species ions = {.omega_p = omega_p, .v_th = v_th};
    double kind = random_uniform(seed, 0, 1);
    if (kind < 0.12) {
        ions.model = ETAWAKE_LORENTZIAN;
    } else if (kind < 0.24) {
        ions.model = ETAWAKE_KAPPA;
        ions.kappa = 1.5 + random_log_uniform(seed, 0.03, 100);
    } else if (kind < 0.36) {
        ions.v_th_perp = v_th * random_log_uniform(seed, 0.2, 5);
    }
    return ions;
}

static double sound_speed(const wake_case *wake)
{
    double ions = 0.0;
    double electrons = 0.0;
    for (const etawake_species *one = wake->species; one < wake->species + CASE_SPECIES; one++) {
        if (one->model == ETAWAKE_STATIC || one->v_th > 20) {
            electrons = one->k_debye > 0 ? one->k_debye : one->omega_p / one->v_th;
        } else {
            ions += one->omega_p * one->omega_p;
        }
    }
    return sqrt(ions) / electrons;
}

/* Equal beams that are nearly unstable: the threshold is at a drift of 1.3069. */
static wake_case marginal_beams(uint64_t *seed)
{
    double drift = 1.3069 * (1 - random_log_uniform(seed, 1e-5, 0.1));
    double speed = chance(seed, 0.5) ? fabs(hair(seed)) : random_uniform(seed, 0, 3);
    etawake_species beam = {.omega_p = 1, .v_th = 1, .drift = drift};
    wake_case wake = {"beams", speed, {beam, beam}};
    wake.species[1].drift = -drift;
    return wake;
}

static wake_case any_case(uint64_t *seed)
{
    if (chance(seed, 0.04)) {
        return marginal_beams(seed);
    }
    wake_case wake = {"random", 0.0, {random_ions(seed, 1, 1)}};
    int count = 1;
    while (count < CASE_SPECIES - 1 && chance(seed, 0.3)) {
        double omega_p = random_log_uniform(seed, 0.003, 2);
        wake.species[count] = random_ions(seed, omega_p, random_log_uniform(seed, 0.1, 10));
        wake.species[count++].drift = chance(seed, 0.5) ? random_uniform(seed, -5, 5) : 0.0;
    }
    double k_debye = random_log_uniform(seed, 0.01, 2);
    double thermal = random_log_uniform(seed, 30, 3000);
    if (chance(seed, 0.5)) {
        wake.species[count] = (etawake_species){.model = ETAWAKE_STATIC, .k_debye = k_debye};
    } else if (chance(seed, 0.4)) {
        wake.species[count] = (etawake_species){.omega_p = k_debye * thermal, .v_th = thermal};
    }
    double sound = sound_speed(&wake);
    if (sound <= 100 && chance(seed, 0.3)) {
        double warm = chance(seed, 0.5) ? 3.0 : 0.0;
        wake.speed = sqrt(sound * sound + warm) * (1 + hair(seed));
    } else if (!chance(seed, 0.03)) {
        wake.speed = random_log_uniform(seed, chance(seed, 0.2) ? 1e-3 : 1, 100);
    }
    return wake;
}

double shortened(double value)
{
    enum { KEPT_BITS = 40 };
    int exponent = 0;
    double fraction = frexp(value, &exponent);
    return ldexp(round(ldexp(fraction, KEPT_BITS)), exponent - KEPT_BITS);
}

static wake_case shortened_case(wake_case wake)
{
    wake.speed = shortened(wake.speed);
    for (etawake_species *one = wake.species; one < wake.species + CASE_SPECIES; one++) {
        double *parameters[] = {&one->omega_p, &one->k_debye, &one->v_th, &one->v_th_perp,
                                &one->drift};
        for (size_t n = 0; n < sizeof parameters / sizeof parameters[0]; n++) {
            *parameters[n] = shortened(*parameters[n]);
        }
    }
    return wake;
}

wake_case random_case(uint64_t *seed)
{
    return shortened_case(any_case(seed));
}

static etawake_species random_wide_species(uint64_t *seed, double omega_p, double v_th)
{
    etawake_species species = {.omega_p = omega_p, .v_th = v_th};
    double kind = random_uniform(seed, 0, 1);
    if (kind < 0.1) {
        species.model = ETAWAKE_LORENTZIAN;
    } else if (kind < 0.2) {
        species.model = ETAWAKE_KAPPA;
        species.kappa = 1.5 + random_log_uniform(seed, chance(seed, 0.3) ? 1e-12 : 1e-4, 100);
    } else if (kind < 0.4) {
        species.v_th_perp = v_th * random_log_uniform(seed, 1e-3, 1e3);
    }
    return species;
}

/* Electrons, and ions from hydrogen to xenon or else dust, at up to ten times their temperature. */
static wake_case electrons_and_ions(uint64_t *seed)
{
    double mass = chance(seed, 0.85) ? random_log_uniform(seed, 1836, 2.4e5)
                                     : random_log_uniform(seed, 1e6, 1e14);
    double v_th = sqrt(random_log_uniform(seed, 1e-4, 10) / mass);
    double slowest = chance(seed, 0.7) ? 0.1 : 0.01 * v_th;
    return (wake_case){
        "real",
        random_log_uniform(seed, slowest, 100),
        {random_wide_species(seed, 1, 1), random_wide_species(seed, 1 / sqrt(mass), v_th)}};
}

/* One species at any V/v_th, alone or with electrons at a Mach number on either side of 1. */
static wake_case cold_ions(uint64_t *seed)
{
    wake_case wake = {
        "cold", 1, {random_wide_species(seed, 1, 1 / random_log_uniform(seed, 0.1, 1e12))}};
    double mach = chance(seed, 0.2) ? 1 + hair(seed) : random_log_uniform(seed, 0.01, 100);
    if (chance(seed, 0.5)) {
        wake.species[1] = (etawake_species){.model = ETAWAKE_STATIC, .k_debye = mach};
    } else if (chance(seed, 0.5)) {
        double thermal = random_log_uniform(seed, 1, 1000);
        wake.species[1] = random_wide_species(seed, mach * thermal, thermal);
    }
    return wake;
}

wake_case random_wide_case(uint64_t *seed)
{
    wake_case wake = chance(seed, 0.45) ? electrons_and_ions(seed) : cold_ions(seed);
    int count = wake.species[1].omega_p > 0 || wake.species[1].k_debye > 0 ? 2 : 1;
    for (; count < CASE_SPECIES && chance(seed, 0.35); count++) {
        double coldness = random_log_uniform(seed, 0.1, chance(seed, 0.7) ? 1e6 : 1e12);
        wake.species[count] =
            random_wide_species(seed, random_log_uniform(seed, 1e-4, 1), wake.speed / coldness);
    }
    for (etawake_species *one = wake.species; one < wake.species + count; one++) {
        if (one->v_th > 0 && chance(seed, 0.12)) {
            one->drift = random_uniform(seed, -3, 3) * (chance(seed, 0.5) ? one->v_th : wake.speed);
        }
    }
    wake.speed = chance(seed, 0.02) ? 0.0 : wake.speed;
    return shortened_case(wake);
}

wake_case random_faint_case(uint64_t *seed)
{
    wake_case wake = {.speed = random_log_uniform(seed, 0.05, 1)};
    double v_th = wake.speed / random_log_uniform(seed, 10, 1e4);
    wake.species[0] =
        (etawake_species){.model = chance(seed, 0.5) ? ETAWAKE_MAXWELLIAN : ETAWAKE_LORENTZIAN,
                          .omega_p = 1,
                          .v_th = 1};
    wake.species[1] = random_wide_species(seed, v_th * random_log_uniform(seed, 1, 5), v_th);
    return shortened_case(wake);
}

void random_faint_point(uint64_t *seed, const wake_case *wake, double farthest, double *x,
                        double *y)
{
    *x = -wake->speed / wake->species[1].omega_p * random_log_uniform(seed, 1, farthest);
    *y = -*x * random_log_uniform(seed, 1e-3, 3) * wake->species[1].v_th / wake->speed;
}

wake_case random_collisional_case(uint64_t *seed)
{
    wake_case wake = chance(seed, 0.5) ? random_case(seed) : random_wide_case(seed);
    for (etawake_species *one = wake.species; one < wake.species + CASE_SPECIES; one++) {
        if (one->v_th > 0 && chance(seed, 0.3)) {
            one->drift = one->v_th * random_log_uniform(seed, 0.1, 100);
        }
        if (one == wake.species || (one->v_th > 0 && chance(seed, 0.5))) {
            *one = (etawake_species){
                .model = chance(seed, 0.2) ? ETAWAKE_FIELD_DRIVEN : ETAWAKE_MAXWELLIAN,
                .omega_p = one->omega_p,
                .v_th = one->v_th,
                .drift = one->drift,
                .collision_rate = one->omega_p * random_log_uniform(seed, 1e-7, 100)};
            wake.speed = one->model == ETAWAKE_FIELD_DRIVEN ? 0.0 : wake.speed;
        }
    }
    return wake;
}

static double random_rate(uint64_t *seed, bool wide)
{
    return chance(seed, 0.4) ? 0.0 : random_log_uniform(seed, wide ? 1e-7 : 1e-3, wide ? 100 : 3);
}

wake_case random_magnetised_case(uint64_t *seed, bool wide)
{
    double reach = wide ? 1e5 : 100;
    wake_case wake = {
        "magnetised",
        chance(seed, 0.03) ? 0.0 : random_log_uniform(seed, wide ? 1e-4 : 0.1, wide ? 1e4 : 20),
        {{.omega_p = 1,
          .v_th = 1,
          .omega_c = random_log_uniform(seed, 1 / reach, reach),
          .collision_rate = random_rate(seed, wide)}}};
    etawake_species *next = wake.species + 1;
    if (chance(seed, 0.2)) {
        wake.species->model = ETAWAKE_FIELD_DRIVEN;
        wake.species->collision_rate = random_log_uniform(seed, wide ? 1e-4 : 0.05, wide ? 100 : 3);
        wake.species->drift = chance(seed, 0.5) ? wake.speed : -wake.speed;
        wake.speed = 0.0;
    }
    double k_debye = random_log_uniform(seed, wide ? 1e-3 : 0.03, wide ? 100 : 2);
    if (chance(seed, 0.6)) {
        *next++ = (etawake_species){.model = ETAWAKE_STATIC, .k_debye = k_debye};
    } else if (chance(seed, 0.4)) {
        double v_th = random_log_uniform(seed, 10, 1000);
        *next++ = (etawake_species){.omega_p = k_debye * v_th,
                                    .v_th = v_th,
                                    .omega_c = wake.species->omega_c * 1836,
                                    .collision_rate = random_rate(seed, wide)};
    }
    if (chance(seed, 0.3)) {
        *next = random_ions(seed, random_log_uniform(seed, wide ? 1e-3 : 0.1, 2),
                            random_log_uniform(seed, 0.3, 3));
        next->drift = chance(seed, 0.5) ? 0.0 : random_uniform(seed, -2, 2);
        if (next->model == ETAWAKE_MAXWELLIAN && next->v_th_perp == 0) {
            next->omega_c = wake.species->omega_c * random_log_uniform(seed, 0.1, 10);
            next->collision_rate = random_rate(seed, wide);
        }
    }
    return wake;
}

double random_cold_theta(uint64_t *seed)
{
    return chance(seed, 0.4) ? 0.0 : random_log_uniform(seed, 1e-6, 0.01);
}

wake_case random_fermi_case(uint64_t *seed, bool wide)
{
    double theta = chance(seed, 0.1) ? 0.01 : random_log_uniform(seed, 0.01, wide ? 1e8 : 10);
    theta = wide && chance(seed, 0.25) ? random_cold_theta(seed) : theta;
    double v_th = sqrt((1 + theta) / 2);
    double r_s = random_log_uniform(seed, wide ? 1e-3 : 0.3, wide ? 1e3 : 10);
    wake_case wake = {"fermi",
                      v_th * random_log_uniform(seed, wide ? 1e-4 : 0.1, wide ? 1e3 : 10),
                      {{.model = ETAWAKE_FERMI,
                        .omega_p = sqrt(0.221 * r_s),
                        .v_fermi = 1,
                        .k_fermi = 1,
                        .theta = theta,
                        .collision_rate = random_rate(seed, wide)}}};
    wake.speed = chance(seed, 0.05)  ? 0.0
                 : chance(seed, 0.2) ? random_uniform(seed, 1, 2)
                                     : wake.speed;
    wake.species->drift = chance(seed, 0.1) ? v_th * random_uniform(seed, -2, 2) : 0.0;
    if (chance(seed, 0.35)) {
        double root_mass = random_log_uniform(seed, wide ? 1 : 10, 300);
        double ions_theta = fmax(theta, 1e-3); /* a cold fluid has tests of its own */
        wake.species[1] =
            random_ions(seed, wake.species->omega_p / root_mass, sqrt(ions_theta / 2) / root_mass);
        wake.speed *= chance(seed, 0.5) ? 1 / root_mass : 1.0;
    } else if (chance(seed, 0.15)) {
        wake.species[1] = wake.species[0];
        wake.species[1].v_fermi = random_log_uniform(seed, 0.1, 2);
        wake.species[1].omega_p *= wake.species[1].v_fermi;
    } else if (chance(seed, 0.1)) {
        wake.species[1] = (etawake_species){.model = ETAWAKE_STATIC,
                                            .k_debye = random_log_uniform(seed, 0.01, 3)};
    }
    return wake;
}

double case_coldness(const wake_case *wake)
{
    double coldness = 0.0;
    for (const etawake_species *one = wake->species; one < wake->species + CASE_SPECIES; one++) {
        double width = one->theta > 0 ? case_core_speed(one) : one->v_th;
        coldness = fmax(coldness, width > 0 ? case_flow_speed(wake, one) / width : 0.0);
    }
    return coldness;
}

bool case_streams_pass_both_ways(const wake_case *wake)
{
    bool ways[2] = {false, false};
    for (const etawake_species *one = wake->species; one < wake->species + CASE_SPECIES; one++) {
        ways[one->drift > wake->speed] |= one->omega_p > 0;
    }
    return ways[0] && ways[1];
}

void random_wide_point(uint64_t *seed, const wake_case *wake, double farthest, double *x, double *y)
{
    const etawake_species *one = NULL;
    do {
        one = &wake->species[(int)random_uniform(seed, 0, CASE_SPECIES)];
    } while (one->omega_p == 0 && one->k_debye == 0);
    double thermal =
        one->v_th_perp > 0 && chance(seed, 0.5) ? one->v_th_perp : case_core_speed(one);
    double flow = hypot(wake->speed - one->drift, thermal);
    double length =
        one->k_debye > 0 ? 1 / one->k_debye : (chance(seed, 0.4) ? thermal : flow) / one->omega_p;
    random_point(seed, wake, 1.0, x, y);
    double r = length * random_log_uniform(seed, chance(seed, 0.3) ? 1e-6 : 0.03, farthest);
    double scale = chance(seed, 0.02) ? 0.0 : r / hypot(*x, *y);
    *x *= scale;
    *y *= scale;
    if (one->omega_p > 0 && chance(seed, 0.3)) {
        *y = fabs(*x) * thermal / flow * random_log_uniform(seed, 1e-3, 1e3);
    }
}

void random_point(uint64_t *seed, const wake_case *wake, double farthest, double *x, double *y)
{
    double r = random_log_uniform(seed, chance(seed, 0.15) ? 1e-6 : 0.3, farthest);
    double place = random_uniform(seed, 0, 1);
    double sine = sound_speed(wake) / wake->speed;
    double off = hair(seed);
    if (place < 0.2) {
        *x = place < 0.15 ? -r * cos(off) : r * cos(off);
        *y = r * fabs(sin(off));
    } else if (place < 0.3) {
        *x = r * sin(off);
        *y = r * cos(off);
    } else {
        double from_behind = place < 0.5 && sine < 1 ? asin(sine) * (1 + off)
                                                     : M_PI * pow(random_uniform(seed, 0, 1), 2);
        *x = -r * cos(from_behind);
        *y = r * sin(from_behind);
    }
}

wake_case case_in_units(wake_case wake, double k, double v, double frame)
{
    wake.speed = wake.speed * v + frame;
    for (etawake_species *one = wake.species; one < wake.species + CASE_SPECIES; one++) {
        one->omega_p *= k * v;
        one->k_debye *= k;
        one->v_th *= v;
        one->v_th_perp *= v;
        one->collision_rate *= k * v;
        one->omega_c *= k * v;
        one->v_fermi *= v;
        one->k_fermi *= k;
        one->drift = one->omega_p > 0 ? one->drift * v + frame : 0.0;
    }
    return wake;
}

void case_print(const wake_case *wake)
{
    printf("# speed %.17g\n", wake->speed);
    for (const etawake_species *one = wake->species; one < wake->species + CASE_SPECIES; one++) {
        if (one->omega_p > 0 || one->k_debye > 0) {
            printf(
                "#   model %d omega_p %.17g v_th %.17g v_th_perp %.17g k_debye %.17g kappa %.17g "
                "drift %.17g collision_rate %.17g omega_c %.17g v_fermi %.17g k_fermi %.17g "
                "theta %.17g\n",
                one->model, one->omega_p, one->v_th, one->v_th_perp, one->k_debye, one->kappa,
                one->drift, one->collision_rate, one->omega_c, one->v_fermi, one->k_fermi,
                one->theta);
            printf("#     drift_y %.17g drift_z %.17g axis %.17g %.17g %.17g\n", one->drift_y,
                   one->drift_z, one->axis[0], one->axis[1], one->axis[2]);
        }
    }
}

vector3 random_direction(uint64_t *seed)
{
    double x = chance(seed, 0.1) ? hair(seed) : random_uniform(seed, -1, 1);
    double angle = chance(seed, 0.1) ? hair(seed) : random_uniform(seed, -M_PI, M_PI);
    return (vector3){x, sqrt(1 - x * x) * cos(angle), sqrt(1 - x * x) * sin(angle)};
}

static void set_flow(etawake_species *species, double speed, vector3 flow)
{
    species->drift = speed - flow.x;
    species->drift_y = -flow.y;
    species->drift_z = -flow.z;
}

wake_case case_turned(wake_case wake, vector3 axis, double speed)
{
    for (etawake_species *one = wake.species; one < wake.species + CASE_SPECIES; one++) {
        if (one->omega_p > 0) {
            set_flow(one, speed, vector_scale(axis, wake.speed - one->drift));
        }
        if (one->v_th_perp > 0) {
            vector_store(one->axis, vector_scale(axis, -3));
        }
    }
    wake.speed = speed;
    return wake;
}

wake_case random_oblique_case(uint64_t *seed, double fastest)
{
    wake_case wake = {.name = "oblique", .speed = random_uniform(seed, 0, 3)};
    vector3 flow = vector_scale(random_direction(seed), random_log_uniform(seed, 0.03, fastest));
    int count = 0;
    for (; count < 2 || (count < CASE_SPECIES - 1 && chance(seed, 0.3)); count++) {
        etawake_species *one = &wake.species[count];
        *one = count == 0 ? random_ions(seed, 1, 1)
                          : random_ions(seed, random_log_uniform(seed, 0.03, 2),
                                        random_log_uniform(seed, 0.3, 3));
        if (one->model == ETAWAKE_MAXWELLIAN && chance(seed, 0.4)) {
            one->v_th_perp = one->v_th * random_log_uniform(seed, 1 / fastest, fastest);
            vector_store(one->axis, random_direction(seed));
        }
        set_flow(one, wake.speed,
                 vector_add(flow, random_log_uniform(seed, 0.1, 3), random_direction(seed)));
    }
    if (chance(seed, 0.6)) {
        wake.species[count] = (etawake_species){.model = ETAWAKE_STATIC,
                                                .k_debye = random_log_uniform(seed, 0.03, 2)};
    }
    return wake;
}
