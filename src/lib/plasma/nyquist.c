#include "plasma/nyquist.h"

#include <math.h>

/* k^2 + P may change by this fraction of its size in one step, which turns it by under 45
 * degrees. */
#define LARGEST_CHANGE 0.7

/* Below this part of the real part, the sign of the imaginary part is not to be trusted. */
#define HIDDEN_DAMPING 1e-9

/* Halvings of a step, enough to reach rounding, and the steps that may wait for one. */
enum { MAX_HALVINGS = 50, MAX_WAITING = 4 * MODE_BATCH };

typedef struct path_node {
    double t;
    double complex value; /* k^2 + P */
} path_node;

typedef struct path_step {
    path_node from;
    path_node to;
    int halvings;
} path_step;

typedef struct path_walk {
    const dielectric *medium;
    const nyquist_path *path;
    double angle;
    int waiting;
    path_step steps[MAX_WAITING];
} path_walk;

/* Fills in the values of at most MODE_BATCH nodes. */
static void visit(path_walk *walk, path_node *nodes, int count)
{
    const nyquist_path *path = walk->path;
    mode_batch batch;
    mode_batch_start(&batch, walk->medium->speed, false);
    for (int n = 0; n < count; n++) {
        double level = fmin(fmax(nodes[n].t - path->bend, 0.0), path->level);
        double down = path->descends ? fmax(nodes[n].t - path->bend - level, 0.0) : 0.0;
        double complex k_x = (nodes[n].t - level - down) * path->heading + CMPLX(level, -down);
        mode_batch_add(&batch, k_x, path->k_perp, 0.0);
    }
    dielectric_respond(walk->medium, &batch);
    for (int n = 0; n < count; n++) {
        nodes[n].value = mode_batch_k_squared(&batch, n) + mode_batch_response(&batch, n);
    }
}

/* Takes a short step, counting a whole turn if it crosses the negative real axis. A long one
 * waits. */
static void take(path_walk *walk, path_step step)
{
    double complex from = step.from.value;
    double complex to = step.to.value;
    double smaller = fmin(complex_norm(from), complex_norm(to));
    if (complex_norm(to - from) <= LARGEST_CHANGE * LARGEST_CHANGE * smaller) {
        if (creal(from) < 0.0 && !signbit(cimag(from)) != !signbit(cimag(to))) {
            walk->angle += copysign(2 * PI, cimag(from));
        }
    } else if (step.halvings < MAX_HALVINGS && walk->waiting < MAX_WAITING) {
        walk->steps[walk->waiting++] = step;
    } else {
        walk->angle = NAN;
    }
}

static void halve_waiting_steps(path_walk *walk)
{
    while (walk->waiting > 0 && !isnan(walk->angle)) {
        path_step steps[MODE_BATCH];
        path_node middles[MODE_BATCH];
        int count = 0;
        for (; count < MODE_BATCH && walk->waiting > 0; count++) {
            steps[count] = walk->steps[--walk->waiting];
            middles[count].t = (steps[count].from.t + steps[count].to.t) / 2;
        }
        visit(walk, middles, count);
        for (int n = 0; n < count; n++) {
            take(walk, (path_step){steps[n].from, middles[n], steps[n].halvings + 1});
            take(walk, (path_step){middles[n], steps[n].to, steps[n].halvings + 1});
        }
    }
}

double nyquist_phase(const dielectric *medium, const nyquist_path *path, const double *nodes,
                     int count)
{
    path_walk walk;
    walk.medium = medium;
    walk.path = path;
    walk.angle = 0.0;
    walk.waiting = 0;
    path_node last = {0};
    for (int first = 0; first < count; first += MODE_BATCH) {
        path_node part[MODE_BATCH];
        int size = count - first < MODE_BATCH ? count - first : MODE_BATCH;
        for (int n = 0; n < size; n++) {
            part[n].t = nodes[first + n];
        }
        visit(&walk, part, size);
        for (int n = 0; n < size; n++) {
            if (first + n > 0) {
                take(&walk, (path_step){last, part[n], 0});
            } else if (path->side * cimag(part[n].value) <= 0.0 && creal(part[n].value) < 0.0 &&
                       fabs(cimag(part[n].value)) < -HIDDEN_DAMPING * creal(part[n].value)) {
                part[n].value = CMPLX(creal(part[n].value), copysign(0.0, path->side));
            }
            last = part[n];
        }
        halve_waiting_steps(&walk);
    }
    return walk.angle + carg(last.value);
}
