/* For a unit charge, binary collisions at the relative velocities w give the force
 *
 *     F = -omega_p^2 <L w / |w|^3>,
 *
 * with the logarithm L of math/yukawa.h. Its screening length is the one for which Born's L, at the
 * cut-off of the linear drag, gives that drag. */
#include "analysis/close_collisions.h"

#include <stdlib.h>

#include "base/failure.h"
#include "math/yukawa.h"

/* The linear drag is matched at this many screening wavenumbers or more, where it has become a
 * logarithm. */
#define MATCHING_DISTANCE 100.0

/* Well below this eta, diffraction sets the cut-off, and Born's and Bloch's terms are kept alone.
 * The next term depends on the sign of the charge, and the screening's own nonlinearity is of the
 * same order. */
#define CLASSICAL_ETA 0.25

/* Newton's steps on the logarithm of L, which is concave. Six are typical. */
enum { MATCHING_STEPS = 50 };
#define MATCHED 1e-11

static double reduced_mass(const collision_pair *pair)
{
    return pair->mass / (1 + pair->mass_ratio);
}

static double log_bloch_cutoff(const collision_pair *pair, double w)
{
    return log(2 * reduced_mass(pair) * w / pair->hbar) +
           yukawa_bloch_term(pair->coupling / (pair->hbar * w));
}

static double deflection_distance(const collision_pair *pair, double w)
{
    return fabs(pair->coupling) / (reduced_mass(pair) * w * w);
}

/* An encounter's part in the whole pull. */
static double weight(const encounter_list *met, size_t n)
{
    double whole = vector_length(met->pull);
    return vector_dot(met->items[n].pull, vector_scale(met->pull, 1 / whole)) / whole;
}

bool collisions_begin(species_collisions *own)
{
    const species_traits *traits = &own->species->traits;
    vector3 flow = traits_flow(traits, own->speed);
    vector3 used = encounters_usable_flow(traits, flow);
    if (!encounters_find(own->species, used, 0.0, &own->met)) {
        return false;
    }
    own->log_cutoffs = calloc(own->met.count + 1, sizeof *own->log_cutoffs);
    if (own->log_cutoffs == NULL) {
        return false;
    }
    own->strength =
        -traits->omega_p * traits->omega_p * (vector_length(flow) / vector_length(used));
    double log_speed = 0.0;
    double log_cutoff = 0.0;
    for (size_t n = 0; n < own->met.count; n++) {
        log_speed += weight(&own->met, n) * log(own->met.items[n].speed);
        own->log_cutoffs[n] = log_bloch_cutoff(&own->pair, own->met.items[n].speed);
        log_cutoff += weight(&own->met, n) * own->log_cutoffs[n];
    }
    own->typical_speed = exp(log_speed);
    own->bloch_cutoff = exp(log_cutoff);
    return true;
}

void collisions_end(species_collisions *own)
{
    free(own->met.items);
    free(own->log_cutoffs);
}

double collisions_matching_cutoff(const species_collisions *own)
{
    return traits_are_quantum(&own->species->traits)
               ? INFINITY
               : hypot(own->bloch_cutoff, MATCHING_DISTANCE * own->k_screening);
}

/* The L that would give this force's component along the pull. */
static double logarithm_of(const species_collisions *own, vector3 force)
{
    return vector_dot(force, vector_unit(own->met.pull)) /
           (own->strength * vector_length(own->met.pull));
}

/* Finds ln lambda. A quantum gas cuts each collision off by itself, at 2 m w/hbar. */
static bool match_screening(const species_collisions *own, double logarithm, double *log_length)
{
    bool quantum = traits_are_quantum(&own->species->traits);
    double k_per_speed = own->species->traits.two_m_over_hbar;
    double k_max = collisions_matching_cutoff(own);
    *log_length = logarithm + 0.5 - log(quantum ? k_per_speed * own->typical_speed : k_max);
    for (int step = 0; step < MATCHING_STEPS; step++) {
        double value = 0.0;
        double slope = 0.0;
        for (size_t n = 0; n < (quantum ? own->met.count : 1); n++) {
            double log_x =
                *log_length + log(quantum ? k_per_speed * own->met.items[n].speed : k_max);
            double part = quantum ? weight(&own->met, n) : 1.0;
            value += part * yukawa_born(log_x);
            slope += part * yukawa_born_slope(log_x);
        }
        double shortfall = log(logarithm / value);
        *log_length += shortfall * value / slope;
        if (fabs(shortfall) < MATCHED) {
            return true;
        }
    }
    return false;
}

static double classical_part(const species_collisions *own)
{
    double eta = own->pair.coupling / (own->pair.hbar * own->typical_speed);
    return 1 / (1 + pow(CLASSICAL_ETA / eta, 8));
}

/* The part of L from those orbits that a grain collects, which lie where it is not screened. They
 * have impact parameters up to b_c, and that part is ln(1 + b_c^2/b^2)/2. */
static double collected_logarithm(const collision_pair *pair, double w)
{
    double x = pair->radius / deflection_distance(pair, w);
    return log1p(pair->coupling < 0.0 ? x : fmax(x - 2, 0.0));
}

/* The means of L w/|w|^3 and of L/|w|, with that part of what the orbits add to Bloch's L. */
static encounter collide(const species_collisions *own, double log_length, double classical)
{
    const collision_pair *pair = &own->pair;
    encounter sum = {0};
    for (size_t n = 0; n < own->met.count; n++) {
        const encounter *met = &own->met.items[n];
        double factor = yukawa_orbit_factor(log(deflection_distance(pair, met->speed)) - log_length,
                                            pair->coupling < 0.0);
        double logarithm =
            yukawa_born(own->log_cutoffs[n] + log_length) * (1 + classical * (factor - 1));
        if (pair->radius > 0.0) {
            logarithm = fmax(logarithm - collected_logarithm(pair, met->speed), 0.0);
        }
        sum.pull = vector_add(sum.pull, logarithm, met->pull);
        sum.inverse_speed += logarithm * met->inverse_speed;
    }
    return sum;
}

/* A charge of mass M loses energy at V omega_p^2 [(1 + m/M) <L w_x/w^3> - (m/M) <L/w>/V]. A
 * degenerate gas gives back only its temperature, and not its Fermi energy. */
static double recoil_of(const species_collisions *own, encounter means)
{
    const species_traits *traits = &own->species->traits;
    double thermal = traits_are_quantum(traits) ? fmin(own->species->parameters.theta, 1.0) : 1.0;
    double given = traits->omega_p * traits->omega_p * means.inverse_speed / own->speed;
    return own->speed > 0.0
               ? thermal * own->pair.mass_ratio * (given + own->strength * means.pull.x)
               : 0.0;
}

double collisions_recoil(const species_collisions *own, vector3 linear)
{
    const encounter means = {.pull = own->met.pull, .inverse_speed = own->met.inverse_speed};
    return own->strength != 0.0 ? logarithm_of(own, linear) * recoil_of(own, means) : 0.0;
}

/* Strong deflection may double the screening length, and what was left out of the orbits is in
 * doubt as well. If a particle turns or meets the gas during a close collision, the length may
 * double again, and all that the field or the gas has done to it is in doubt too. */
static void add_doubts(const species_collisions *own, double log_length, vector3 pull,
                       collision_share *share)
{
    const species_traits *traits = &own->species->traits;
    double beta = deflection_distance(&own->pair, own->typical_speed) * exp(-log_length);
    double strong = log1p(fmin(2 * beta, 1.0));
    double duration = 1 / (fmax(own->bloch_cutoff, own->k_screening) * own->typical_speed);
    double cut_short = fmin((traits->omega_c + traits->collision_rate) * duration, 1.0) *
                       (log(2.0) + fabs(log_length + log(own->k_screening)));
    double classical = classical_part(own);
    double screened = vector_length(collide(own, log_length + strong, classical).pull);
    double whole = vector_length(collide(own, log_length, 1.0).pull);
    share->screening_doubt = fabs(own->strength) * (fabs(screened - vector_length(pull)) +
                                                    fabs(whole - vector_length(pull)));
    if (cut_short > 0.0) {
        double both = vector_length(collide(own, log_length + strong + cut_short, classical).pull);
        share->orbit_doubt = fabs(own->strength * (both - screened));
    }
}

etawake_code collisions_count(const species_collisions *own, vector3 linear, collision_share *share,
                              etawake_error *error)
{
    *share = (collision_share){
        linear, .k_max = traits_are_quantum(&own->species->traits) ? INFINITY : own->bloch_cutoff};
    if (own->strength == 0.0) {
        share->force = (vector3){0};
        return ETAWAKE_OK;
    }
    /* A linear share that is lost in rounding may yet be the largest, once the others' strong
     * deflection is counted. The rough screening length serves then. */
    bool lost = vector_length(linear) == 0.0;
    double logarithm = logarithm_of(own, linear);
    if (!lost && logarithm <= 0.0) { /* collisions with the gas can reverse a drag */
        share->orbit_doubt = INFINITY;
        return ETAWAKE_OK;
    }
    double log_length = -log(own->k_screening);
    if (!lost && !match_screening(own, logarithm, &log_length)) {
        return FAIL(
            error, ETAWAKE_UNSUPPORTED,
            "the search for the screening length of close collisions did not converge in %d steps",
            MATCHING_STEPS);
    }
    encounter means = collide(own, log_length, classical_part(own));
    share->force = vector_scale(means.pull, own->strength);
    /* The screening depends on the direction too, which pushes across the pull. That part fades as
     * the slope of L = ln(1 + x^2)/2 does. */
    vector3 across = vector_add(linear, -logarithm * own->strength, own->met.pull);
    share->force = vector_add(share->force, -expm1(-2 * logarithm_of(own, share->force)), across);
    share->recoil = recoil_of(own, means);
    add_doubts(own, log_length, means.pull, share);
    return ETAWAKE_OK;
}
