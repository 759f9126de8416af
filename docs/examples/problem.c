/* Two problems in SI: a proton's stopping power, and the forces on dust grains in an ion flow.
 *
 *     cc problem.c $(pkg-config --cflags --libs etawake) -o problem */
#include <etawake.h>
#include <stdio.h>
#include <stdlib.h>

static etawake_error error;

static void check(etawake_code code)
{
    if (code != ETAWAKE_OK) {
        fprintf(stderr, "%s\n", error.message);
        exit(EXIT_FAILURE);
    }
}

static void set(etawake_problem *problem, const char *key, double value)
{
    check(etawake_problem_set(problem, key, value, &error));
}

static void print_value(etawake_problem *problem, const char *name, const char *unit)
{
    double value = 0;
    check(etawake_problem_get(problem, name, &value, &error));
    printf("%s = %.17g %s\n", name, value, unit);
}

static void print_warnings(etawake_problem *problem)
{
    check(etawake_problem_assess(problem, &error)); /* checks that linear response is valid */
    for (size_t n = 0; n < etawake_problem_record_count(problem); n++) {
        etawake_record record = {.size = sizeof record};
        check(etawake_problem_record(problem, n, &record, &error));
        printf("warning %s (%s): %s\n", record.kind, record.key, record.text);
    }
}

/* A 3 MeV proton in dense hydrogen. It gets a warning: the electrons are partly degenerate. */
static void proton(void)
{
    etawake_problem *problem = NULL;
    check(etawake_problem_new(&problem, &error));
    check(etawake_problem_set_text(problem, "run.units", "si", &error));
    set(problem, "particle.energy_ev", 3e6);
    set(problem, "particle.mass_amu", 1.007276);
    set(problem, "species.protons.density", 5e31);
    set(problem, "species.protons.temperature_ev", 500);
    set(problem, "species.protons.mass_amu", 1.007276);
    set(problem, "species.electrons.density", 5e31);
    set(problem, "species.electrons.temperature_ev", 500);
    set(problem, "species.electrons.mass_amu", 5.4858e-4);
    set(problem, "species.electrons.charge_number", -1);
    check(etawake_problem_resolve(problem, &error));

    print_value(problem, "stopping_power", "MeV/um");
    print_warnings(problem);
    etawake_problem_free(problem);
}

/* A grain at rest in argon ions that flow towards -x. Its charge is large for linear theory. */
static void grains(void)
{
    etawake_problem *problem = NULL;
    check(etawake_problem_new(&problem, &error));
    check(etawake_problem_set_text(problem, "run.units", "si", &error));
    set(problem, "particle.speed", 0);
    set(problem, "particle.charge", -25000);
    set(problem, "particle.mass_amu", 3e14);
    set(problem, "species.argon.density", 1e15);
    set(problem, "species.argon.temperature_ev", 0.1);
    set(problem, "species.argon.mass_amu", 39.948);
    set(problem, "species.argon.flow_mach", 1.2);
    check(etawake_problem_set_text(problem, "species.electrons.model", "static", &error));
    set(problem, "species.electrons.density", 1e15);
    set(problem, "species.electrons.temperature_ev", 3);
    check(etawake_problem_resolve(problem, &error));

    print_value(problem, "drag_force", "N");

    /* A second grain lies 0.6 mm downstream, and 0.2 mm to one side. */
    const double positions[2][3] = {{0, 0, 0}, {-6e-4, 2e-4, 0}};
    const double charges[2] = {-25000, -25000};
    double force[2][3];
    const etawake_charges pair = {
        .size = sizeof pair, .count = 2, .positions = positions[0], .charges = charges};
    etawake_forces forces = {.size = sizeof forces, .forces = force[0]};
    check(etawake_problem_forces(problem, NULL, &pair, &forces, &error));
    printf("second_grain = %.17g %.17g %.17g N\n", force[1][0], force[1][1], force[1][2]);
    print_warnings(problem);
    etawake_problem_free(problem);
}

int main(void)
{
    proton();
    grains();
    return EXIT_SUCCESS;
}
