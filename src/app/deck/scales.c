#include <math.h>

#include "deck/physics.h"

/* Each species that the particle outruns rings at its plasma frequency; the others only screen. */
static double wake_wavelength(const problem_species *species, size_t count, double speed)
{
    double k = 0;
    for (size_t i = 0; i < count; i++) {
        const etawake_species *response = &species[i].response;
        double relative = fabs(speed - response->drift);
        if (species[i].traits.kinetic && relative > response->v_th) {
            k = hypot(k, response->omega_p / relative);
        }
    }
    return k > 0 ? 2 * M_PI / k : 0;
}

problem_scales scales_derive(const problem_species *species, size_t count, double speed)
{
    double k_electrons = 0;
    double k_ions = 0;
    problem_scales scales = {.wavelength = wake_wavelength(species, count, speed)};
    for (size_t i = 0; i < count; i++) {
        if (species[i].electron) {
            k_electrons = hypot(k_electrons, species[i].k_debye);
        } else {
            k_ions = hypot(k_ions, species[i].k_debye);
            scales.omega_p = hypot(scales.omega_p, species[i].response.omega_p);
        }
    }
    scales.k_debye = hypot(k_electrons, k_ions);
    scales.flow_speed = speed;
    if (scales.omega_p == 0) {
        return scales;
    }
    for (size_t i = 0; i < count; i++) {
        double share = species[i].electron ? 0 : species[i].response.omega_p / scales.omega_p;
        scales.flow_speed -= share * share * species[i].response.drift;
    }
    scales.thermal_mach = fabs(scales.flow_speed) * k_ions / scales.omega_p;
    if (k_electrons > 0 && isfinite(k_electrons)) {
        scales.sound_speed = scales.omega_p / k_electrons;
        scales.mach = fabs(scales.flow_speed) / scales.sound_speed;
    }
    return scales;
}
