/* A mean over the time t since an ion's last collision, with the weight exp(-t). */
#ifndef ETAWAKE_FLIGHTS_H
#define ETAWAKE_FLIGHTS_H

#include "base/constants.h"

enum { MAX_FLIGHTS = 1024 };

/* Sums over velocities and times stop where a term is exp(this) of the largest, which is below
 * rounding. */
#define LOG_NEGLIGIBLE (-38.0)

typedef struct flight_rule {
    int count;
    const double complex *time;
    const double complex *weight;
} flight_rule;

typedef struct flight_store {
    double complex time[MAX_FLIGHTS];
    double complex weight[MAX_FLIGHTS];
} flight_store;

/* For a function that changes from t = 1/steepness on, with steepness >= 1. The path turns by
 * `tilt`. If it could turn by `room` more to either side, the rule errs by exp(-2 pi room/step). */
flight_rule flights_along_ray(double steepness, double tilt, double step, flight_store *store);

/* Six Gauss-Laguerre nodes. For 1/(t + x) they err by 6!^2/x^12 of it, which is rounding from this
 * |x| on. */
#define GENTLE_FLIGHT 70.0
extern const flight_rule flights_gentle;

/* The value at t = 0. */
extern const flight_rule flights_none;

#endif
