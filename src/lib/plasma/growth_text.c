#include "plasma/growth_text.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "common/format.h"
#include "plasma/harmonics.h"

/* A root is good to about this part of its rate, so a smaller frequency is given as 0. */
#define ROOT_PRECISION 1e-3

typedef struct phrase {
    char text[192];
} phrase;

static const char *wavenumber_unit(const etawake_plasma *plasma)
{
    return plasma->si ? " rad/m" : " rad per unit length";
}

/* The rate, alone and beside the plasma's own. */
static phrase describe_rate(const etawake_plasma *plasma, double rate, double omega_p)
{
    double collisions = 0.0;
    for (int n = 0; n < plasma->count; n++) {
        omega_p = hypot(omega_p, plasma->species[n].traits.omega_p);
        collisions = fmax(collisions, plasma->species[n].traits.collision_rate);
    }
    char beside[64] = "";
    if (collisions > 0.0) {
        snprintf(beside, sizeof beside, " and %.2g times the largest collision rate",
                 rate / collisions);
    }
    phrase words;
    snprintf(words.text, sizeof words.text,
             "at the rate %.3g per %s, which is %.2g times the total plasma frequency%s", rate,
             plasma->si ? "second" : "unit time", rate / omega_p, beside);
    return words;
}

static phrase describe_wave(const etawake_plasma *plasma, const etawake_growth *growth)
{
    double frequency = fabs(growth->frequency);
    phrase words;
    snprintf(words.text, sizeof words.text, "the wavenumber %.3g%s and the frequency %.3g %s",
             growth->wavenumber, wavenumber_unit(plasma),
             frequency > ROOT_PRECISION * growth->rate ? frequency : 0.0,
             plasma->si ? "rad/s" : "rad per unit time");
    return words;
}

static phrase describe_direction(const double unit[static 3], bool about_x)
{
    phrase words;
    if (about_x) {
        snprintf(words.text, sizeof words.text, "at %.1f degrees to the x axis",
                 atan2(hypot(unit[1], unit[2]), unit[0]) * 180 / PI);
    } else {
        snprintf(words.text, sizeof words.text, "along (%.2f, %.2f, %.2f)",
                 round(100 * unit[0]) / 100 + 0.0, round(100 * unit[1]) / 100 + 0.0,
                 round(100 * unit[2]) / 100 + 0.0);
    }
    return words;
}

/* What can drive a wave in a plasma, beside drifts along its axis. */
typedef struct drivers {
    bool drifts;
    bool crossing; /* a drift across the magnetic field */
    bool harmonics;
} drivers;

static drivers drivers_of(const etawake_plasma *plasma)
{
    const double least_sine = 1e-12; /* beyond rounding */
    drivers found = {0};
    for (int n = 0; n < plasma->count; n++) {
        const species_traits *own = &plasma->species[n].traits;
        found.harmonics |= harmonics_can_feed(own);
        found.drifts |= own->driven || own->humps > 1 || !relief_is_plain(&own->relief);
        for (int m = 0; m < plasma->count && own->kinetic; m++) {
            const species_traits *other = &plasma->species[m].traits;
            vector3 apart = traits_flow(own, 0.0);
            apart = other->driven ? apart : vector_add(apart, -1.0, traits_flow(other, 0.0));
            found.drifts |= other->kinetic && vector_length(apart) > 0.0;
            found.crossing |= other->kinetic && vector_length(vector_cross(apart, plasma->field)) >
                                                    least_sine * vector_length(apart);
        }
    }
    return found;
}

etawake_code growth_undecided(const etawake_plasma *plasma, const etawake_growth *wave,
                              etawake_error *error)
{
    drivers causes = drivers_of(plasma);
    return FAIL(error, ETAWAKE_UNSUPPORTED,
                UNDECIDED "waves of wavenumber %.4g%s %s are too close to instability. %s",
                wave->wavenumber, wavenumber_unit(plasma),
                describe_direction(wave->direction, !plasma->off_axis).text,
                causes.crossing ? "Make the drifts across the magnetic field more alike, or give "
                                  "the magnetised species more collisions"
                : causes.harmonics && !causes.drifts
                    ? "Bring the temperatures along and across the magnetic field closer together"
                    : "Change a drift a little, or set a negligible collision rate to 0");
}

static const char *describe_cure(const etawake_plasma *plasma)
{
    drivers causes = drivers_of(plasma);
    if (causes.harmonics) {
        return causes.drifts
                   ? "The cause may be drifts, or a species over twice as hot across the field as "
                     "along it. Equal drifts and closer temperatures would make it stable"
                   : "The cause is a species over twice as hot across the field as along it "
                     "(Harris). Closer temperatures, a stronger field or more collisions would "
                     "make it stable";
    }
    if (causes.crossing) {
        return "Species drift through each other across the magnetic field. Equal drifts would "
               "make "
               "it stable, and so may smaller ones if the magnetised species have collisions";
    }
    return plasma->dependence == DEPENDS_ON_DIRECTION
               ? "Smaller relative drifts or hotter species would make it stable"
               : "Smaller relative drifts would make it stable, and so would more collisions in a "
                 "field-driven flow or a weak stream";
}

void growth_describe_refusal(const etawake_plasma *plasma, const etawake_growth *growth,
                             double omega_p, etawake_error *error)
{
    failure_describe(
        error,
        "the plasma is unstable%s, so it has no steady wake. The fastest wave found grows %s. It "
        "has %s, %s. %s",
        plasma->dependence == DEPENDS_ON_DIRECTION ? " by Penrose's criterion" : "",
        growth->rate > 0.0 ? describe_rate(plasma, growth->rate, omega_p).text
                           : "at a rate too small to compute",
        describe_wave(plasma, growth).text,
        describe_direction(growth->direction, !plasma->off_axis).text, describe_cure(plasma));
}

void growth_extend_refusal(const etawake_plasma *plasma, const etawake_growth *growth,
                           const char *sentence, size_t room, etawake_error *error)
{
    if (!plasma->opaque) { /* no faster wave was sought in one that is */
        growth_describe_refusal(plasma, growth, 0.0, error);
    }
    etawake_error words = *error;
    if (strlen(words.message) + strlen(". ") + strlen(sentence) > room) {
        words.message[strlen(words.message) - strlen(". ") - strlen(describe_cure(plasma))] = '\0';
    }
    failure_describe(error, "%s. %s", words.message, sentence);
}

void growth_describe_accepted(const etawake_plasma *plasma, double ceiling, double travel,
                              etawake_growth *growth)
{
    if (growth->rate == 0.0) {
        failure_describe(&growth->warning,
                         "accept_growth allows a wave that grows at a rate too small to compute, "
                         "below %.2g per %s. It has %s. The result omits it",
                         ceiling, plasma->si ? "second" : "unit time",
                         describe_wave(plasma, growth).text);
        return;
    }
    double time = 1 / growth->rate;
    failure_describe(
        &growth->warning,
        "accept_growth allows a wave that grows %s. It has %s, %s. The result omits it. It grows "
        "e-fold in %s, while it travels %s; trust the wake only if the plasma's lifetime or size "
        "is at most a few times that",
        describe_rate(plasma, growth->rate, 0.0).text, describe_wave(plasma, growth).text,
        describe_direction(growth->direction, !plasma->off_axis).text,
        plasma->si ? format_short("%.2g s", time).text : format_short("a time of %.3g", time).text,
        plasma->si ? format_length(travel, 2).text
                   : format_short("a distance of %.3g", travel).text);
}

void growth_describe_slow(const etawake_plasma *plasma, etawake_growth *growth)
{
    failure_describe(&growth->warning,
                     "collisions let this stream drive very long waves, which grow slowly. One "
                     "grows %s. It has %s. The wake is valid only at distances well below %.1g%s",
                     describe_rate(plasma, growth->rate, 0.0).text,
                     describe_wave(plasma, growth).text, 1 / growth->wavenumber,
                     plasma->si ? " m" : "");
}
