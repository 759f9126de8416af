/* An integral over half the sphere of directions of k: along each meridian, and then over them. */
#ifndef ETAWAKE_OBLIQUE_SPHERE_H
#define ETAWAKE_OBLIQUE_SPHERE_H

#include "solver/oblique/meridian.h"
#include "solver/solver.h"

/* What all integrals in one plasma share. It is read-only, and points to the plasma. */
typedef struct sphere_plan {
    const etawake_plasma *plasma;
    double speed;
    const meridian_kernels *kernels;
    sphere_marks marks;
    vector3 flow;           /* the unit vector of the coldest flow past the charge */
    double flow_over_width; /* its speed over the species' width */
    piece_nodes nodes;

    /* NULL, or one for each species. Those that have panels hold its own Phi, against the cosine of
     * the angle from its flow. */
    const response_table *tables;
} sphere_plan;

void sphere_plan_fill(const etawake_plasma *plasma, double speed, isa set, sphere_plan *plan);

typedef struct sphere_integral sphere_integral;

/* Adds a pass along the current meridian to `sums`, where Phi is `nodes`. */
typedef void sphere_integrand(sphere_integral *integral, const arc_pass *pass,
                              const meridian_nodes *nodes, arc_sums *sums);

struct sphere_integral {
    const sphere_plan *plan;
    sphere_integrand *integrand;
    const void *context;
    sphere_mark singular; /* a band on which the integrand is singular; its width is 0 if none is */
    bool has_vector;
    double tolerance[ERROR_KINDS];
    work_budget *work; /* counted in nodes */

    etawake_cause limit_reached; /* on the first meridian that reached one */

    /* For the integrand, which may raise the last two. */
    axes3 axes; /* of the meridian at longitude 0 */
    meridian line;
    double wave_rate; /* of the phase of its waves with the longitude */
    double wave_height[ERROR_KINDS];
};

/* Fill in the members down to `work`, and leave the others at 0. Returns the integral over the
 * longitude, whose results are those of the whole. */
arc_integral sphere_integrate(sphere_integral *integral);

/* The meridian from the pole of those axes through their first. */
void meridian_on(const sphere_plan *plan, axes3 axes, meridian *line);

/* The oblique solver's `drag`, which is such an integral. */
etawake_code oblique_drag(const solver_task *task, const drag_part *parts, int count,
                          vector3 *forces, double *roughness, etawake_error *error);

#endif
