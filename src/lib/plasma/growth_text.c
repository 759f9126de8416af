#include "plasma/growth_text.h"

#include <math.h>
#include <stdio.h>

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

etawake_code growth_undecided(const etawake_plasma *plasma, const etawake_growth *wave,
                              etawake_error *error)
{
    return FAIL(error, ETAWAKE_UNSUPPORTED,
                UNDECIDED "waves of wavenumber %.4g%s %s are too near to growing. Change a drift a "
                          "little, or set a negligible collision rate to 0",
                wave->wavenumber, wavenumber_unit(plasma),
                describe_direction(wave->direction, true).text);
}

void growth_describe_refusal(const etawake_plasma *plasma, const etawake_growth *growth,
                             double omega_p, bool about_x, etawake_error *error)
{
    bool by_penrose = plasma->dependence == DEPENDS_ON_DIRECTION;
    failure_describe(
        error,
        "the plasma is unstable%s, so it has no steady wake. The fastest wave found grows %s. It "
        "has %s, %s. Smaller relative drifts %s",
        by_penrose ? " by Penrose's criterion" : "",
        growth->rate > 0.0 ? describe_rate(plasma, growth->rate, omega_p).text
                           : "at a rate too small to compute",
        describe_wave(plasma, growth).text, describe_direction(growth->direction, about_x).text,
        by_penrose ? "or hotter species would make it stable"
                   : "would make it stable, and so would more collisions in a field-driven flow or "
                     "a weak stream");
}

void growth_describe_slow(const etawake_plasma *plasma, etawake_growth *growth)
{
    failure_describe(&growth->warning,
                     "collisions let this stream drive very long waves, which grow slowly. One "
                     "grows %s. It has %s. The wake holds only at distances well below %.1g%s",
                     describe_rate(plasma, growth->rate, 0.0).text,
                     describe_wave(plasma, growth).text, 1 / growth->wavenumber,
                     plasma->si ? " m" : "");
}
