#include "deck/findings.h"

#include <math.h>

#include "common/si.h"

findings findings_none(void)
{
    findings none = {.drag = {NAN, NAN, NAN}, .first_peak = NAN, .cloud = {NAN, NAN}};
    for (int i = 0; i < ETAWAKE_MAX_SPECIES; i++) {
        none.shares[i] = none.drag;
        none.k_max[i] = NAN;
    }
    for (doubt_kind kind = 0; kind < DOUBT_KINDS; kind++) {
        none.doubts[kind] = NAN;
    }
    return none;
}

double stopping_power(double force)
{
    return 0 - force * 1e-12 / ELEMENTARY_CHARGE;
}

double mass_stopping_power(const problem_scales *scales, double force)
{
    const double micrometres_per_cm = 1e4;
    double grams_per_cm3 = scales->mass_density / 1000;
    return grams_per_cm3 > 0 ? stopping_power(force) * micrometres_per_cm / grams_per_cm3 : NAN;
}

double peak_over_flow_energy(const problem_scales *scales, double first_peak)
{
    return scales->thermal_mach >= 1 && scales->flow_volts > 0
               ? fabs(first_peak) / scales->flow_volts
               : NAN;
}
