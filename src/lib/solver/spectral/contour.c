/* The widest sector beside the real k_x axis that is free of zeros of k^2 + P, and in a quantum gas
 * the highest strip. */
#include <math.h>

#include "plasma/nyquist.h"
#include "solver/spectral/problem.h"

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

/* Zeros enter a strip near the plasmon's threshold, where it has had to be ten times lower. They
 * follow the sharp edge of the distribution, so its lines lie closer. */
#define LOWEST_STRIP 0.01
#define STRIP_LINE_RATIO 1.2

/* A magnetised response has no value at k_x = 0, and a ray starts at this part of its first node.
 */
#define MAGNETISED_START 1e-3

/* The first is enough to span (V/v_th)^3 at V/v_th = 1e40. A strip has a node to each height,
 * unless it is so long that P is far below k^2 on most of it. */
enum { RAY_NODES = 1024, STRIP_NODES = 2048 };

/* A species that overtakes the charge meets the contour in the half plane where W grows. If it
 * gyrates, its harmonics take z down to -i angle V/v_th. A quantum gas has poles there. The
 * parts of a table that move across x grow there, and then cancel. */
static double widest_sector(const dielectric *medium)
{
    double widest = plasma_has_field(&medium->plasma) ? PI / 4 : PI / 2;
    for (int n = 0; n < medium->plasma.count; n++) {
        const species_traits *own = &medium->plasma.species[n].traits;
        double lead = own->drift + own->relief.ahead - medium->speed;
        if (own->kinetic && lead > 0.0) {
            double room = traits_are_magnetised(own) ? 2 * own->along
                          : traits_are_quantum(own)  ? own->edge_blur / 2
                          : relief_is_plain(&own->relief)
                              ? INFINITY
                              : GROWTH_WIDTHS * own->relief.detail.along;
            widest = fmin(widest, fmin(PI / 4, fmax(room / lead, own->relief.free_angle)));
        }
    }
    return widest;
}

/* Where a field drives gyrating particles past the charge, the contour makes W grow faster from one
 * harmonic to the next than their weights fall. Their sum then jumps with the number of terms. */
static bool harmonics_diverge(const dielectric *medium)
{
    bool diverge = false;
    for (int n = 0; n < medium->plasma.count; n++) {
        const species_traits *own = &medium->plasma.species[n].traits;
        diverge |= own->driven && traits_are_magnetised(own) && own->drift > medium->speed;
    }
    return diverge;
}

/* The sign of the damping of the species that has most. */
static double damped_side(const dielectric *medium)
{
    double slowest = INFINITY;
    for (int n = 0; n < medium->plasma.count; n++) {
        const species_traits *own = &medium->plasma.species[n].traits;
        double z = traits_are_magnetised(own) ? (medium->speed - own->drift) / own->along : 0.0;
        slowest = z != 0.0 && fabs(z) < fabs(slowest) ? z : slowest;
    }
    return copysign(1.0, slowest);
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

/* Well inside the layer of the coldest species, and below the first cyclotron harmonic. */
static double first_node(const dielectric *medium, double k_perp)
{
    double slowness = 1 / (1 + medium->fastest / medium->narrowest);
    double first = FIRST_NODE * slowness * k_perp * fmin(k_perp * shortest_free_path(medium), 1.0);
    for (int n = 0; n < medium->plasma.count; n++) {
        const species_traits *own = &medium->plasma.species[n].traits;
        if (traits_are_magnetised(own)) {
            first = fmin(first, FIRST_NODE * own->omega_c / (medium->fastest + own->along));
        }
    }
    return first;
}

static int lay_nodes(const dielectric *medium, const nyquist_path *path,
                     double nodes[static RAY_NODES + STRIP_NODES])
{
    nodes[1] = first_node(medium, path->k_perp);
    nodes[0] = plasma_has_field(&medium->plasma) ? MAGNETISED_START * nodes[1] : 0.0;
    double spacing = fmax(path->bend * cimag(path->heading), path->level / STRIP_NODES);
    int count = 2;
    double last = path->descends ? path->bend * (1 + cimag(path->heading)) + path->level
                                 : LAST_NODE * medium->k_top;
    for (; count < RAY_NODES + STRIP_NODES && nodes[count - 1] < last; count++) {
        double t = nodes[count - 1];
        double beyond = (RAY_NODE_RATIO - 1) * fmax(t - path->bend - path->level, 0.0);
        nodes[count] =
            fmin(t * RAY_NODE_RATIO, path->level > 0.0 ? t + spacing + beyond : INFINITY);
        nodes[count] = path->descends ? fmin(nodes[count], last) : nodes[count];
    }
    return count;
}

static int count_lines(const dielectric *medium, double ratio)
{
    return (int)(log(LOWEST_LINE * medium->k_top / medium->k_bottom) / log(ratio));
}

/* The path that rises at that angle to that height, and runs level as far as k_x = `end`. */
static nyquist_path path_of(const dielectric *medium, double angle, double height, double end)
{
    return (nyquist_path){.heading = cexp(CMPLX(0.0, angle)),
                          .bend = height / sin(angle),
                          .level = fmax(end - height / tan(angle), 0.0),
                          .side = damped_side(medium)};
}

/* In a stable plasma k^2 + P does not wind along the real k_x axis, so by the argument principle
 * its winding along a ray counts the zeros between the two. */
static bool is_clear(const dielectric *medium, double angle, double height)
{
    double ratio = height > 0.0 ? STRIP_LINE_RATIO : RAY_LINE_RATIO;
    nyquist_path path = path_of(medium, angle, height, medium->strip_end);
    for (int line = 0, lines = count_lines(medium, ratio); line < lines; line++) {
        path.k_perp = medium->k_top * pow(ratio, -line);
        double nodes[RAY_NODES + STRIP_NODES];
        int count = lay_nodes(medium, &path, nodes);
        if (cancel_is_asked(medium->plasma.cancel) ||
            !(fabs(nyquist_phase(medium, &path, nodes, count) - 2 * angle) < PI)) {
            return false;
        }
    }
    return true;
}

static bool try_contour(spectral_problem *problem, double sector, double height, bool last_resort)
{
    for (int side = 0; side < 2; side++) {
        if (harmonics_diverge(&problem->medium) == last_resort &&
            sector <= widest_sector(&problem->medium) &&
            is_clear(&problem->medium, TESTED_FRACTION * sector, TESTED_FRACTION * height)) {
            problem->angle = sector / 2;
            problem->height = height / 2;
            return true;
        }
        dielectric_mirror(&problem->medium);
        problem->mirrored = !problem->mirrored;
    }
    return false;
}

static int count_lowerings(void)
{
    return (int)(log(LOWEST_STRIP) / log(SECTOR_RATIO));
}

/* Each step narrows the sector or lowers the strip, and contours of fewer steps come first. */
static bool search(spectral_problem *problem, bool last_resort)
{
    double height = problem->medium.strip_height;
    int most_narrowed = (int)(log(NARROWEST_SECTOR / (PI / 2)) / log(SECTOR_RATIO));
    int most_lowered = height > 0.0 ? count_lowerings() : 0;
    for (int steps = 0; steps <= most_narrowed + most_lowered; steps++) {
        for (int lowered = 0; lowered <= steps && lowered <= most_lowered; lowered++) {
            if (steps - lowered <= most_narrowed &&
                try_contour(problem, PI / 2 * pow(SECTOR_RATIO, steps - lowered),
                            height * pow(SECTOR_RATIO, lowered), last_resort)) {
                return true;
            }
        }
    }
    return false;
}

bool contour_choose(spectral_problem *problem)
{
    return search(problem, false) || search(problem, true);
}

bool contour_lower(spectral_problem *problem)
{
    double sector = fmin(2 * problem->angle, widest_sector(&problem->medium));
    for (int lowered = 0; lowered <= count_lowerings() && sector >= NARROWEST_SECTOR; lowered++) {
        double height = problem->medium.strip_height * pow(SECTOR_RATIO, lowered);
        if (is_clear(&problem->medium, TESTED_FRACTION * sector, TESTED_FRACTION * height)) {
            problem->angle = sector / 2;
            problem->height = height / 2;
            return true;
        }
    }
    return false;
}

/* The charge outruns every species, so on the real axis the phase lies between 0 and pi. */
bool contour_lift(spectral_problem *problem, double height, double landing)
{
    const dielectric *medium = &problem->medium;
    nyquist_path path = path_of(medium, TESTED_FRACTION * 2 * problem->angle,
                                TESTED_FRACTION * 2 * height, landing);
    path.descends = true;
    for (int line = 0, lines = count_lines(medium, STRIP_LINE_RATIO); line < lines; line++) {
        path.k_perp = medium->k_top * pow(STRIP_LINE_RATIO, -line);
        double nodes[RAY_NODES + STRIP_NODES];
        int count = lay_nodes(medium, &path, nodes);
        if (spectral_is_cancelled(problem) ||
            !(fabs(nyquist_phase(medium, &path, nodes, count) - PI / 2) < PI)) {
            return false;
        }
    }
    problem->height = height;
    problem->landing = landing;
    return true;
}
