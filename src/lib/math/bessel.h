#ifndef ETAWAKE_MATH_BESSEL_H
#define ETAWAKE_MATH_BESSEL_H

typedef struct bessel_pair {
    double zeroth;
    double first;
} bessel_pair;

/* exp(-z) I_0(z) and exp(-z) I_1(z), for z >= 0. */
bessel_pair bessel_scaled(double z);

#endif
