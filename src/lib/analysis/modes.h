/* The waves that keep pace with a charge: the zeros of D = k^2 + P that lie near real k.
 *
 * They are sought in a section of wave vectors k = k_along lead + k_across side, at one k_across
 * at a time. Only real k is used, since not every model can be continued from there. */
#ifndef ETAWAKE_MODES_H
#define ETAWAKE_MODES_H

#include "plasma/dielectric.h"

enum {
    MOST_MODES = 12, /* at one k_across */
    MOST_SCANNED = MODE_BATCH,
    HARMONICS = 4 /* of a gyration; the later ones are faint beside these */
};

typedef struct mode_section {
    const etawake_plasma *plasma; /* as oriented, with a stand-in for each cold species */
    double speed;
    bool oblique;
    vector3 lead; /* the unit vectors along x and y, unless it is oblique */
    vector3 side;

    /* modes_prepare fills in the rest. */
    dielectric medium; /* unless the plasma is oblique or opaque */
    double k_least;    /* of omega_p/V, over the streams that the charge outruns */
    int count;
    double scanned[MOST_SCANNED]; /* the k_along between which zeros are sought, ascending */
} mode_section;

typedef struct wake_mode {
    double k_along;
    double damping;  /* Im k_along: the wave lies on the side of the charge on which it decays */
    double slope;    /* d k_along / d k_across */
    double strength; /* 1 / |dD/dk_along| */
} wake_mode;

typedef struct mode_row {
    double k_across;
    int count;
    wake_mode modes[MOST_MODES];
} mode_row;

/* False if the charge outruns no stream, and so leaves no waves. */
bool modes_prepare(mode_section *section);

/* D at one wave of a section that has been prepared. */
double complex modes_respond(const mode_section *section, double k_along, double k_across);

/* Those of the longest waves first. Any that is damped within a radian or two is left out. */
mode_row modes_find(const mode_section *section, double k_across);

#endif
