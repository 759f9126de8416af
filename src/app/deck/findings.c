#include "deck/findings.h"

#include <math.h>

#include "deck/constants.h"

findings findings_none(void)
{
    findings none = {.drag = {NAN, NAN, NAN}, .first_peak = NAN};
    for (int i = 0; i < ETAWAKE_MAX_SPECIES; i++) {
        none.shares[i] = none.drag;
    }
    return none;
}

double stopping_power(double force)
{
    return 0 - force * 1e-12 / ELEMENTARY_CHARGE;
}

double peak_over_flow_energy(const problem_scales *scales, double first_peak)
{
    return scales->thermal_mach >= 1 && scales->flow_volts > 0
               ? fabs(first_peak) / scales->flow_volts
               : NAN;
}
