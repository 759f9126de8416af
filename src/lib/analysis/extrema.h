/* The first extrema of the potential on the trailing axis of etawake_scales. They are solved for,
 * so no grid plays a part. */
#ifndef ETAWAKE_EXTREMA_H
#define ETAWAKE_EXTREMA_H

#include <math.h>

#include "base/bunch.h"
#include "plasma/plasma.h"

typedef struct extrema_task {
    const etawake_plasma *plasma;
    double speed;
    double tolerance;     /* an extremum counts only if phi/phi_0 turns back from it by more */
    double charge;        /* phi_0 = charge/r */
    bool rough;           /* the first extremum alone, to a few digits */
    etawake_plan **spent; /* or NULL; takes over a plan that is of use to plan_new_after */
    bunch_size bunch;
    bool switches; /* as etawake_options.polarity_switching */
} extrema_task;

/* Each member is NaN if there is no such extremum. */
typedef struct extremum {
    double x;
    double phi;
    double phi_ratio;
    double distance;
} extremum;

static inline bool extremum_exists(extremum point)
{
    return !isnan(point.x);
}

typedef struct wake_extrema {
    extremum minimum;
    extremum maximum;
    double searched_to; /* the last x that was looked at; NaN if a cold fluid leaves the axis no
                           value */
    double searched_distance;
    vector3 direction;
    double wavelength; /* from the first extremum to the third; NaN if that was not found */
} wake_extrema;

/* On failure there are none. */
etawake_code extrema_find(const extrema_task *task, wake_extrema *found, etawake_error *error);

#endif
