/* The speeds, lengths and angles on which a plasma responds. */
#ifndef ETAWAKE_SCALES_H
#define ETAWAKE_SCALES_H

#include "plasma/plasma.h"

/* The widths of the layers at the two ends of u, within which the response has no finer structure.
 * Further from an end, it changes on the scale of the distance from it. */
typedef struct plasma_layers {
    double u;    /* at u = 0, from a cold species: v_th/V */
    double rest; /* at u = 1, from one that is hotter across x: (v_th/v_th_perp)^2 */
} plasma_layers;

plasma_layers plasma_layers_of(const etawake_plasma *plasma, double speed);

/* The inverse of etawake_scales.screening_length. */
double plasma_screening_wavenumber(const etawake_plasma *plasma, double speed);

/* The wavelength to expect along the trailing axis, or 0. Each species that the charge outruns
 * rings at its plasma frequency; the others only screen. */
double plasma_wake_wavelength(const etawake_plasma *plasma, double speed);

/* Of all species together, from omega_p / v_th. It is 0 if one is cold, or if none has either. */
double plasma_debye_length(const etawake_plasma *plasma);

/* The same as a wavenumber, from each species' narrowest width. It is about the largest root of
 * |Phi|. */
double plasma_largest_debye_wavenumber(const etawake_plasma *plasma);

#endif
