/* The plasma and the contour that one zone takes, where there is a quantum gas.
 *
 * A cold gas is singular close to the real k_x axis, so a zone takes a blurred gas that serves as
 * far as its own points. The contour then keeps within the strip that this leaves free.
 *
 * A fast charge would need too many nodes in so low a strip. But the electrons that it scatters
 * forwards, which put singularities above the axis, have k_x > m (V - v_F)/hbar. Below that, the
 * contour rises as it does in a classical plasma. It then lands on the real axis, where the waves
 * are so weak that few nodes will do. */
#ifndef ETAWAKE_SPECTRAL_STRIP_H
#define ETAWAKE_SPECTRAL_STRIP_H

#include "solver/spectral/rule.h"

/* Decides whether zones may blur the gas. Just above the speed at which plasmons appear, some keep
 * up with the charge, and linger near it far longer than a blurred gas holds. All zones then share
 * the true gas and its contour, whose height is 0 if there is none. */
void strip_choose(spectral_problem *problem);

typedef struct strip_request {
    double d;         /* of the shell */
    double depth;     /* ln of the ratio of the solution's size to the error aimed at */
    double sharpness; /* of the blurred gas, as a factor on the first guess */
    double height;    /* that the contour would take in a classical plasma */
    double aliasing;  /* the nodes' period in x, times the contour's height */
} strip_request;

/* Blurs the gases of a copy of the problem, whose plasma must then be released. False if memory
 * runs out. */
bool strip_blur(spectral_problem *problem, const strip_request *request);

/* Then this finds its contour. The height is 0 if there is none. */
void strip_lay_contour(spectral_problem *problem, const strip_request *request);

/* Adds the problem's landing to a rule in k_x. */
void strip_shape_landing(const spectral_problem *problem, rule_shape *shape);

#endif
