#include "run/assess.h"

#include "deck/cutoffs.h"
#include "util/log.h"

/* In phi/phi_0: a shallower turn of the potential does not count as a peak. */
static const double PEAK_TOLERANCE = 1e-3;

/* docs/validation.md has a peak that is 12% too high at 0.058, and 4% too low at 0.02. */
static const double HIGHEST_PEAK = 0.05;

static etawake_code find_shares(const problem_physics *physics, double speed, findings *found,
                                etawake_error *error)
{
    double k_max[ETAWAKE_MAX_SPECIES];
    double shares[3 * ETAWAKE_MAX_SPECIES] = {0};
    size_t count = 0;
    for (size_t i = 0; i < physics->species_count; i++) {
        if (!physics->species[i].turned_off) {
            k_max[count++] = cutoff_at(physics, &physics->species[i], speed);
        }
    }
    etawake_code code =
        etawake_plasma_drag_share_vectors(physics->plasma, speed, k_max, shares, error);
    const double *share = shares;
    found->drag = (vector3){0};
    for (size_t i = 0; i < physics->species_count; i++) {
        bool absent = physics->species[i].turned_off;
        found->shares[i] =
            absent ? (vector3){0} : vector_scale(vector_load(share), physics->units.force_factor);
        found->drag = vector_add(found->drag, 1, found->shares[i]);
        share += absent ? 0 : 3;
    }
    return code;
}

etawake_code assess_drag(const problem_physics *physics, double speed, findings *found,
                         etawake_error *error)
{
    if (!physics->has_drag) {
        return ETAWAKE_OK;
    }
    if (physics->has_shares) {
        return find_shares(physics, speed, found, error);
    }
    double force[3] = {0};
    etawake_code code = etawake_plasma_drag_vector(
        physics->plasma, speed, physics->k_max > 0 ? physics->k_max : INFINITY, force, error);
    found->drag = vector_scale(vector_load(force), physics->units.force_factor);
    return code;
}

double first_peak_among(const problem_physics *physics, const wake_extrema *extrema)
{
    return physics->units.potential_factor < 0 ? extrema->maximum.phi : extrema->minimum.phi;
}

bool assess_peak(const problem_physics *physics, findings *found)
{
    if (!physics->units.si) {
        return true;
    }
    const extrema_task task = {physics->plasma, physics->options.speed, PEAK_TOLERANCE,
                               physics->units.potential_factor, .rough = true};
    wake_extrema extrema;
    etawake_error error;
    etawake_code code = extrema_find(&task, &extrema, &error);
    if (code != ETAWAKE_OK && code != ETAWAKE_CANCELLED) {
        report(
            "warning: cannot find the wake's first peak, to see if it is small enough for linear "
            "response: %s",
            error.message);
    }
    found->first_peak = first_peak_among(physics, &extrema);
    return code != ETAWAKE_CANCELLED;
}

static void report_high_peak(const char *where, double ratio)
{
    report(
        "warning: the charge is too large for linear response%s: the wake's first peak is %.2g "
        "of the ions' flow energy, and bends their paths; above %g, expect the wake to be off by "
        "a tenth or more",
        where, ratio, HIGHEST_PEAK);
}

void warn_of_peak(const problem_physics *physics, const findings *found)
{
    double ratio = peak_over_flow_energy(&physics->scales, found->first_peak);
    if (ratio > HIGHEST_PEAK) {
        report_high_peak("", ratio);
    }
}

void nonlinear_cases_add(nonlinear_cases *cases, size_t index, double over_flow_energy)
{
    cases->count += over_flow_energy > HIGHEST_PEAK;
    if (over_flow_energy > cases->highest) {
        cases->worst = index;
        cases->highest = over_flow_energy;
    }
}

void nonlinear_cases_warn(const nonlinear_cases *cases, const problem_sweep *sweep)
{
    if (cases->count > 0) {
        report_high_peak(format_short(" in %zu of %zu cases, and most with %s", cases->count,
                                      sweep->count, format_case(sweep, cases->worst).text)
                             .text,
                         cases->highest);
    }
}

static void tell_of_share(const problem_physics *physics, size_t index, const findings *found,
                          line_printer *print)
{
    const problem_species *species = &physics->species[index];
    double share = found->shares[index].x;
    bool si = physics->units.si;
    short_text name =
        *species->name ? excerpt(species->name) : format_short("species %zu", index + 1);
    short_text size = has_stopping_power(physics)
                          ? format_short("%.6g MeV/um", stopping_power(share))
                          : format_short("F_x = %.6g%s", share, si ? " N" : "");
    if (isinf(species->k_max)) {
        print("share", format_short("%s from %s, with no cut-off", size.text, name.text).text);
        return;
    }
    print("share", format_short("%s from %s, with k_max = %.4g%s%s and Coulomb logarithm %.2f",
                                size.text, name.text, species->k_max, si ? " 1/m" : "",
                                species->given_k_max > 0 ? "" : " (chosen)",
                                coulomb_logarithm(physics, species))
                       .text);
}

void tell_of_stopping(const problem_physics *physics, const findings *found, line_printer *print)
{
    if (physics->symmetry != ETAWAKE_ABOUT_X) {
        const char *unit = physics->units.si ? " N" : "";
        print("sideways force",
              format_short("F_y = %.7g%s, F_z = %.7g%s", found->drag.y, unit, found->drag.z, unit)
                  .text);
    }
    if (has_stopping_power(physics)) {
        short_text energy = format_short(" at %.6g eV", particle_energy(physics));
        print("stopping power", format_short("%.6g MeV/um%s", stopping_power(found->drag.x),
                                             physics->mass > 0 ? energy.text : "")
                                    .text);
    }
    for (size_t i = 0; physics->has_shares && i < physics->species_count; i++) {
        if (physics->species[i].k_max > 0) {
            tell_of_share(physics, i, found, print);
        }
    }
}

void tell_of_symmetry(const problem_physics *physics, line_printer *print)
{
    vector3 along = physics->wake_direction;
    if (physics->symmetry != ETAWAKE_ABOUT_X) {
        print("symmetry", physics->symmetry == ETAWAKE_ROTATED
                              ? "about the trailing axis"
                              : "none, so both angles are integrated");
        print("trailing axis",
              format_short("along (%.6g, %.6g, %.6g)", along.x, along.y, along.z).text);
    }
}

static short_text format_peak(const problem_scales *scales, double peak)
{
    if (isnan(peak)) {
        return (short_text){"none found"};
    }
    double ratio = peak_over_flow_energy(scales, peak);
    short_text thermal = format_short(" = %.3g T_e/e", peak / scales->electron_volts);
    short_text flow = format_short(", %.2g of the ions' flow energy", ratio);
    return format_short("%.3g V%s%s", peak, scales->electron_volts > 0 ? thermal.text : "",
                        isfinite(ratio) ? flow.text : "");
}

void tell_of_validity(const problem_physics *physics, const findings *found, line_printer *print)
{
    const problem_scales *scales = &physics->scales;
    if (!physics->units.si) {
        return;
    }
    bool electrons = scales->k_electrons > 0;
    print("coupling",
          electrons
              ? format_short("%.3g = |Q|/(4 pi eps0 lambda_De) over T_e/e", scales->coupling).text
              : "none: there are no electrons with a temperature");
    print("first peak", format_peak(scales, found->first_peak).text);
    short_text debye =
        format_short(" = %.2g lambda_De", scales->nonlinear_radius * scales->k_electrons);
    print("nonlinear radius",
          format_short("%.3g m%s", scales->nonlinear_radius, electrons ? debye.text : "").text);
}
