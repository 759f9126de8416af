#include "analysis/fit_effect.h"

#include "fit/fit.h"
#include "plasma/scales.h"

/* Distances in screening lengths, and angles from the trailing axis. They span three wavelengths.
 */
static const double DISTANCES[] = {0.5, 1.5, 3.0, 5.0, 8.0, 12.0, 20.0};
static const double ANGLES[] = {0.02, 0.3, PI / 2, PI};
enum {
    DISTANCE_COUNT = sizeof DISTANCES / sizeof *DISTANCES,
    POINT_COUNT = DISTANCE_COUNT * (sizeof ANGLES / sizeof *ANGLES)
};

/* The solver's own error hides no effect above the first. Only romberg is as cheap at it as at the
 * second. */
#define FINE_TOLERANCE 1e-8
#define ROUGH_TOLERANCE 1e-6

/* Two fits may agree by chance. So the effect is at least this times the part of the particles that
 * a table leaves in doubt, which is typical of a wake. */
#define DOUBT_EFFECT 0.15

static etawake_code solve(const etawake_plasma *plasma, double speed, const etawake_grid *points,
                          double *ratios, etawake_error *error)
{
    bool cheap = plasma->dependence == DEPENDS_ON_DIRECTION && !plasma->off_axis;
    const etawake_options options = {sizeof options, .speed = speed, .grid = points, .threads = 1,
                                     .tolerance = cheap ? FINE_TOLERANCE : ROUGH_TOLERANCE};
    etawake_results results = {sizeof results, .phi_ratio = ratios};
    etawake_plan *plan = NULL;
    etawake_code code = etawake_plan_new(plasma, &options, &plan, error);
    code = code == ETAWAKE_OK ? etawake_plan_evaluate(plan, points, &results, error) : code;
    etawake_plan_free(plan);
    return code;
}

/* The copy then holds its states, even if memory runs out and this returns false. */
static bool take_second_fits(etawake_plasma *plasma)
{
    plasma_hold(plasma);
    plasma->certified = false;
    for (plasma_species *own = plasma->species; own < plasma->species + plasma->count; own++) {
        if (models_baseline[own->model]->takes_table) {
            model_state *state = state_new(sizeof(mixture));
            if (state == NULL) {
                return false;
            }
            *(mixture *)state_contents(state) = ((const table_fit *)own->traits.state)->second;
            state_release(own->state);
            own->state = state;
            species_update_traits(own);
        }
    }
    return true;
}

etawake_code fit_effect_find(const etawake_plasma *plasma, double speed, double *effect,
                             etawake_error *error)
{
    *effect = NAN;
    double doubt = 0.0;
    for (const plasma_species *own = plasma->species; own < plasma->species + plasma->count;
         own++) {
        const table_fit *fit = models_baseline[own->model]->takes_table ? own->traits.state : NULL;
        if (fit != NULL && fit->second.count == 0) {
            return ETAWAKE_OK;
        }
        doubt = fit != NULL ? fmax(doubt, fit->quality.doubt + fit->quality.missing) : doubt;
    }
    etawake_scales scales = {.size = sizeof scales};
    etawake_code code = etawake_plasma_scales(plasma, speed, &scales, error);
    if (code != ETAWAKE_OK) {
        return code;
    }
    const axes3 axes = axes_about(vector_load(scales.wake_direction));
    double places[3][POINT_COUNT];
    for (int n = 0; n < POINT_COUNT; n++) {
        double angle = ANGLES[n / DISTANCE_COUNT];
        vector3 at = vector_scale(axes_compose(&axes, (vector3){cos(angle), sin(angle), 0.0}),
                                  DISTANCES[n % DISTANCE_COUNT] * scales.screening_length);
        places[0][n] = at.x;
        places[1][n] = at.y;
        places[2][n] = at.z;
    }
    const etawake_grid points = {sizeof points,     ETAWAKE_POINTS,     .columns = POINT_COUNT,
                                 .rows = 1,         .first = places[0], .second = places[1],
                                 .third = places[2]};
    double ratios[2][POINT_COUNT];
    etawake_plasma other = *plasma;
    code = take_second_fits(&other) ? solve(plasma, speed, &points, ratios[0], error)
                                    : FAIL(error, ETAWAKE_NO_MEMORY, "no memory for a second fit");
    code = code == ETAWAKE_OK ? solve(&other, speed, &points, ratios[1], error) : code;
    plasma_release(&other);
    for (int n = 0; n < POINT_COUNT && code == ETAWAKE_OK; n++) {
        *effect =
            fmax(fmax(*effect, DOUBT_EFFECT * fmin(doubt, 1.0)), fabs(ratios[0][n] - ratios[1][n]));
    }
    return code == ETAWAKE_CANCELLED || code == ETAWAKE_NO_MEMORY ? code : ETAWAKE_OK;
}
