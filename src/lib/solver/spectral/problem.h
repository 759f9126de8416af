/* What the parts of the spectral solver share.
 *
 * Lengths are in units of the static screening length, doubled until it is near the one that the
 * moving charge sees. So a charge at rest has about the potential exp(-r)/r, and for any other the
 * remainder is no larger than the induced potential. The solver finds that remainder, whose
 * transform decays as 1/k^4:
 *
 *     phi - exp(-r)/r = (2/pi) Re int dk_x exp(i k_x x) int k_perp dk_perp J_0(k_perp y) F,
 *     F = 1/(k^2 + P) - 1/(k^2 + 1).
 *
 * If P fades at large k, 1/(k^2 + 1)^2 is taken out too, which is exp(-r)/2. The density's
 * remainder is then finite at the charge, as the density is.
 *
 * The half plane y >= 0 is cut into shells d <= max(|x|, y) < 2d, with d a power of two. A shell
 * consists of blocks, and a zone is a set of its blocks that has its own nodes in k. Each block is
 * a grid of patches that hold Chebyshev series. So a point's values depend on the point, and never
 * on the grid.
 *
 * For a bunch, F gains the factor S = exp(-k_x^2 sigma_x^2/2 - k_perp^2 sigma_perp^2/2), which goes
 * into the weights of the nodes. Its series hold the whole of each output; see own_field.h. */
#ifndef ETAWAKE_SPECTRAL_PROBLEM_H
#define ETAWAKE_SPECTRAL_PROBLEM_H

#include <stdatomic.h>

#include "base/bunch.h"
#include "math/chebyshev.h"
#include "plasma/dielectric.h"
#include "solver/spectral/blas.h"

/* The outputs. The first four are solved for as remainders, and DENSITY is 4 pi times the density.
 * A bunch's induced potential has a series of its own. */
typedef enum output_id {
    POTENTIAL,
    FIELD_X,
    FIELD_Y,
    DENSITY,
    BUNCH_INDUCED,
    OUTPUT_COUNT,
    REMAINDER_COUNT = BUNCH_INDUCED
} output_id;

static inline output_id remainder_of(output_id which)
{
    return which == BUNCH_INDUCED ? POTENTIAL : which;
}

/* Chebyshev terms along each side of a patch; a whole number of the widest vectors. */
enum { PATCH_ORDER = 24, WIDEST_VECTOR = 8 };

/* Waves finer than the cut-offs, which lie along the axis, may add up to this part of the
 * tolerance. */
#define NEGLECTED_SHARE 0.02

/* Nodes and weights in k_x, which are complex, or in k_perp. Zero weights pad them to whole
 * vectors. */
typedef struct quadrature {
    int count;
    double *k_re;
    double *k_im;
    double *weight_re;
    double *weight_im;
    /* Re k = scale (lead + rest), where `lead` has few digits, for phases that must be exact. */
    double scale;
    double *lead;
    double *rest;
} quadrature;

/* P is far smoother than F, so where nodes in k_perp crowd, it is interpolated. Panel n covers the
 * nodes from edge[n + 1] up to edge[n], and those below the last edge are in no panel. */
enum { MAX_RESPONSE_PANELS = 24 };

typedef struct response_panels {
    int count;
    int edge[MAX_RESPONSE_PANELS + 1];
    double k_perp[MAX_RESPONSE_PANELS * PATCH_ORDER]; /* each panel's Chebyshev points */
} response_panels;

/* A zero of k^2 + P that stays beside the real k_perp axis as k_x tends to 0. */
typedef struct standing_wave {
    double k_perp;  /* 0 if there is none */
    double width;   /* its least distance from that axis, over k_perp */
    double damping; /* added to Im (k^2 + P), if it has next to none of its own */
} standing_wave;

typedef struct spectral_problem spectral_problem;

/* A patch's terms, with a row for each order in y. In each group of columns, only the first `rows`
 * are not 0. */
enum { GROUP_COLUMNS = 8, COLUMN_GROUPS = PATCH_ORDER / GROUP_COLUMNS };

typedef struct patch_series {
    const double *terms;
    int stride;
    const uint8_t *rows;
} patch_series;

/* At `count` places, all within [-1, 1]. */
typedef void patch_interpolation(patch_series patch, const double *x, const double *y, int count,
                                 double *values);

/* The vector loops. Arrays may be read and written up to a whole number of vectors. */
typedef struct spectral_kernels {
    /* F at one k_x and every k_perp. */
    void (*spectrum_row)(const spectral_problem *problem, double complex k_x,
                         const quadrature *across, const response_panels *panels, double *re,
                         double *im);

    /* weight (-i k_x)^order exp(i k_x x), conjugated, so that a real product gives a real part. */
    void (*fourier_row)(const quadrature *along, double x, int order, double *re, double *im);

    /* weight k_perp^order J_order(k_perp y), for order 0 or 1. */
    void (*bessel_row)(const quadrature *across, double y, int order, double *row);

    /* The second takes the first y for all. Both give the same bits. */
    patch_interpolation *interpolate;
    patch_interpolation *interpolate_row;

    /* exp(rate place^2), for rates below 0. */
    void (*gaussian_row)(const double *rates, int count, double place, double *row);

    /* r, and unless `decay` is NULL, exp(-r) and (exp(-r) - 1)/r. */
    void (*screening)(const double *x, const double *y, int count, double *r, double *decay,
                      double *deficit);
} spectral_kernels;

KERNEL_DECLARE(const spectral_kernels, spectral_kernels);

struct spectral_problem {
    dielectric medium;
    bool mirrored;  /* whether the medium's x is the caller's -x */
    double angle;   /* at which the k_x contour leaves the origin; no zero lies within twice this */
    double height;  /* that it keeps up to the medium's strip_end; the same holds */
    double landing; /* if not 0, it leaves that height for the real axis before this k_x */
    bool blurs;     /* whether each zone has its own quantum gas and contour; see strip.h */
    bool settles_slowly; /* as such a gas is sharpened */
    standing_wave standing;
    double precision; /* of P, with that damping */
    double spread;    /* a first guess at how far waves move out in y as they move along x */
    double tolerance;
    double screening_length; /* that the moving charge sees; from 1 to 2 */
    bool wanted[OUTPUT_COUNT];
    bool induced; /* whether a point charge's induced potential is wanted */
    bunch_size bunch;
    double tail;    /* beyond this many of its sizes the bunch is negligible, as S is in k */
    bunch_size box; /* the powers of two next above those lengths; zeros for a point */
    const spectral_kernels *kernels;
    blas_library blas;
    atomic_uint_least64_t *nodes_done; /* counts the values of F; may be NULL */
    chebyshev_basis patch;
};

/* Sets the problem's angle and height, and mirrors its medium if the other side of the real axis is
 * freer of zeros. False if zeros hug the axis on both sides. */
bool contour_choose(spectral_problem *problem);

/* The next two are for a quantum gas, and keep the side.
 *
 * This finds the highest strip; false if there is none. */
bool contour_lower(spectral_problem *problem);

/* Sets that height and landing, if no zero lies below twice the height before the landing. */
bool contour_lift(spectral_problem *problem, double height, double landing);

/* Needs the contour. */
void standing_wave_find(spectral_problem *problem);

static inline bool spectral_has_bunch(const spectral_problem *problem)
{
    return !bunch_is_point(problem->bunch);
}

/* In its effect on windows and on the reach of waves, a bunch is like points that lie up to this
 * many of its sizes from its centre. */
#define BUNCH_SPREAD 3.0

/* Whether anything that is wanted has a finite remainder at the charge. */
static inline bool spectral_solves_origin(const spectral_problem *problem)
{
    return problem->induced || spectral_has_bunch(problem) ||
           (problem->medium.fades && problem->wanted[DENSITY]);
}

/* What an error in a remainder is multiplied by, at distance r, to compare it with the tolerance.
 * Within the screening length, the induced potential is the harder test, as a finite density is. */
static inline double error_weight(const spectral_problem *problem, output_id which, double r)
{
    double length = problem->screening_length;
    double least =
        problem->bunch.along < problem->bunch.across ? problem->bunch.along : problem->bunch.across;
    r = r < least ? least : r;
    if (remainder_of(which) == POTENTIAL) {
        return (problem->induced || which == BUNCH_INDUCED) && r < length ? length : r;
    }
    if (which == DENSITY) {
        return (problem->medium.fades && r < length ? length : r) * length * length;
    }
    return r * r;
}

/* Work that is cancelled fails in the same way as work that has no memory. */
static inline bool spectral_is_cancelled(const spectral_problem *problem)
{
    return cancel_is_asked(problem->medium.plasma.cancel);
}

#endif
