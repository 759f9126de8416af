/* The error that the kernel claims for a ring, against the true one. The claims rest on figures in
 * rules.c and the ring_*.h that hold for all plasmas, so they are tried here on bare rings. */
#include <math.h>
#include <stdio.h>

#include "oracle.h"
#include "solver/romberg/rays.h"

static romberg_rules rules;

typedef struct trial {
    double complex beta;
    double u;
    double x;
    double y;
    double exact[INTEGRANDS];
} trial;

/* The point lies at y on the unit circle, and u picks the shape of the ring. */
static trial random_ring(uint64_t *seed)
{
    double y = random_uniform(seed, 0, 1) < 0.2 ? random_log_uniform(seed, 1e-8, 0.5) : M_SQRT1_2;
    double shape = random_uniform(seed, 0, 1);
    double offset = random_log_uniform(seed, 1e-9, 0.3);
    double u =
        shape < 0.6 ? random_uniform(seed, 0, 1) : y * (shape < 0.8 ? 1 + offset : 1 - offset);
    double kind = random_uniform(seed, 0, 1); /* of beta: nearly imaginary, nearly real, or any */
    double slight = random_log_uniform(seed, 1e-14, 0.3);
    double angle = PI / 2 *
                   (kind < 0.3   ? 1 - slight
                    : kind < 0.5 ? slight
                                 : random_uniform(seed, 0, 1));
    /* The ways of doing a ring meet, and are at their worst, at a reach of 5 to 40. */
    double size = random_uniform(seed, 0, 1) < 0.5
                      ? random_log_uniform(seed, 0.05, angle < 1.1 ? 3e4 : 500)
                      : random_uniform(seed, 4, 45) / fmax(u + y, 1e-3);
    trial ring = {
        .beta = size * cexp(I * copysign(angle, random_uniform(seed, -1, 3))),
        .u = u,
        .x = copysign(sqrt(1 - y * y), random_uniform(seed, -2, 1)),
        .y = y,
    };
    double across = sqrt((1 - u) * (1 + u));
    double a = ring.x * u;
    double b = y * across;
    oracle_ring(ring.beta, a, b, (u - y) * (u + y) / (fabs(a) + b), ring.exact);
    ring.exact[POTENTIAL] *= 2 / (PI * PI);
    ring.exact[FIELD_X] *= -2 * u / (PI * PI);
    ring.exact[FIELD_Y] *= -2 * across / (PI * PI);
    return ring;
}

/* Runs a pass of no length over a constant response, so that every node is this one ring. Raises
 * `worst` to the true error over the claimed one. */
static void try_ring(const trial *ring, isa set, bool field, int level, double tolerance,
                     double worst[ERROR_KINDS])
{
    response_panel panel = {.low = direction_of(0.0),
                            .high = direction_of(1.0),
                            .inverse_half_width = 2,
                            .root_unit = 1,
                            .damped_side = copysign(1, cimag(ring->beta)),
                            .powers = {ring->beta * ring->beta}};
    response_table table = {.count = 1, .panels = &panel};
    double size = cabs(ring->beta);
    ray_job job = {
        .table = &table,
        .rules = &rules,
        .r = 1.0,
        .x = ring->x,
        .y = ring->y,
        .crossing = {ring->y, 1 - ring->y},
        .field = field,
        .level = level,
        .ring_tolerance = {tolerance * size, tolerance * size * size},
        .meeting_allowance = 16,
    };
    direction at = {ring->u, 1 - ring->u};
    ray_pass pass = {at, at, 0, FIRST_INTERVALS, 1.0};
    ray_sums sums;
    KERNEL_CHOOSE(rays_sum, set)(&job, &pass, &sums);

    double weight = 0.0;
    for (int n = 0; n < FIRST_INTERVALS; n++) {
        weight += rules.piece.slope[n];
    }
    for (int part = 0; part < (field ? INTEGRANDS : 1); part++) {
        double sum = 0.0;
        for (int n = 0; n < NODE_CLASSES; n++) {
            sum += sums.classes[part][n];
        }
        int kind = error_kind_of(part);
        double rounding =
            sqrt(FIRST_INTERVALS * sums.rounding_squared[kind]) + cabs(sums.common_rounding[kind]);
        double ratio = fabs(sum - weight * ring->exact[part]) / (sums.ring_error[kind] + rounding);
        worst[kind] = worse_error(worst[kind], ratio);
    }
}

static void claimed_errors_hold(void)
{
    enum { TOLERANCE_ROW = RING_LEVELS };
    double worst[RING_LEVELS + 1][ERROR_KINDS] = {{0}};
    uint64_t seed = 11;
    int sets = instruction_set_count();
    for (int n = 0; n < (long_tests() ? 20000 : 600); n++) {
        trial ring = random_ring(&seed);
        for (int level = 0; level < RING_LEVELS; level++) {
            try_ring(&ring, (isa)(n % sets), n % 4 > 0, level, 1e-18, worst[level]);
            try_ring(&ring, (isa)(n % sets), level % 2, RING_LEVELS - 1,
                     random_log_uniform(&seed, 1e-16, 0.1), worst[TOLERANCE_ROW]);
        }
    }
    for (int row = 0; row <= TOLERANCE_ROW; row++) {
        printf("# %s %d: true over claimed error %.2f, field %.2f\n",
               row == TOLERANCE_ROW ? "any tolerance at level" : "level",
               row - (row == TOLERANCE_ROW), worst[row][POTENTIAL], worst[row][FIELD]);
        CHECK(worst[row][POTENTIAL] <= 1.0 && worst[row][FIELD] <= 1.0);
    }
}

static void gauss_rules_integrate_their_degree(void)
{
    for (int count = 2; count <= MAX_GAUSS_NODES; count += 2) {
        const gauss_node *nodes = rules.gauss + EVEN_RULE_START(count);
        double total = 0.0;
        double top_power = 0.0;
        for (int n = 0; n < count; n++) {
            total += nodes[n].weight;
            top_power += nodes[n].weight * pow(nodes[n].position, 2 * count - 1);
        }
        CHECK_CLOSE(total, 1.0, 2e-15);
        CHECK_CLOSE(top_power, 0.5 / count, 1e-15);
    }
}

int main(void)
{
    romberg_rules_fill(&rules);
    RUN(gauss_rules_integrate_their_degree);
    RUN(claimed_errors_hold);
    return harness_finish();
}
