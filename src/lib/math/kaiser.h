/* A smooth step from 1 down to 0, whose slope is Kaiser's bump I_0(sharpness sqrt(1 - s^2)). Of all
 * steps with a given width, it has nearly the shortest reach in space: beyond sharpness over its
 * half width, its transform is down by exp(-sharpness). */
#ifndef ETAWAKE_MATH_KAISER_H
#define ETAWAKE_MATH_KAISER_H

typedef struct kaiser_step {
    double sharpness;
    double half_area; /* under the bump */
} kaiser_step;

kaiser_step kaiser_make(double sharpness);

/* At k, for a step that is 1 up to `flat` and 0 from `end` on. */
double kaiser_value(const kaiser_step *step, double flat, double end, double k);

#endif
