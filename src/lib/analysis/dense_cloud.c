/* Both rays are solved in one call, at geometric steps, since the spectral method shares its work
 * within a call. The density falls nearly as a power, so it is interpolated as one. */
#include "analysis/dense_cloud.h"

#include "base/constants.h"
#include "base/float_state.h"
#include "plasma/cold.h"
#include "plasma/scales.h"
#include "solver/solver.h"

enum { STEPS = 64, POINTS = 2 * (STEPS + 1) };

/* Of 4 pi r L^2 rho, which is 1 near a charge at rest. */
#define DENSITY_TOLERANCE 3e-3

/* Near the charge, the density on the axis is k_D^2/4 pi r at any speed. The focus behind it may
 * double that, so this many times that density is a bound with a margin. */
#define DENSEST 4.0

/* In a quantum gas the density is greatest at the charge, where it has risen by the part
 * pi Z e^2/(hbar v). This is the margin on that. */
#define DENSEST_QUANTUM 1.5

/* In its own sizes: a bunch's searches reach this much further than a point's. */
#define BUNCH_REACH 4.0

typedef struct cloud_rays {
    double radius[STEPS + 1];
    double density[POINTS]; /* across, and then behind */
    uint8_t status[POINTS];
} cloud_rays;

/* In a cold fluid, a point charge has no density on the trailing axis. */
static etawake_code solve(const etawake_plan *plan, const axes3 *axes, cloud_rays *rays,
                          etawake_error *error)
{
    size_t count = cold_is_in(plan_plasma(plan)) && bunch_is_point(plan_task(plan)->bunch)
                       ? STEPS + 1
                       : POINTS;
    double places[3][POINTS];
    for (int n = 0; n < POINTS; n++) {
        rays->status[n] = ETAWAKE_MISSED_DENSITY;
        vector3 at =
            vector_scale(n <= STEPS ? axes->first : axes->pole, rays->radius[n % (STEPS + 1)]);
        places[0][n] = at.x;
        places[1][n] = at.y;
        places[2][n] = at.z;
    }
    const etawake_grid grid = {sizeof grid, ETAWAKE_POINTS,    count, 1, places[0],
                               places[1],   .third = places[2]};
    etawake_results results = {
        .size = sizeof results, .status = rays->status, .charge_density = rays->density};
    return etawake_plan_evaluate(plan, &grid, &results, error);
}

static double last_crossing(const cloud_rays *rays, int first, double level)
{
    const double *density = rays->density + first;
    for (int n = STEPS; n >= 0; n--) {
        if (rays->status[first + n] & ETAWAKE_MISSED_DENSITY) {
            return NAN;
        }
        if (fabs(density[n]) > level) {
            return n == STEPS ? INFINITY
                              : rays->radius[n] * pow(rays->radius[n + 1] / rays->radius[n],
                                                      log(fabs(density[n]) / level) /
                                                          log(fabs(density[n] / density[n + 1])));
        }
    }
    return 0.0;
}

static etawake_code search(const etawake_plan *plan, const etawake_scales *scales, double reach,
                           double level, cloud_extent *found, etawake_error *error)
{
    const axes3 axes = axes_about(vector_load(scales->wake_direction));
    cloud_rays rays;
    for (int n = 0; n <= STEPS; n++) {
        rays.radius[n] = scales->screening_length * CLOUD_NEAREST *
                         pow(reach / CLOUD_NEAREST, (double)n / STEPS);
    }
    etawake_code code = solve(plan, &axes, &rays, error);
    *found = code == ETAWAKE_OK ? (cloud_extent){last_crossing(&rays, 0, level),
                                                 last_crossing(&rays, STEPS + 1, level), NAN}
                                : (cloud_extent){NAN, NAN, NAN};
    return code;
}

/* The distance beyond which the density is surely below the level. */
static double furthest_crossing(const etawake_plasma *plasma, double speed, double level)
{
    etawake_plasma classical = {0};
    double left = level;
    for (int n = 0; n < plasma->count; n++) {
        const species_traits *own = &plasma->species[n].traits;
        if (traits_are_quantum(own)) {
            left -= DENSEST_QUANTUM * own->omega_p * own->omega_p * own->two_m_over_hbar /
                    (8 * fmax(traits_flow_speed(own, speed), own->along));
        } else {
            classical.species[classical.count++] = plasma->species[n];
        }
    }
    double all = plasma_largest_debye_wavenumber(plasma);
    double rest = plasma_largest_debye_wavenumber(&classical);
    return DENSEST / (4 * PI) * fmin(all / level * all, left > 0.0 ? rest / left * rest : INFINITY);
}

static etawake_code outcome(const etawake_plasma *plasma, etawake_code code, etawake_error *error)
{
    return cancel_is_asked(plasma->cancel) ? cancel_failure(error)
           : code == ETAWAKE_NO_MEMORY     ? code
                                           : ETAWAKE_OK;
}

static etawake_code find_for_point(const etawake_plasma *plasma, double speed, double level,
                                   cloud_extent *found, etawake_error *error)
{
    etawake_scales scales = {.size = sizeof scales};
    const etawake_options options = {.size = sizeof options,
                                     .speed = speed,
                                     .tolerance = DENSITY_TOLERANCE,
                                     .fields = ETAWAKE_DENSITY};
    etawake_method method = ETAWAKE_AUTOMATIC;
    if (etawake_plasma_scales(plasma, speed, &scales, NULL) != ETAWAKE_OK ||
        etawake_method_choose(plasma, &options, &method, NULL) != ETAWAKE_OK) {
        return ETAWAKE_OK;
    }
    double reach =
        fmin(furthest_crossing(plasma, speed, level) / scales.screening_length, CLOUD_FURTHEST);
    if (reach <= CLOUD_NEAREST) {
        *found = (cloud_extent){0.0, 0.0, NAN};
        return ETAWAKE_OK;
    }
    etawake_plan *plan = NULL;
    etawake_code code = etawake_plan_new(plasma, &options, &plan, error);
    code = code == ETAWAKE_OK ? search(plan, &scales, reach, level, found, error) : code;
    if (reach < CLOUD_FURTHEST && (isinf(found->across) || isinf(found->behind))) {
        code = search(plan, &scales, CLOUD_FURTHEST, level, found, error);
    }
    etawake_plan_free(plan);
    return outcome(plasma, code, error);
}

/* The lines on which a bunch's peak is sought, at distances from the axis in units of its width. */
static const double PEAK_LINES[] = {0.0, 1.0, 2.0};
enum { PEAK_LINE_COUNT = sizeof PEAK_LINES / sizeof *PEAK_LINES, LINE_POINTS = 256 };

/* The places on each are even in asinh(x/sigma), where the bunch has the size sigma along it. */
static etawake_code peak_on_line(const etawake_plan *plan, vector3 through, vector3 heading,
                                 double sigma, double reach, double *peak, etawake_error *error)
{
    double first = -asinh(BUNCH_REACH);
    double step = (asinh(reach / sigma) - first) / (LINE_POINTS - 1);
    double places[3][LINE_POINTS];
    for (int n = 0; n < LINE_POINTS; n++) {
        vector3 at = vector_add(through, sigma * sinh(first + n * step), heading);
        places[0][n] = at.x;
        places[1][n] = at.y;
        places[2][n] = at.z;
    }
    double density[LINE_POINTS];
    uint8_t status[LINE_POINTS];
    uint8_t cause[LINE_POINTS];
    const etawake_grid grid = {sizeof grid, ETAWAKE_POINTS, LINE_POINTS,       1,
                               places[0],   places[1],      .third = places[2]};
    etawake_results results = {
        .size = sizeof results, .status = status, .charge_density = density, .cause = cause};
    etawake_code code = etawake_plan_evaluate(plan, &grid, &results, error);
    for (int n = 0; n < LINE_POINTS && code == ETAWAKE_OK && !isnan(*peak); n++) {
        /* Rounding flags a thin core, whose density is far above the tolerance and has its digits.
         */
        bool missed = (status[n] & ETAWAKE_MISSED_DENSITY) && cause[n] != ETAWAKE_CAUSE_ROUNDING;
        *peak = missed ? NAN : fmax(*peak, fabs(density[n]));
    }
    return code;
}

/* The first wave is the highest, or as high as any. */
static etawake_code find_peak(const etawake_plan *plan, const etawake_scales *scales,
                              double wavelength, double *peak, etawake_error *error)
{
    bunch_size bunch = plan_task(plan)->bunch;
    const axes3 axes = axes_about(vector_load(scales->wake_direction));
    double length =
        hypot(axes.pole.x * bunch.along, hypot(axes.pole.y, axes.pole.z) * bunch.across);
    double reach =
        BUNCH_REACH * length + fmax(wavelength, CLOUD_FURTHEST * scales->screening_length);
    etawake_code code = ETAWAKE_OK;
    *peak = 0.0;
    for (int n = 0; n < PEAK_LINE_COUNT && code == ETAWAKE_OK; n++) {
        code = peak_on_line(plan, vector_scale(axes.first, PEAK_LINES[n] * bunch.across), axes.pole,
                            length, reach, peak, error);
    }
    return code;
}

etawake_code dense_cloud_of_bunch(const etawake_plasma *plasma, double speed, bunch_size bunch,
                                  double level, cloud_extent *found, etawake_error *error)
{
    USE_DEFAULT_FLOAT_STATE;
    *found = (cloud_extent){NAN, NAN, NAN};
    if (bunch_is_point(bunch)) {
        return find_for_point(plasma, speed, level, found, error);
    }
    etawake_scales scales = {.size = sizeof scales};
    if (etawake_plasma_scales(plasma, speed, &scales, NULL) != ETAWAKE_OK) {
        return ETAWAKE_OK;
    }
    /* A large bunch's cloud is as faint as the bunch. This is about 4 pi sigma L^2 rho. */
    double length = scales.screening_length;
    double smaller = fmin(bunch.along, bunch.across);
    double larger = fmax(bunch.along, bunch.across);
    double expected =
        smaller / larger * length * length / ((length + smaller) * (length + bunch.across));
    const etawake_options options = {.size = sizeof options,
                                     .speed = speed,
                                     .tolerance =
                                         fmax(DENSITY_TOLERANCE * expected, ETAWAKE_MIN_TOLERANCE),
                                     .fields = ETAWAKE_DENSITY,
                                     .sigma_x = bunch.along,
                                     .sigma_perp = bunch.across};
    etawake_plan *plan = NULL;
    etawake_code code = etawake_plan_new(plasma, &options, &plan, error);
    double peak = NAN;
    if (code == ETAWAKE_OK) {
        plan_keep_work(plan);
        code = find_peak(plan, &scales, plasma_wake_wavelength(plasma, speed), &peak, error);
    }
    if (code == ETAWAKE_OK && 4 * PI * smaller * length * length * peak > options.tolerance) {
        *found = (cloud_extent){0.0, 0.0, NAN};
        if (peak > level) {
            code = search(plan, &scales, CLOUD_FURTHEST + BUNCH_REACH * larger / length, level,
                          found, error);
        }
        found->peak = peak;
    }
    etawake_plan_free(plan);
    return outcome(plasma, code, error);
}
