#include "bunch_cases.h"

#include <stdio.h>

#include "base/constants.h"

const wake_case warm_plasma = {
    "warm", 3, {{.omega_p = 1, .v_th = 1}, {.model = ETAWAKE_STATIC, .k_debye = 0.2}}};
const wake_case cold_fluid = {"fluid", 1, {{.omega_p = 1}}};

etawake_plan *bunch_plan(const wake_case *wake, bunch_size size, double tolerance, int fields)
{
    return case_plan(wake, (etawake_options){.tolerance = tolerance,
                                             .fields = fields,
                                             .sigma_x = size.along,
                                             .sigma_perp = size.across});
}

bunch_values bunch_solve(const etawake_plan *plan, int fields, vector3 at)
{
    bunch_values found = {0};
    const etawake_grid point = {sizeof point, ETAWAKE_POINTS, 1, 1, &at.x, &at.y, .third = &at.z};
    etawake_results results = {
        .size = sizeof results,
        .phi = &found.phi,
        .phi_ratio = &found.ratio,
        .error = &found.error,
        .status = &found.status,
        .cause = &found.cause,
        .phi_induced = fields & ETAWAKE_INDUCED ? &found.induced : NULL,
        .e_x = fields & ETAWAKE_ELECTRIC ? &found.field.x : NULL,
        .e_y = fields & ETAWAKE_ELECTRIC ? &found.field.y : NULL,
        .e_z = fields & ETAWAKE_ELECTRIC ? &found.field.z : NULL,
        .charge_density = fields & ETAWAKE_DENSITY ? &found.density : NULL,
    };
    CHECK(etawake_plan_evaluate(plan, &point, &results, NULL) == ETAWAKE_OK);
    CHECK(found.status == 0 ? found.cause == 0 && isfinite(found.phi)
                            : etawake_cause_text(found.cause) != NULL);
    return found;
}

vector3 bunch_drag(const wake_case *wake, bunch_size size)
{
    etawake_plasma *plasma = case_plasma(wake);
    double force[3] = {NAN, NAN, NAN};
    etawake_error error;
    if (!CHECK(etawake_plasma_bunch_drag(plasma, wake->speed, size.along, size.across, force,
                                         &error) == ETAWAKE_OK)) {
        printf("# %s\n", error.message);
    }
    etawake_plasma_free(plasma);
    return vector_load(force);
}

double bunch_screening_length(const wake_case *wake)
{
    etawake_plasma *plasma = case_plasma(wake);
    etawake_scales scales = {.size = sizeof scales};
    CHECK(etawake_plasma_scales(plasma, wake->speed, &scales, NULL) == ETAWAKE_OK);
    etawake_plasma_free(plasma);
    return scales.screening_length;
}

bunch_misfit bunch_compare(const wake_case *wake, bunch_size size, vector3 at, bunch_values one,
                           bunch_values other)
{
    double length = bunch_screening_length(wake);
    double r = fmax(vector_length(at), fmin(size.along, size.across));
    vector3 field = vector_add(one.field, -1.0, other.field);
    return (bunch_misfit){{
        [RATIO] = fabs(one.phi - other.phi) * r,
        [INDUCED] = fabs(one.induced - other.induced) * fmax(r, length),
        [ELECTRIC] = worse_error(fabs(field.x), worse_error(fabs(field.y), fabs(field.z))) * r * r,
        [DENSITY] = 4 * PI * fabs(one.density - other.density) * r * length * length,
    }};
}

bool bunch_agrees(const wake_case *wake, bunch_size size, vector3 at, bunch_values found,
                  bunch_values expected, double tolerance)
{
    bunch_misfit misfit = bunch_compare(wake, size, at, found, expected);
    bool agrees = found.status == 0;
    for (promised which = RATIO; which < RESULT_KINDS; which++) {
        agrees &= misfit.of[which] <= tolerance;
    }
    if (!agrees) {
        printf("# sizes %g, %g at %g, %g, %g: status %d, errors %.3g, %.3g, %.3g, %.3g\n",
               size.along, size.across, at.x, at.y, at.z, found.status, misfit.of[RATIO],
               misfit.of[INDUCED], misfit.of[ELECTRIC], misfit.of[DENSITY]);
    }
    return agrees;
}
