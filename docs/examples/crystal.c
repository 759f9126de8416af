/* Simulates a periodic monolayer of dust grains in flowing argon, with forces from a table. It runs
 * once in a weak vertical trap and once in a stiff one, and prints the grains' kinetic energy.
 *
 * In the weak trap, a vertical wave has the same frequency as a wave in the plane. The wakes couple
 * the two and feed them energy from the ion flow: this is the mode-coupling instability. In the
 * stiff trap, the gas damps all motion.
 *
 *     cc crystal.c $(pkg-config --cflags --libs etawake) -lm -o crystal
 *     ./crystal > crystal.csv && python3 draw_crystal.py crystal.csv crystal.png */
#include <etawake.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { COLUMNS = 16, ROWS = 18, GRAINS = COLUMNS * ROWS, STEPS = 2000, STEPS_A_LINE = 5 };

static const double CHARGE = -3000;      /* elementary charges */
static const double MASS = 2e-14;        /* kg: melamine, 1.5 micrometres in radius */
static const double SPACING = 5e-4;      /* m */
static const double FRICTION = 1;        /* 1/s */
static const double TRAPS[] = {90, 120}; /* rad/s, along the flow */
static const double STEP = 2.5e-3;       /* s */

/* x is the vertical. The ions flow towards -x, and the layer lies in the y-z plane. */
typedef struct crystal {
    double position[GRAINS][3];
    double velocity[GRAINS][3];
    double force[GRAINS][3];
    double charge[GRAINS];
} crystal;

static etawake_error error;

static void check(etawake_code code)
{
    if (code != ETAWAKE_OK) {
        fprintf(stderr, "%s\n", error.message);
        exit(EXIT_FAILURE);
    }
}

static etawake_problem *new_argon(void)
{
    etawake_problem *problem = NULL;
    check(etawake_problem_new(&problem, &error));
    check(etawake_problem_set_text(problem, "run.units", "si", &error));
    check(etawake_problem_set(problem, "particle.speed", 0, &error));
    check(etawake_problem_set(problem, "particle.charge", CHARGE, &error));
    check(etawake_problem_set(problem, "species.argon.density", 1e15, &error));
    check(etawake_problem_set(problem, "species.argon.temperature_ev", 0.1, &error));
    check(etawake_problem_set(problem, "species.argon.mass_amu", 39.948, &error));
    check(etawake_problem_set(problem, "species.argon.flow_mach", 2, &error));
    check(etawake_problem_set(problem, "species.argon.collision_rate", 2e6, &error));
    check(etawake_problem_set_text(problem, "species.electrons.model", "static", &error));
    check(etawake_problem_set(problem, "species.electrons.density", 1e15, &error));
    check(etawake_problem_set(problem, "species.electrons.temperature_ev", 3, &error));
    /* A grain's small displacement changes the force little, so the error must be smaller still. */
    check(etawake_problem_set(problem, "solver.tolerance", 1e-6, &error));
    check(etawake_problem_resolve(problem, &error));
    return problem;
}

/* Tabulates the force between two grains once, so that each time step is fast. */
static etawake_table *new_table(etawake_problem *problem)
{
    etawake_plan *plan = NULL;
    etawake_table *table = NULL;
    const etawake_options for_plan = {.size = sizeof for_plan};
    const etawake_table_options for_table = {.size = sizeof for_table};
    check(etawake_problem_plan(problem, &for_plan, 0, &plan, &error));
    check(etawake_table_new(plan, &for_table, &table, &error));
    etawake_plan_free(plan);
    return table;
}

/* Computes the force on every grain. The cut-off lies between two rings of neighbours, so that no
 * pair crosses it as the grains move, which would make the force jump. */
static void find_forces(etawake_problem *problem, const etawake_table *table, crystal *grains)
{
    const etawake_charges charges = {.size = sizeof charges,
                                     .count = GRAINS,
                                     .positions = grains->position[0],
                                     .charges = grains->charge,
                                     .box = {0, COLUMNS * SPACING, ROWS * SPACING * sqrt(0.75)},
                                     .cutoff = 6.75 * SPACING};
    etawake_forces forces = {.size = sizeof forces, .forces = grains->force[0]};
    check(etawake_problem_forces(problem, table, &charges, &forces, &error));
}

/* Puts the grains at rest on a hexagonal lattice, each up to a micrometre from its site. The layer
 * starts at the height where the trap balances the pull of the wakes. */
static void lay_out(etawake_problem *problem, const etawake_table *table, double trap,
                    crystal *grains)
{
    *grains = (crystal){0};
    for (int n = 0; n < GRAINS; n++) {
        int row = n / COLUMNS;
        grains->position[n][1] = SPACING * (n % COLUMNS + row % 2 / 2.0);
        grains->position[n][2] = SPACING * row * sqrt(0.75);
        grains->charge[n] = CHARGE;
    }
    find_forces(problem, table, grains);
    uint64_t random = 1; /* Knuth's generator, which is the same on every machine */
    for (int n = 0; n < GRAINS; n++) {
        grains->position[n][0] = grains->force[n][0] / (MASS * trap * trap);
        for (int axis = 0; axis < 3; axis++) {
            random = random * 6364136223846793005U + 1442695040888963407U;
            grains->position[n][axis] += 1e-6 * ((double)random * 0x1p-63 - 1);
        }
    }
}

/* Takes one second-order leapfrog step: move for half a step, accelerate, and move again. Half of
 * the friction is applied before the acceleration, and half after it. */
static void step(etawake_problem *problem, const etawake_table *table, double trap, crystal *grains)
{
    for (int n = 0; n < GRAINS; n++) {
        for (int axis = 0; axis < 3; axis++) {
            grains->position[n][axis] += STEP / 2 * grains->velocity[n][axis];
        }
    }
    find_forces(problem, table, grains);
    double damping = exp(-FRICTION * STEP / 2);
    for (int n = 0; n < GRAINS; n++) {
        grains->force[n][0] -= MASS * trap * trap * grains->position[n][0];
        for (int axis = 0; axis < 3; axis++) {
            double *velocity = &grains->velocity[n][axis];
            *velocity = damping * (damping * *velocity + STEP * grains->force[n][axis] / MASS);
            grains->position[n][axis] += STEP / 2 * *velocity;
        }
    }
}

/* Returns a grain's mean kinetic energy along one axis, in electronvolts. */
static double energy(const crystal *grains, int axis)
{
    double sum = 0;
    for (int n = 0; n < GRAINS; n++) {
        sum += grains->velocity[n][axis] * grains->velocity[n][axis];
    }
    return MASS / 2 * sum / GRAINS / 1.602176634e-19;
}

int main(void)
{
    static crystal grains;
    etawake_problem *problem = new_argon();
    etawake_table *table = new_table(problem);
    puts("trap,time,vertical_ev,in_plane_ev");
    for (size_t run = 0; run < sizeof TRAPS / sizeof *TRAPS; run++) {
        lay_out(problem, table, TRAPS[run], &grains);
        for (int n = 1; n <= STEPS; n++) {
            step(problem, table, TRAPS[run], &grains);
            if (n % STEPS_A_LINE == 0) {
                printf("%g,%g,%g,%g\n", TRAPS[run], n * STEP, energy(&grains, 0),
                       energy(&grains, 1) + energy(&grains, 2));
            }
        }
    }
    /* Print any warnings that the problem collected about the charge, cut-off or accuracy. */
    for (size_t n = 0; n < etawake_problem_record_count(problem); n++) {
        etawake_record record = {.size = sizeof record};
        check(etawake_problem_record(problem, n, &record, &error));
        fprintf(stderr, "warning: %s\n", record.text);
    }
    etawake_table_free(table);
    etawake_problem_free(problem);
    return EXIT_SUCCESS;
}
