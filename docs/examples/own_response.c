/* Solves for a species whose response Phi(u) is a function of your own, at a list of points. Here
 * the species is ions with the Lorentzian distribution (a/pi) / (v^2 + a^2).
 *
 *     cc own_response.c $(pkg-config --cflags --libs etawake) -o own_response */
#include <complex.h>
#include <etawake.h>
#include <stdio.h>
#include <stdlib.h>

enum { POINTS = 4 };

typedef struct lorentzian {
    double omega_p;
    double half_width;
} lorentzian;

/* Phi = -omega_p^2 / (u speed + i a)^2, where u = k_x/k and a is the half width. */
static void response(double u, double speed, void *context, double phi[2])
{
    const lorentzian *ions = context;
    double complex root = ions->omega_p / (u * speed + I * ions->half_width);
    phi[0] = creal(-root * root);
    phi[1] = cimag(-root * root);
}

int main(void)
{
    lorentzian ions = {.omega_p = 1.0, .half_width = 1.0};
    const etawake_species species = {
        .size = sizeof species, .model = ETAWAKE_CUSTOM, .response = response, .context = &ions};
    const etawake_options options = {.size = sizeof options, .speed = 4.0, .tolerance = 1e-8};

    const double x[POINTS] = {-30.0, -6.0, 0.0, 8.0};
    const double y[POINTS] = {0.0, 0.0, 4.0, 0.0};
    const etawake_grid points = {
        .size = sizeof points, .kind = ETAWAKE_POINTS, .columns = POINTS, .first = x, .second = y};
    double ratio[POINTS];
    uint8_t status[POINTS];
    etawake_results results = {.size = sizeof results, .phi_ratio = ratio, .status = status};

    etawake_plasma *plasma = etawake_plasma_new();
    etawake_plan *plan = NULL;
    etawake_error error;
    int failed = etawake_plasma_add(plasma, &species, &error) != ETAWAKE_OK ||
                 etawake_plan_new(plasma, &options, &plan, &error) != ETAWAKE_OK ||
                 etawake_plan_evaluate(plan, &points, &results, &error) != ETAWAKE_OK;
    etawake_plan_free(plan);
    etawake_plasma_free(plasma);
    if (failed) {
        fprintf(stderr, "%s\n", error.message);
        return EXIT_FAILURE;
    }
    puts("x,y,phi_ratio,status");
    for (int i = 0; i < POINTS; i++) {
        printf("%g,%g,%.10f,%d\n", x[i], y[i], ratio[i], status[i]);
    }
    return EXIT_SUCCESS;
}
