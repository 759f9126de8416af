#include "plasma/accepted_growth.h"

#include "plasma/cold.h"
#include "plasma/harmonics.h"
#include "plasma/stability.h"

/* Faster waves are sought above this many times the fastest rate that is known. Just above a
 * maximum the search needs very small boxes. */
#define HEADROOM 1.05

/* A rate that is lost in rounding stands as this part of the fastest slow one. */
#define FAINTEST_RATE 1e-8

/* Each round climbs to the top of another branch. */
enum { MAX_BRANCHES = 16 };

/* The plasma and the charge, with their common axis along x. */
typedef struct growth_case {
    const etawake_plasma *given;
    oriented_plasma oriented;
    etawake_plasma warmed;
} growth_case;

/* GROWTH_ACCEPTED if marginal_modes.c sees all the waves that may grow. */
static growth_ruling set_up(const etawake_plasma *plasma, double speed, growth_case *own)
{
    own->given = plasma;
    if (plasma->opaque) {
        return GROWTH_OF_CUSTOM_SPECIES;
    }
    if (plasma_orient(plasma, speed, &own->oriented, NULL) != ETAWAKE_OK ||
        own->oriented.frame.symmetry == ETAWAKE_OBLIQUE) {
        return GROWTH_WITHOUT_AXIS;
    }
    cold_stand_in_alone(&own->oriented.plasma, 0.0, &own->warmed);
    return harmonics_need_search(&own->warmed)                 ? GROWTH_OF_HARMONICS
           : plasma_speed_ranges(&own->warmed, 1.0).ring > 0.0 ? GROWTH_OF_RING
                                                               : GROWTH_ACCEPTED;
}

/* Every species then absorbs the waves that keep pace with the charge, at any rate of growth. */
static bool is_beyond_all_streams(const growth_case *own)
{
    bool driven = false;
    for (int n = 0; n < own->warmed.count; n++) {
        driven |= own->warmed.species[n].traits.driven;
    }
    speed_ranges peaks = plasma_speed_ranges(&own->warmed, 1.0);
    return !driven &&
           (own->oriented.speed >= peaks.fastest || own->oriented.speed <= peaks.slowest);
}

static growth_ruling ruling_of(etawake_code code, growth_ruling if_found)
{
    return code == ETAWAKE_OK          ? GROWTH_ACCEPTED
           : code == ETAWAKE_UNSTABLE  ? if_found
           : code == ETAWAKE_CANCELLED ? GROWTH_CANCELLED
                                       : GROWTH_UNDECIDED;
}

static growth_ruling seek_standing(const growth_case *own, double rate)
{
    return is_beyond_all_streams(own)
               ? GROWTH_ACCEPTED
               : ruling_of(marginal_modes_standing(&own->warmed, own->oriented.speed, rate),
                           GROWTH_STANDS);
}

static growth_ruling seek_faster(const growth_case *own, double rate, etawake_growth *growth)
{
    etawake_code code = marginal_modes_above(&own->warmed, rate, growth);
    if (code == ETAWAKE_UNSTABLE && own->oriented.frame.symmetry == ETAWAKE_ROTATED) {
        growth_turn_back(own->given, &own->oriented, growth);
    }
    return ruling_of(code, GROWTH_ABOVE_RATE);
}

static growth_ruling find_ceiling(const growth_case *own, etawake_growth *growth,
                                  growth_judgement *found)
{
    growth_ruling ruling = GROWTH_ABOVE_RATE;
    for (int round = 0; round < MAX_BRANCHES && ruling == GROWTH_ABOVE_RATE; round++) {
        found->ceiling = HEADROOM * fmax(growth->rate, FAINTEST_RATE * found->slow_rate);
        ruling = growth->rate > found->slow_rate ? GROWTH_NOT_SLOW
                                                 : seek_faster(own, found->ceiling, growth);
    }
    return ruling == GROWTH_ABOVE_RATE ? GROWTH_UNDECIDED : ruling;
}

static double find_travel(const growth_case *own, double speed, const etawake_growth *growth)
{
    bool rotated = own->oriented.frame.symmetry == ETAWAKE_ROTATED;
    vector3 axis = rotated ? own->oriented.frame.axis : UNIT_X;
    vector3 k = vector_scale(vector_load(growth->direction), growth->wavenumber);
    double along = vector_dot(k, axis);
    double frequency = copysign(1.0, along) * (growth->frequency - k.x * speed);
    const plasma_wave wave = {{fabs(along), vector_length(vector_cross(k, axis)), 0.0},
                              own->oriented.speed,
                              CMPLX(frequency, growth->rate)};
    const wave_medium medium = wave_medium_symmetric(&own->warmed, 0.0);
    return vector_length(wave_group_velocity(&medium, wave)) / growth->rate;
}

growth_judgement growth_judge(const etawake_plasma *plasma, double speed, double rate,
                              etawake_growth *growth)
{
    growth_case own;
    growth_judgement found = {.ruling = set_up(plasma, speed, &own)};
    if (found.ruling != GROWTH_ACCEPTED) {
        return found;
    }
    found.slow_rate = FASTEST_SLOW_GROWTH * marginal_ringing(&own.warmed);
    found.ruling = growth->rate > found.slow_rate ? GROWTH_NOT_SLOW
                                                  : seek_standing(&own, HEADROOM * found.slow_rate);
    if (found.ruling == GROWTH_ACCEPTED) {
        found.ruling = find_ceiling(&own, growth, &found);
    }
    if (found.ruling == GROWTH_ACCEPTED && rate < found.ceiling) {
        found.ruling = rate > growth->rate ? seek_faster(&own, rate, growth) : GROWTH_ABOVE_RATE;
        found.ruling = found.ruling == GROWTH_UNDECIDED ? GROWTH_ABOVE_RATE : found.ruling;
    }
    if (found.ruling == GROWTH_ACCEPTED && growth->rate > 0.0) {
        found.travel = find_travel(&own, speed, growth);
    }
    return found;
}

/* For a copy of an accepted plasma whose species have changed. */
static etawake_code judge_again(const etawake_plasma *plasma, double speed, etawake_error *error)
{
    etawake_growth growth = {.size = sizeof growth};
    etawake_code code = etawake_plasma_find_growth(plasma, &growth, error);
    if (code != ETAWAKE_UNSTABLE) {
        return code;
    }
    growth_ruling ruling = growth_judge(plasma, speed, plasma->accepted.rate, &growth).ruling;
    return ruling == GROWTH_ACCEPTED    ? ETAWAKE_OK
           : ruling == GROWTH_CANCELLED ? cancel_failure(error)
                                        : code;
}

/* A range samples its speeds, and a search at each could miss a wave that stands between them. */
etawake_code plasma_check_steady(const etawake_plasma *plasma, double speed, etawake_error *error)
{
    if (plasma->accepted.rate == 0.0) {
        return etawake_plasma_check_stability(plasma, error);
    }
    if (!plasma->certified) {
        return judge_again(plasma, speed, error);
    }
    growth_case own;
    if (speed == plasma->accepted.speed ||
        (set_up(plasma, speed, &own) == GROWTH_ACCEPTED && is_beyond_all_streams(&own))) {
        return ETAWAKE_OK;
    }
    return FAIL(error, ETAWAKE_UNSUPPORTED,
                "at %.3g%s the particle no longer outruns all the streams of this unstable plasma, "
                "and accept_growth applies only while it does",
                speed, plasma->si ? " m/s" : "");
}
