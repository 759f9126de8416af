/* What the drag's integrals over the direction and over the wavenumber share. */
#ifndef ETAWAKE_DRAG_TASK_H
#define ETAWAKE_DRAG_TASK_H

#include <float.h>

#include "math/adaptive.h"
#include "plasma/bunch_ring.h"
#include "plasma/dielectric.h"
#include "plasma/drag_part.h"

/* The error of P, over the sum of the sizes of its terms. */
#define RESPONSE_NOISE (32 * DBL_EPSILON)

/* Where P depends on |k|, a panel may always err by this part of the tolerance on the whole. A
 * share counts for that as at least the second part of all shares. */
#define PANEL_SHARE 0.03
#define FAINT_SHARE 1e-3

typedef struct drag_task {
    const etawake_plasma *plasma;
    double speed;
    int count;
    drag_part parts[ETAWAKE_MAX_SPECIES];
    bool by_k;                /* whether P depends on |k| */
    dielectric medium;        /* if so, and each k_max is then in its units */
    bunch_ring ring;          /* and so is this; its size is 0 for a point */
    bool by_rows;             /* whether modes are far cheaper if they share their k_x */
    double damping;           /* eta */
    double tolerance;         /* of a panel */
    adaptive_values expected; /* sizes that the whole integrals are known to have at least */
    chebyshev_basis points;
    work_budget work;
} drag_task;

/* |P| - Re P, which is large only where the species' inertia makes it swing against the field. */
static inline double drag_swing(double complex response)
{
    double size = sqrt(complex_norm(response));
    return creal(response) > 0.0 ? cimag(response) * cimag(response) / (size + creal(response))
                                 : size - creal(response);
}

/* What stands for Im P in a share by carriers, at k^2 = `square`, given the species' own Im P and
 * its part of the swings. */
static inline double drag_carried(double complex response, double square, double absorbed,
                                  double swing_part)
{
    double outer = square + sqrt(complex_norm(response));
    double waves = 2 * square * drag_swing(response) * cimag(response) * swing_part;
    return (complex_norm(square + response) * absorbed + waves) / (outer * outer);
}

/* A species at rest absorbs nothing, and the rounding of its Im P could swamp a faint stream's. */
static inline bool drag_is_absorbed(const drag_task *task, drag_part part, int species)
{
    const species_traits *own = &task->plasma->species[species].traits;
    return (part.species == ALL_SPECIES || part.species == species) &&
           (own->opaque || own->humps > 1 || own->relief.peaks.along > 0.0 ||
            (own->kinetic && own->drift != task->speed));
}

/* Whether the species has waves with no damping to speak of. */
static inline bool drag_needs_damping(const species_traits *own)
{
    const double enough_collisions = 1e-4; /* over omega_p */
    return (traits_are_magnetised(own) || traits_are_quantum(own)) &&
           own->collision_rate < enough_collisions * own->omega_p;
}

/* Raises the rule's slack to suit integrals of these sizes, times `factor`. */
void drag_set_slack(const adaptive_values *sizes, double factor, adaptive_rule *rule);

/* The integral over k in one direction, which is G, and the one over k_perp at one k_x, of
 * G's integrand over k^2. An error in it counts in the whole with about `weight`. */
adaptive_sum drag_over_wavenumbers(drag_task *task, direction at, double weight);
adaptive_sum drag_over_row(drag_task *task, double k_x, double weight);

/* The next k_max below `above`, or else the next end of a first panel. It is 0 after the last. */
double drag_next_end(drag_task *task, double above);

#endif
