/* Angles in degrees. Multiples of 90 are exact, so that a point meant for an axis lies on it. */
#ifndef ETAWAKE_DEGREES_H
#define ETAWAKE_DEGREES_H

#include <math.h>

static inline double sine_of_degrees(double degrees)
{
    double angle = remainder(degrees, 360.0);
    double acute = fabs(angle) > 90.0 ? copysign(180.0, angle) - angle : angle;
    return sin(acute * (M_PI / 180));
}

static inline double cosine_of_degrees(double degrees)
{
    return sine_of_degrees(90.0 - fabs(remainder(degrees, 360.0)));
}

#endif
