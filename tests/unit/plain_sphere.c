#include "plain_sphere.h"

#include "math/dispersion.h"
#include "oracle.h"

enum { GRADED_PANELS = 18, LONGITUDES = 32 };

/* The mean over lambda of docs/models.md, by the trapezoid rule in ln lambda. */
static double complex kappa_term(double kappa, double complex phase_speed)
{
    double b = sqrt(2 * kappa - 3);
    double step = 0.4 / sqrt(kappa + 2);
    double complex sum = 0.0;
    double total = 0.0;
    for (int n = -110; n < 24; n++) {
        double lambda = kappa * exp(step * n);
        double weight = exp((kappa + 0.5) * step * n + kappa - lambda);
        sum += weight * dispersion_w(phase_speed * sqrt(2 * lambda) / b);
        total += weight;
    }
    return (2 * kappa - 1) / (b * b) * sum / total;
}

double complex plain_term(const etawake_species *one, vector3 n, double complex phase_speed)
{
    if (one->omega_p == 0) {
        return one->k_debye * one->k_debye;
    }
    double c = vector_length(vector_load(one->axis)) > 0
                   ? vector_dot(n, vector_unit(vector_load(one->axis)))
                   : n.x;
    double sigma = one->v_th_perp > 0
                       ? sqrt(pow(c * one->v_th, 2) + (1 - c * c) * pow(one->v_th_perp, 2))
                       : one->v_th;
    double complex z = phase_speed / sigma;
    return pow(one->omega_p / sigma, 2) * (one->model == ETAWAKE_LORENTZIAN
                                               ? -1 / ((z + I) * (z + I))
                                           : one->model == ETAWAKE_KAPPA ? kappa_term(one->kappa, z)
                                                                         : dispersion_w(z));
}

static double complex term_of(const wake_case *wake, const etawake_species *one, vector3 n)
{
    return plain_term(
        one, n, vector_dot(n, (vector3){wake->speed - one->drift, -one->drift_y, -one->drift_z}));
}

double complex plain_response(const wake_case *wake, vector3 n)
{
    double complex sum = 0.0;
    for (int index = 0; index < CASE_SPECIES; index++) {
        sum += term_of(wake, &wake->species[index], n);
    }
    return sum;
}

typedef void node_visitor(void *context, vector3 n, double weight);

/* Gauss panels in latitude, of which the first is graded towards the equator if `graded`. */
static void over_half_sphere(vector3 pole, int fineness, bool graded, node_visitor *visit,
                             void *context)
{
    gauss_rule rule = gauss_rule_make();
    axes3 axes = axes_about(pole);
    int panels = 2 * fineness;
    int finer = graded ? GRADED_PANELS : 0;
    for (int step = 0; step < LONGITUDES * fineness; step++) {
        axes3 turned = axes_turned(&axes, 2 * PI * step / (LONGITUDES * fineness));
        double low = 0.0;
        for (int panel = -finer; panel < panels; panel++) {
            double high = PI / 2 / panels * (panel < 0 ? pow(4, panel) : panel + 1);
            for (int node = 0; node < NODES; node++) {
                double latitude = low + (high - low) * rule.place[node];
                visit(context, axes_compose(&turned, (vector3){sin(latitude), cos(latitude), 0}),
                      (high - low) * rule.weight[node] * cos(latitude) * 2 * PI /
                          (LONGITUDES * fineness));
            }
            low = high;
        }
    }
}

typedef struct wake_sums {
    const wake_case *wake;
    vector3 at;
    double induced;
    vector3 field;
} wake_sums;

static void add_wake(void *context, vector3 n, double weight)
{
    wake_sums *sums = context;
    double complex beta = csqrt(plain_response(sums->wake, n));
    double complex z = beta * fabs(vector_dot(n, sums->at));
    sums->induced += weight / (PI * PI) * cimag(beta * etawake_eta(z));
    sums->field =
        vector_add(sums->field, -weight / (PI * PI) * cimag(beta * beta * etawake_eta_prime(z)), n);
}

solution plain_sphere(const wake_case *wake, vector3 at, int fineness)
{
    double r = vector_length(at);
    wake_sums sums = {wake, .at = at};
    over_half_sphere(vector_unit(at), fineness, true, add_wake, &sums);
    vector3 field = vector_add(vector_unit(at), r * r, sums.field);
    return (solution){.ratio = 1 + r * sums.induced,
                      .induced = sums.induced,
                      .r2_ex = field.x,
                      .r2_ey = field.y,
                      .r2_ez = field.z};
}

typedef struct drag_sums {
    const wake_case *wake;
    const double *k_max;
    vector3 *shares;
} drag_sums;

static void add_drag(void *context, vector3 n, double weight)
{
    const drag_sums *sums = context;
    double complex phi = plain_response(sums->wake, n);
    for (int index = 0; index < CASE_SPECIES; index++) {
        double part = cimag(term_of(sums->wake, &sums->wake->species[index], n)) / cimag(phi);
        double pull = part * cimag(phi * clog(1 + pow(sums->k_max[index], 2) / phi));
        sums->shares[index] = vector_add(sums->shares[index], -weight / (2 * PI * PI) * pull, n);
    }
}

void plain_drag(const wake_case *wake, const double *k_max, int fineness, vector3 *shares)
{
    for (int index = 0; index < CASE_SPECIES; index++) {
        shares[index] = (vector3){0};
    }
    over_half_sphere(vector_unit((vector3){3, 1, 2}), fineness, false, add_drag,
                     &(drag_sums){wake, k_max, shares});
}
