/* A velocity distribution as a sum of Gaussians. Each has the response W, on any contour. */
#ifndef ETAWAKE_MIXTURE_H
#define ETAWAKE_MIXTURE_H

#include <math.h>
#include <stdbool.h>

#include "base/constants.h"

/* What the terms add up to. */
typedef enum mixture_layout {
    LAYOUT_ISOTROPIC, /* the distribution of any one component of the velocity */
    LAYOUT_ALONG,     /* that of v_x; the species is Maxwellian across x */
    LAYOUT_TWO_AXES   /* f(v_x, v_perp) */
} mixture_layout;

/* The second is a whole number of the widest vectors. */
enum { MOST_TERMS = 4096, MOST_NODES = 8192 };

/* A Gaussian is below 3e-18 of its height from this many widths on. */
#define GAUSSIAN_REACH 9.0

/* Off the real axis a Gaussian grows. At this many widths, that costs five digits. */
#define GROWTH_WIDTHS 5.0

/* A Gaussian in v_x. With two axes it is multiplied by a ring, which is a Gaussian across x whose
 * centre goes round a circle. */
typedef struct mixture_term {
    double weight;
    double centre;
    double along; /* its width */
    double radius;
    double across; /* 0 with one axis */
} mixture_term;

/* The terms as a wave meets them. Each ring has become several Gaussians, which lie at an offset in
 * the plane of x and k. Those past the count have no weight. */
typedef struct mixture_nodes {
    int count;
    double weight[MOST_NODES];
    double centre[MOST_NODES];
    double along[MOST_NODES];
    double offset[MOST_NODES];
    double across[MOST_NODES];
} mixture_nodes;

/* Speeds along x and across it. */
typedef struct speed_pair {
    double along;
    double across;
} speed_pair;

/* Speeds are in `unit`, and centres are measured from the mean. The weights add up to 1. */
typedef struct mixture {
    mixture_layout layout;
    double unit;
    double mean;
    double density; /* the sum of the weights, as they were fitted */

    speed_pair spread; /* root mean square */
    speed_pair width;  /* of the Maxwellian that has the same largest |Phi| */
    speed_pair detail; /* the least width of a term */
    speed_pair peaks;  /* every peak of every projection lies within these of the mean */
    double extent;     /* and every term's centre within this */
    double ends[2];    /* the least and the greatest centre along x */
    double ring_angle; /* by which a contour may turn before a ring's nodes grow and cancel */
    double screening;  /* if it is isotropic, the v_th of a Maxwellian with its Debye length */
    double cancelling; /* the sum of the sizes of Phi's terms is at most this times its largest */

    int count;
    mixture_term terms[MOST_TERMS];
    mixture_nodes nodes;
} mixture;

static inline double gaussian(double from_centre, double width)
{
    double z = from_centre / width;
    return fabs(z) < 4 * GAUSSIAN_REACH ? exp(-z * z / 2) / (2 * SQRT_HALF_PI * width) : 0.0;
}

/* One term's part of f along x or, if the layout is isotropic, of v f = -g'(v)/(2 pi). */
static inline double term_along(mixture_layout layout, double from_centre, double width)
{
    double value = gaussian(from_centre, width);
    return layout == LAYOUT_ISOTROPIC ? value * from_centre / (2 * PI * width * width) : value;
}

/* Its factor across x. */
double term_across(double speed, double radius, double width);

/* The number of nodes that stand for a ring with that part of the density. */
int term_nodes(const mixture_term *term);

/* With no terms. */
void mixture_start(mixture *sum, mixture_layout layout, double unit);

/* Takes terms with any sum and mean. Scales and
 * centres them, and lays out the nodes. False if they do not add up to a distribution. */
bool mixture_settle(mixture *sum);

/* Fills in the rest, once no more terms are to come. */
void mixture_measure(mixture *sum);

/* What term_along gives, for the whole sum as it was fitted. */
double mixture_value(const mixture *sum, double first, double second);

/* The distribution of the velocity along a direction, at one speed. */
typedef struct projection {
    double value;
    double slope;
    double scale; /* it is smooth over a range of this size */
} projection;

projection mixture_project(const mixture *sum, speed_pair direction, double speed);

/* The speed beyond which every node is that many of its widths away. */
double mixture_reach(const mixture *sum, speed_pair direction, double widths);

#endif
