/* The widest sector beside the real k_x axis that is free of zeros of k^2 + P. */
#include <math.h>

#include "plasma/nyquist.h"
#include "solver/spectral/spectral.h"

/* Sectors are tried from the widest down, each 1/sqrt 2 of the last. Nodes grow in number as its
 * inverse, so one of 0.02 radians would take eighty times as many as the widest. The ray that is
 * tested lies a little inside, because the imaginary axis holds the poles of static screening. */
#define SECTOR_RATIO 0.7071
#define NARROWEST_SECTOR 0.02
#define TESTED_FRACTION 0.9

/* P changes on the scale of k itself, so a few lines of constant k_perp and nodes on a ray go to an
 * e-fold. Zeros come near the axis along curves, and cannot slip between lines. */
#define RAY_LINE_RATIO 1.6
#define RAY_NODE_RATIO 1.35

/* Lines go down to k_bottom over the first. A ray runs from well inside the layer of the coldest
 * species to the last times k_top, where |P/k^2| < 1/256. */
#define LOWEST_LINE 1e4
#define FIRST_NODE 0.03
#define LAST_NODE 8.0

/* Enough to span (V/v_th)^3 at V/v_th = 1e40. */
enum { RAY_NODES = 1024 };

/* A species that overtakes the charge meets the contour in the half plane where W grows. */
static double widest_sector(const dielectric *medium)
{
    for (int n = 0; n < medium->plasma.count; n++) {
        const species_traits *own = &medium->plasma.species[n].traits;
        if (own->kinetic && own->drift > medium->speed) {
            return PI / 4;
        }
    }
    return PI / 2;
}

/* Waves longer than this diffuse, which narrows the layer from k_x V = k v_th to (k v_th)^2/nu. */
static double shortest_free_path(const dielectric *medium)
{
    double shortest = INFINITY;
    for (int n = 0; n < medium->plasma.count; n++) {
        const species_traits *own = &medium->plasma.species[n].traits;
        if (own->collision_rate > 0.0) {
            shortest = fmin(shortest, own->across / own->collision_rate);
        }
    }
    return shortest;
}

/* In a stable plasma k^2 + P does not wind along the real k_x axis, so by the argument principle
 * its winding along a ray counts the zeros between the two. */
static bool sector_is_clear(const dielectric *medium, double angle)
{
    double complex ray = cexp(CMPLX(0.0, angle));
    double slowness = 1 / (1 + medium->fastest / medium->narrowest);
    double free_path = shortest_free_path(medium);
    int lines = (int)(log(LOWEST_LINE * medium->k_top / medium->k_bottom) / log(RAY_LINE_RATIO));
    for (int line = 0; line < lines; line++) {
        nyquist_path path = {ray, medium->k_top * pow(RAY_LINE_RATIO, -line)};
        double nodes[RAY_NODES];
        nodes[0] = 0.0;
        nodes[1] = FIRST_NODE * slowness * path.k_perp * fmin(path.k_perp * free_path, 1.0);
        int count = 2;
        for (; count < RAY_NODES && nodes[count - 1] < LAST_NODE * medium->k_top; count++) {
            nodes[count] = nodes[count - 1] * RAY_NODE_RATIO;
        }
        if (cancel_is_asked(medium->plasma.cancel) ||
            !(fabs(nyquist_phase(medium, &path, nodes, count) - 2 * angle) < PI)) {
            return false;
        }
    }
    return true;
}

bool contour_choose(spectral_problem *problem)
{
    for (int tried = 0;; tried++) {
        double sector = PI / 2 * pow(SECTOR_RATIO, tried);
        if (sector < NARROWEST_SECTOR) {
            return false;
        }
        for (int side = 0; side < 2; side++) {
            if (sector <= widest_sector(&problem->medium) &&
                sector_is_clear(&problem->medium, TESTED_FRACTION * sector)) {
                problem->angle = sector / 2;
                return true;
            }
            dielectric_mirror(&problem->medium);
            problem->mirrored = !problem->mirrored;
        }
    }
}
