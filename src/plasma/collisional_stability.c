/* Nyquist's criterion. At one real wave vector, k^2 + P winds round zero once for each growing mode
 * as omega runs along the real axis. The search covers a grid of wave vectors, then closes in on
 * those where the curve passes nearest to zero, since that is where an instability first appears.
 */
#include <math.h>
#include <stdlib.h>

#include "plasma/collisional.h"
#include "plasma/wave.h"
#include "special/failure.h"

/* The grid's spacing in ln k and in ln u, where u = k_x/k. */
#define WAVENUMBER_STEP 0.35
#define DIRECTION_STEP 0.3

/* Frequencies lie at sinh(n times this) widths from the centre of each species' response. */
#define FREQUENCY_STEP 0.3

/* omega runs above the real axis, to pass undamped modes on that side: by this many thermal widths,
 * and by enough plasma frequencies to show through rounding. */
#define LEAST_GROWTH 1e-9
#define VISIBLE_GROWTH 1e-13

/* In units of the screening wavenumber. Rounding hides the damping of longer waves. */
#define LEAST_WAVENUMBER 1e-9

/* A curve further from zero than this cannot reach it between two wave vectors of the grid. */
#define SAFE_MARGIN 0.3

enum { MAX_WAVENUMBERS = 96, MAX_DIRECTIONS = 40, MAX_SIDE_STATIONS = 120, ZOOMS = 9 };

typedef struct trial {
    double log_k;
    double log_u;
    double margin; /* negative if a mode grows */
} trial;

typedef struct mode_search {
    wave_medium medium;
    double spread; /* of the drifts, with the gas behind a field-driven flow */
    double omega_p;
    trial worst;
    double margins[MAX_DIRECTIONS][MAX_WAVENUMBERS];
    double stations[ETAWAKE_MAX_SPECIES * 2 * (2 * MAX_SIDE_STATIONS + 1)];
} mode_search;

static double drift_spread(const etawake_plasma *plasma)
{
    double slowest = INFINITY;
    double fastest = -INFINITY;
    for (int n = 0; n < plasma->count; n++) {
        const etawake_species *species = &plasma->species[n].parameters;
        if (species->model != ETAWAKE_STATIC) {
            double source = species->model == ETAWAKE_FIELD_DRIVEN ? 0.0 : species->drift;
            slowest = fmin(slowest, fmin(species->drift, source));
            fastest = fmax(fastest, fmax(species->drift, source));
        }
    }
    return fastest - slowest;
}

static int add_stations(double *stations, double centre, double width, double reach)
{
    double extent = asinh(reach / width);
    int side = (int)fmin(ceil(extent / FREQUENCY_STEP), MAX_SIDE_STATIONS);
    for (int n = -side; n <= side; n++) {
        stations[side + n] = centre + width * sinh(n * extent / side);
    }
    return 2 * side + 1;
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Stations out to where |P| is well below k^2. Collisions narrow a response to that of diffusion.
 */
static int place_stations(mode_search *search, double k, double k_x)
{
    const etawake_plasma *plasma = &search->medium.plasma;
    int count = 0;
    for (int n = 0; n < plasma->count; n++) {
        const etawake_species *species = &plasma->species[n].parameters;
        if (species->model == ETAWAKE_STATIC) {
            continue;
        }
        double rate = species->collision_rate;
        double width = k * wave_core_speed(species);
        double reach = 8 * (search->omega_p + k_x * search->spread + width);
        double narrowed = width * width / (width + rate);
        if (species->model == ETAWAKE_FIELD_DRIVEN) {
            narrowed += k_x * fabs(species->drift) * fmin(1.0, k_x * fabs(species->drift) / rate);
            count += add_stations(search->stations + count, 0.0, width + rate, reach);
        }
        count += add_stations(search->stations + count, k_x * species->drift, narrowed, reach);
    }
    qsort(search->stations, (size_t)count, sizeof(double), ascending);
    return count;
}

static trial try_wave(mode_search *search, double log_k, double log_u)
{
    double k = exp(log_k);
    double u = exp(fmin(log_u, 0.0));
    wave_path path = {.k_x_start = k * u,
                      .omega_start = CMPLX(0.0, LEAST_GROWTH * k * search->medium.narrowest +
                                                    VISIBLE_GROWTH * search->omega_p),
                      .omega_slope = 1.0,
                      .k_perp = k * sqrt(1 - u * u)};
    int count = place_stations(search, k, k * u);
    wave_winding winding = wave_wind(&search->medium, &path, search->stations, count);
    trial tried = {log_k, log(u), winding.angle > PI ? -winding.margin : winding.margin};
    if (tried.margin < search->worst.margin) {
        search->worst = tried;
    }
    return tried;
}

/* Compass search for a smaller margin, within a cell or two of the grid. */
static void close_in(mode_search *search, trial best)
{
    double scale = 0.5;
    for (int zoom = 0; zoom < ZOOMS && search->worst.margin >= 0.0; zoom++) {
        trial centre = best;
        for (int n = 0; n < 4; n++) {
            double offset = n % 2 == 0 ? scale : -scale;
            trial tried = try_wave(search, centre.log_k + (n < 2 ? offset * WAVENUMBER_STEP : 0.0),
                                   centre.log_u + (n < 2 ? 0.0 : offset * DIRECTION_STEP));
            best = tried.margin < best.margin ? tried : best;
        }
        scale *= best.margin < centre.margin ? 0.8 : 0.4;
    }
}

/* Whether a point inside the grid's range of k has a smaller margin than those around it. */
static bool is_hollow(const mode_search *search, int row, int rows, int column)
{
    double margin = search->margins[row][column];
    return margin < SAFE_MARGIN && margin < 0.999 * search->margins[row][column + 1] &&
           margin <= search->margins[row][column - 1] &&
           (row == 0 || margin <= search->margins[row - 1][column]) &&
           (row == rows - 1 || margin <= search->margins[row + 1][column]);
}

/* Streams resonate near k = omega_p / spread, and a field-driven flow near the inverse of the
 * distance between collisions. */
static double least_wavenumber(const mode_search *search)
{
    const wave_medium *medium = &search->medium;
    double least = 0.01 * fmin(1.0, medium->narrowest / search->spread);
    for (int n = 0; n < medium->plasma.count; n++) {
        const etawake_species *species = &medium->plasma.species[n].parameters;
        if (species->model == ETAWAKE_FIELD_DRIVEN) {
            least =
                fmin(least, 0.3 * species->collision_rate / (species->v_th + fabs(species->drift)));
        }
    }
    return fmax(least, LEAST_WAVENUMBER);
}

/* Directions run to where the drifts project to a small part of the narrowest core. */
static void search_waves(mode_search *search)
{
    const wave_medium *medium = &search->medium;
    double log_top = log(medium->k_top);
    double log_bottom = log(least_wavenumber(search));
    int columns = (int)fmin((log_top - log_bottom) / WAVENUMBER_STEP + 1, MAX_WAVENUMBERS);
    double log_drift = fmax(log(2 * search->spread / medium->narrowest), 0.0);
    int rows = (int)fmin(log_drift / DIRECTION_STEP + 1, MAX_DIRECTIONS);
    for (int row = 0; row < rows && search->worst.margin >= 0.0; row++) {
        for (int column = 0; column < columns; column++) {
            search->margins[row][column] =
                try_wave(search, log_top - column * WAVENUMBER_STEP, -row * DIRECTION_STEP).margin;
        }
    }
    for (int row = 0; row < rows; row++) {
        for (int column = 1; column < columns - 1 && search->worst.margin >= 0.0; column++) {
            if (is_hollow(search, row, rows, column)) {
                close_in(search, (trial){log_top - column * WAVENUMBER_STEP, -row * DIRECTION_STEP,
                                         search->margins[row][column]});
            }
        }
    }
}

etawake_code collisional_check_stability(const etawake_plasma *plasma, etawake_error *error)
{
    double spread = drift_spread(plasma);
    if (!(spread > 0.0)) {
        return ETAWAKE_OK; /* every species absorbs energy in the frame that they share */
    }
    isa set = ISA_BASELINE;
    (void)isa_choose("", &set, NULL);
    mode_search *search = calloc(1, sizeof *search);
    if (search == NULL) {
        return FAIL(error, ETAWAKE_NO_MEMORY, "no memory to check the plasma's stability");
    }
    wave_medium_make(plasma, 0.0, set, &search->medium);
    search->spread = spread;
    search->worst.margin = INFINITY;
    for (int n = 0; n < plasma->count; n++) {
        search->omega_p =
            hypot(search->omega_p, search->medium.plasma.species[n].parameters.omega_p);
    }
    search_waves(search);
    trial worst = search->worst;
    double k = exp(worst.log_k) * search->medium.k_unit;
    free(search);
    if (worst.margin >= 0.0) {
        return ETAWAKE_OK;
    }
    return FAIL(error, ETAWAKE_UNSTABLE,
                "the plasma is unstable, so it has no steady wake: by Nyquist's criterion, waves "
                "of wavenumber %.3g grow at %.0f degrees to the x axis. Smaller drifts would make "
                "it stable, "
                "and so would more collisions in a field-driven flow",
                k, acos(exp(worst.log_u)) * 180 / PI);
}
