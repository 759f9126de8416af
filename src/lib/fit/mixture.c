#include "fit/mixture.h"

#include <stddef.h>
#include <string.h>

#include "math/bessel.h"
#include "math/dispersion.h"

/* The part of the whole response by which a ring's nodes may miss it. */
#define RING_ERROR 1e-8

/* A search for the largest |Phi| steps by this part of the local scale, within this many widths. */
#define SEARCH_STEP 0.7
#define SEARCH_REACH 2.0
enum { MOST_SEARCH_STEPS = 4096 };

double term_across(double speed, double radius, double width)
{
    double round = radius > 0.0 ? bessel_scaled(speed / width * (radius / width)).zeroth : 1.0;
    return gaussian(speed - radius, width) * round / (2 * SQRT_HALF_PI * width);
}

/* With n/2 nodes of Gauss and Chebyshev's rule, the error is J_n(k R) exp(-(k t)^2/2) at its worst
 * k. That is below the bound here, and negligible once n exceeds 6.6 R/t. */
int term_nodes(const mixture_term *term)
{
    double ratio = term->radius > 0.0 ? term->radius / term->across : 0.0;
    double log_factorial = log(2.0);
    int order = 2;
    while (ratio > 0.0 && order < 6.6 * ratio + 8 &&
           order * (log(ratio / 2) + (log(order) - 1) / 2) - log_factorial >
               log(RING_ERROR / fabs(term->weight))) {
        order += 2;
        log_factorial += log(order * (order - 1.0));
    }
    return order / 2;
}

void mixture_start(mixture *sum, mixture_layout layout, double unit)
{
    memset(sum, 0, offsetof(mixture, terms));
    sum->layout = layout;
    sum->unit = unit;
    sum->density = 1.0;
}

static bool lay_nodes(mixture *sum)
{
    mixture_nodes *nodes = &sum->nodes;
    nodes->count = 0;
    for (const mixture_term *term = sum->terms; term < sum->terms + sum->count; term++) {
        int count = term_nodes(term);
        if (nodes->count + count > MOST_NODES) {
            return false;
        }
        for (int n = 0; n < count; n++) {
            int at = nodes->count++;
            nodes->weight[at] = term->weight / count;
            nodes->centre[at] = term->centre;
            nodes->along[at] = term->along;
            nodes->offset[at] = term->radius * sin(PI * (2 * n + 1 - count) / (2 * count));
            nodes->across[at] = term->across;
        }
    }
    for (int at = nodes->count; at < MOST_NODES && at % 8 != 0; at++) {
        nodes->weight[at] = nodes->centre[at] = nodes->offset[at] = 0.0;
        nodes->along[at] = nodes->across[at] = 1.0;
    }
    return true;
}

bool mixture_settle(mixture *sum)
{
    double total = 0.0;
    double moment = 0.0;
    for (const mixture_term *term = sum->terms; term < sum->terms + sum->count; term++) {
        total += term->weight;
        moment += term->weight * term->centre;
    }
    double shift = sum->layout == LAYOUT_ISOTROPIC ? 0.0 : moment / total;
    speed_pair square = {0};
    for (mixture_term *term = sum->terms; term < sum->terms + sum->count; term++) {
        term->weight /= total;
        term->centre -= shift;
        square.along += term->weight * (term->centre * term->centre + term->along * term->along);
        square.across +=
            term->weight * (term->radius * term->radius / 2 + term->across * term->across);
    }
    sum->mean += shift;
    sum->density *= total;
    sum->spread.along = sqrt(square.along);
    sum->spread.across = sum->layout == LAYOUT_ISOTROPIC ? sum->spread.along : sqrt(square.across);
    return total > 0.0 && sum->spread.along > 0.0 &&
           (sum->layout == LAYOUT_ALONG || sum->spread.across > 0.0) && lay_nodes(sum);
}

/* A node as it looks along a direction. */
typedef struct node_seen {
    double centre;
    double width;
} node_seen;

static node_seen see_node(const mixture_nodes *nodes, int n, speed_pair direction)
{
    double along = direction.along * nodes->along[n];
    double across = direction.across * nodes->across[n];
    return (node_seen){direction.along * nodes->centre[n] + direction.across * nodes->offset[n],
                       sqrt(along * along + across * across)};
}

projection mixture_project(const mixture *sum, speed_pair direction, double speed)
{
    projection total = {.scale = INFINITY};
    for (int n = 0; n < sum->nodes.count; n++) {
        node_seen node = see_node(&sum->nodes, n, direction);
        double apart = speed - node.centre;
        double scale =
            fabs(apart) < GAUSSIAN_REACH * node.width ? node.width : fabs(apart) / GAUSSIAN_REACH;
        total.scale = scale < total.scale ? scale : total.scale;
        if (fabs(apart) < 2 * GAUSSIAN_REACH * node.width) {
            double value = sum->nodes.weight[n] * gaussian(apart, node.width);
            total.value += value;
            total.slope -= value * apart / (node.width * node.width);
        }
    }
    return total;
}

double mixture_reach(const mixture *sum, speed_pair direction, double widths)
{
    double reach = 0.0;
    for (int n = 0; n < sum->nodes.count; n++) {
        node_seen node = see_node(&sum->nodes, n, direction);
        reach = fmax(reach, fabs(node.centre) + widths * node.width);
    }
    return reach;
}

/* Phi over omega_p^2. Raises `size` to the sum of the sizes of its terms. */
static double complex respond(const mixture *sum, speed_pair direction, double speed, double *size)
{
    double complex total = 0.0;
    double sizes = 0.0;
    for (int n = 0; n < sum->nodes.count; n++) {
        node_seen node = see_node(&sum->nodes, n, direction);
        double complex term = sum->nodes.weight[n] / (node.width * node.width) *
                              dispersion_w((speed - node.centre) / node.width);
        total += term;
        sizes += fabs(creal(term)) + fabs(cimag(term));
    }
    *size = fmax(*size, sizes);
    return total;
}

/* The search goes out from the mean, where a Maxwellian's |Phi| is largest. */
static double effective_width(mixture *sum, speed_pair direction)
{
    double reach = mixture_reach(sum, direction, SEARCH_REACH);
    double largest = 0.0;
    double size = 0.0;
    for (int side = -1; side <= 1; side += 2) {
        double speed = 0.0;
        for (int step = 0; step < MOST_SEARCH_STEPS && fabs(speed) < reach; step++) {
            largest = fmax(largest, cabs(respond(sum, direction, speed, &size)));
            speed += side * SEARCH_STEP * mixture_project(sum, direction, speed).scale;
        }
    }
    sum->cancelling = fmax(sum->cancelling, size / largest);
    return 1 / sqrt(largest);
}

void mixture_measure(mixture *sum)
{
    const speed_pair along = {1.0, 0.0};
    sum->detail = (speed_pair){INFINITY, INFINITY};
    sum->ring_angle = sum->layout == LAYOUT_ISOTROPIC ? 0.0 : INFINITY;
    for (const mixture_term *term = sum->terms; term < sum->terms + sum->count; term++) {
        sum->detail.along = fmin(sum->detail.along, term->along);
        sum->detail.across = fmin(sum->detail.across, term->across);
        sum->extent = fmax(sum->extent, hypot(term->centre, term->radius));
        sum->ends[0] = fmin(sum->ends[0], term->centre);
        sum->ends[1] = fmax(sum->ends[1], term->centre);
        if (term->radius > 0.0) {
            double widths =
                sqrt(GROWTH_WIDTHS * GROWTH_WIDTHS - 2 * log(fmin(fabs(term->weight), 1.0)));
            sum->ring_angle = fmin(sum->ring_angle, widths * term->across / term->radius);
        }
    }
    sum->width.along = effective_width(sum, along);
    if (sum->layout == LAYOUT_TWO_AXES) {
        sum->width.across = effective_width(sum, (speed_pair){0.0, 1.0});
    } else if (sum->layout == LAYOUT_ISOTROPIC) {
        double size = 0.0;
        sum->screening = 1 / sqrt(creal(respond(sum, along, 0.0, &size)));
        sum->width.across = sum->width.along;
        sum->detail.across = sum->detail.along;
    }
}

double mixture_value(const mixture *sum, double first, double second)
{
    double total = 0.0;
    for (const mixture_term *term = sum->terms; term < sum->terms + sum->count; term++) {
        double value = term_along(sum->layout, first - sum->mean - term->centre, term->along);
        if (value != 0.0 && sum->layout == LAYOUT_TWO_AXES) {
            value *= term_across(second, term->radius, term->across);
        }
        total += term->weight * value;
    }
    return sum->density * total;
}
