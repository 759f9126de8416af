#include "plasma/response_curve.h"

#include <math.h>

/* A series is good to the first part of the values on its panel, or the second of the peak. The
 * second allows for a tail that is a difference of large terms, as in 1 + z Z(z). */
#define FIT_TOLERANCE 1e-10
#define PEAK_ROUNDING 1e-14

/* The panels end where Phi changes by this part of its whole variation in one step outwards. One
 * that has not varied at all after STATIC_STEPS is taken for static. */
#define SETTLED 1e-8
#define REACH_RATIO 4.0
enum { STATIC_STEPS = 20, REACH_STEPS = 60, MAX_HALVINGS = 80 };

/* A panel's series serves within the ellipse on its ends whose half axes add up to 1.5 half widths,
 * and its quadrature outside. At that border both are good to about GROWN_ERROR of its values. */
#define ELLIPSE_LENGTH ((1.5 + 1 / 1.5) / 2)
#define ELLIPSE_HEIGHT ((1.5 - 1 / 1.5) / 2)
#define GROWN_ERROR 1e-4

#define NOT_FINITE "is not finite at every speed"
#define NOT_SMOOTH "is not smooth in the speed, to 10 digits"
#define NOT_CAUSAL "does not obey the Kramers-Kronig relations as the speed varies"

static double complex sample(const response_curve *curve, double c, work_budget *work)
{
    const etawake_species *species = &curve->species->parameters;
    double phi[2] = {NAN, NAN};
    if (work_spend(work, 1)) {
        species->response(curve->u, c / curve->u, species->context, phi);
    }
    return CMPLX(phi[0], phi[1]);
}

static const char *find_reach(response_curve *curve, work_budget *work)
{
    double complex middle = sample(curve, 0.0, work);
    double complex last[2] = {middle, middle};
    double variation = 0.0;
    curve->peak = cabs(middle);
    curve->reach = curve->least_reach;
    for (int step = 0; step < REACH_STEPS; step++) {
        double change = 0.0;
        for (int side = 0; side < 2; side++) {
            double complex value = sample(curve, side == 0 ? -curve->reach : curve->reach, work);
            change += cabs(value - last[side]);
            last[side] = value;
        }
        if (!isfinite(change)) {
            return NOT_FINITE;
        }
        variation = fmax(variation, change);
        if (variation > 0.0 ? change <= SETTLED * variation : step == STATIC_STEPS) {
            return NULL;
        }
        curve->reach *= REACH_RATIO;
    }
    return "does not tend to a constant at large speeds";
}

/* Returns the error of the series, which is NaN if a value is not finite. */
static double fit_panel(response_curve *curve, curve_panel *panel, work_budget *work)
{
    const chebyshev_basis *basis = curve->basis;
    double complex values[CURVE_POINTS];
    for (int n = 0; n < CURVE_POINTS; n++) {
        values[n] = sample(curve, panel->middle + panel->half_width * basis->place[n], work);
        if (!isfinite(cabs(values[n]))) {
            return NAN;
        }
        panel->size = fmax(panel->size, cabs(values[n]));
        panel->damping[n] = cimag(values[n]) * basis->weight[n] * panel->half_width / PI;
    }
    chebyshev_fit_complex(basis, values, panel->series);
    curve->peak = fmax(curve->peak, panel->size);
    return cabs(chebyshev_tail(basis, values));
}

/* A panel that ends at 0 is cut nearer to that end, where the species' core usually lies. */
static const char *fit_range(response_curve *curve, double low, double high, int halvings,
                             work_budget *work)
{
    if (curve->count == CURVE_PANELS || halvings == MAX_HALVINGS) {
        return NOT_SMOOTH;
    }
    curve_panel panel = {.middle = (low + high) / 2, .half_width = (high - low) / 2};
    double error = fit_panel(curve, &panel, work);
    if (isnan(error)) {
        return NOT_FINITE;
    }
    if (error <= FIT_TOLERANCE * panel.size + PEAK_ROUNDING * curve->peak) {
        panel.noise = 30 * (error + PEAK_ROUNDING * panel.size);
        curve->panels[curve->count++] = panel;
        return NULL;
    }
    double cut = (low + high) / (low == 0.0 || high == 0.0 ? 3 : 2);
    const char *fault = fit_range(curve, low, cut, halvings + 1, work);
    return fault != NULL ? fault : fit_range(curve, cut, high, halvings + 1, work);
}

/* By Clenshaw's recurrence. */
static double complex series_at(const curve_panel *panel, double complex c)
{
    double complex place = (c - panel->middle) / panel->half_width;
    double complex next = 0.0;
    double complex after = 0.0;
    for (int n = CURVE_POINTS - 1; n > 0; n--) {
        double complex term = panel->series[n] + 2 * complex_product(place, next) - after;
        after = next;
        next = term;
    }
    return panel->series[0] + complex_product(place, next) - after;
}

static double complex cauchy_integral(const response_curve *curve, double complex c)
{
    double complex sum = 0.0;
    for (const curve_panel *panel = curve->panels; panel < curve->panels + curve->count; panel++) {
        for (int n = 0; n < CURVE_POINTS; n++) {
            double complex apart = panel->middle + panel->half_width * curve->basis->place[n] - c;
            sum += conj(apart) * (panel->damping[n] / complex_norm(apart));
        }
    }
    return sum;
}

/* Above each panel, its series must agree with the integral. A response that ignores the speed, or
 * holds for only some speeds, fails here; so does a fit that has missed a narrow stream. */
static const char *check_causality(response_curve *curve)
{
    for (int n = 0; n < curve->count; n++) {
        const curve_panel *panel = &curve->panels[n];
        double complex c = CMPLX(panel->middle, ELLIPSE_HEIGHT * panel->half_width);
        double complex rest = series_at(panel, c) - cauchy_integral(curve, c);
        curve->at_infinity = n == 0 ? creal(rest) : curve->at_infinity;
        double allowed = GROWN_ERROR * (panel->size + PEAK_ROUNDING / FIT_TOLERANCE * curve->peak);
        if (!(cabs(rest - curve->at_infinity) <= allowed && curve->at_infinity >= -allowed)) {
            return NOT_CAUSAL;
        }
    }
    return NULL;
}

/* An isotropic species has the same curve in every direction. */
static bool still_fits(const response_curve *curve, work_budget *work)
{
    const double place = 0.37; /* on a panel, and on none of its points */
    bool fits = curve->count > 0;
    for (int n = 0; n < curve->count && fits; n++) {
        const curve_panel *panel = &curve->panels[n];
        double c = panel->middle + place * panel->half_width;
        fits = cabs(sample(curve, c, work) - series_at(panel, c)) <=
               panel->noise + PEAK_ROUNDING * curve->peak;
    }
    return fits;
}

const char *response_curve_fit(response_curve *curve, double u, work_budget *work)
{
    bool same = u == curve->u && curve->count > 0;
    curve->u = u;
    if (same || still_fits(curve, work)) {
        return NULL;
    }
    curve->count = 0;
    const char *fault = find_reach(curve, work);
    fault = fault != NULL ? fault : fit_range(curve, -curve->reach, 0.0, 0, work);
    fault = fault != NULL ? fault : fit_range(curve, 0.0, curve->reach, 0, work);
    fault = fault != NULL ? fault : check_causality(curve);
    curve->count = fault != NULL ? 0 : curve->count;
    return fault;
}

const curve_panel *response_curve_panel(const response_curve *curve, double speed)
{
    int low = 0;
    for (int high = curve->count - 1; low < high;) {
        int middle = (low + high) / 2;
        if (speed > curve->panels[middle].middle + curve->panels[middle].half_width) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return &curve->panels[low];
}

static bool is_near(const curve_panel *panel, double complex c)
{
    double complex place = (c - panel->middle) / panel->half_width;
    return complex_norm(CMPLX(creal(place) / ELLIPSE_LENGTH, cimag(place) / ELLIPSE_HEIGHT)) <= 1;
}

double complex response_curve_at(const response_curve *curve, double complex c)
{
    const curve_panel *below = response_curve_panel(curve, creal(c));
    if (is_near(below, c)) {
        return series_at(below, c);
    }
    for (const curve_panel *panel = curve->panels; panel < curve->panels + curve->count; panel++) {
        if (is_near(panel, c)) {
            return series_at(panel, c);
        }
    }
    return curve->at_infinity + cauchy_integral(curve, c);
}

double response_curve_omega_p(const response_curve *curve)
{
    double square = 0.0;
    for (const curve_panel *panel = curve->panels; panel < curve->panels + curve->count; panel++) {
        for (int n = 0; n < CURVE_POINTS; n++) {
            square +=
                panel->damping[n] * (panel->middle + panel->half_width * curve->basis->place[n]);
        }
    }
    return sqrt(fmax(square, 0.0));
}
