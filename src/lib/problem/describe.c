/* The summary of a problem's scales, drag, symmetry and validity. */
#include "analysis/drag_doubts.h"
#include "common/si.h"
#include "problem/summary.h"

/* ---- Scales ---- */

/* A scale that the plasma lacks is 0, and `absent` then says why. */
static void tell_of_scale(const summary *out, const char *label, double value, const char *unit,
                          const char *absent)
{
    if (value == 0 && absent) {
        tell(out, label, format_short("none: %s", absent).text);
    } else {
        tell(out, label, format_short("%.6g%s", value, unit).text);
    }
}

static double reciprocal(double k)
{
    return k > 0 ? 1 / k : 0;
}

static void tell_of_model_scales(const summary *out, const etawake_species *species, bool si)
{
    static const char *const units[] = {[DIMENSION_NUMBER] = "",
                                        [DIMENSION_SPEED] = " m/s",
                                        [DIMENSION_VELOCITY] = " m/s",
                                        [DIMENSION_FREQUENCY] = " rad/s",
                                        [DIMENSION_WAVENUMBER] = " 1/m"};
    const species_model *model = models_baseline[model_index(species->model)];
    model_scales scales = model->scales ? model->scales(species) : (model_scales){0};
    for (const model_scale *scale = scales.list; scale->name; scale++) {
        if (!scale->is_energy) {
            tell_of_scale(out, scale->name, scale->value, si ? units[scale->dimension] : "", NULL);
        } else {
            tell_of_scale(out, scale->name, scale->value * (si ? HBAR / ELEMENTARY_CHARGE : 1),
                          si ? " eV" : " hbar", NULL);
        }
    }
}

static void tell_of_fit(const summary *out, const problem_species *species, bool si)
{
    const fit_moments moments = units_moments(species);
    const fit_quality *quality = &species->fit->quality;
    tell(out, "fit", format_short("%d Gaussians", species->fit->best.count).text);
    tell_of_scale(out, "fitted density", fit_density(species->fit), " in the table's own units",
                  NULL);
    tell_of_scale(out, "fitted drift", moments.drift, si ? " m/s" : "", NULL);
    speed_pair warmth = si ? moments.temperature : moments.v_th;
    tell(out, si ? "fitted temperatures" : "fitted thermal speeds",
         format_short("%.6g%s along x, %.6g%s across", warmth.along, si ? " eV" : "", warmth.across,
                      si ? " eV" : "")
             .text);
    tell(out, "fit's residual",
         format_short("%.2g of the largest value (rms); the table's noise alone would give %.2g",
                      quality->residual, quality->noise)
             .text);
}

static void tell_of_species(const summary *out, const problem_species *species, size_t index,
                            bool si, double sound_speed)
{
    const species_traits *own = &species->traits;
    tell(out,
         format_short("Species %zu%s%s", index + 1, *species->name ? ", " : "", species->name).text,
         NULL);
    tell_of_scale(out, "Debye length", reciprocal(species->k_debye), si ? " m" : "",
                  species->k_debye == 0 ? "k_debye is 0" : "the species is cold");
    if (own->kinetic) {
        tell_of_scale(out, "plasma frequency", species->response.omega_p, si ? " rad/s" : "", NULL);
        tell_of_scale(out, "thermal speed", own->thermal_speed, si ? " m/s" : "", NULL);
    }
    if (own->omega_c > 0) {
        tell_of_scale(out, "cyclotron frequency", own->omega_c, si ? " rad/s" : "", NULL);
        tell_of_scale(out, "omega_c / omega_p", own->omega_c / own->omega_p, "", NULL);
        tell_of_scale(out, "thermal gyroradius", own->across / own->omega_c, si ? " m" : "", NULL);
    }
    tell_of_model_scales(out, &species->response, si);
    if (species->fit) {
        tell_of_fit(out, species, si);
    }
    if (species->response.drift != 0) {
        tell_of_scale(out, "drift", species->response.drift, si ? " m/s" : "", NULL);
    }
    if (species->response.drift != 0 && sound_speed > 0) {
        tell_of_scale(out, "flow_mach", -species->response.drift / sound_speed, "", NULL);
    }
}

static void tell_of_scales(const summary *out)
{
    const problem_physics *physics = out->physics;
    const problem_scales *scales = &physics->scales;
    bool si = physics->units.si;
    const char *length = si ? " m" : "";
    const char *speed = si ? " m/s" : "";
    const char *no_ions = scales->omega_p == 0 ? "there are no ions" : NULL;
    const char *no_sound =
        no_ions || scales->sound_speed > 0 ? no_ions : "there are no electrons to screen the ions";
    const char *cold = "a species is cold";
    for (size_t i = 0; i < physics->species_count; i++) {
        tell_of_species(out, &physics->species[i], i, si, scales->sound_speed);
    }
    tell(out, "The whole plasma", NULL);
    tell_of_scale(out, "total Debye length", reciprocal(scales->k_debye), length, cold);
    tell_of_scale(out, "electron Debye length", reciprocal(scales->k_electrons), length,
                  "there are no electrons with a temperature");
    tell_of_scale(out, "ion plasma frequency", scales->omega_p, si ? " rad/s" : "", no_ions);
    tell_of_scale(out, "sound speed", scales->sound_speed, speed, no_sound);
    tell(out, "The particle", NULL);
    tell_of_scale(out, "speed", physics->options.speed, speed, NULL);
    if (scales->flow_speed != physics->options.speed) {
        tell_of_scale(out, "speed through the ions", scales->flow_speed, speed, NULL);
    }
    tell_of_scale(out, "sound Mach number", scales->mach, "", no_sound);
    bool cold_ions = isinf(scales->thermal_mach);
    tell_of_scale(out, "thermal Mach number", cold_ions ? 0 : scales->thermal_mach, "",
                  cold_ions ? cold : no_ions);
    tell_of_scale(out, "screening length", scales->screening_length, length, NULL);
    tell_of_scale(out, "expected wavelength", scales->wavelength, length,
                  "the particle is slower than the thermal speed of every species");
}

/* ---- The drag ---- */

/* Those that hold, where the drag is rougher than usual. */
static int drag_digits(const summary *out, int usual)
{
    int digits = findings_drag_digits(out->physics, out->found);
    return digits > 0 ? digits : usual;
}

/* In a unit that fits the whole drag, so that its shares can be compared. */
static short_text format_stopping(const summary *out, double force)
{
    static const struct {
        const char *name;
        double size; /* in MeV/um */
        double least;
    } units[] = {{"MeV/um", 1, 0.01},
                 {"keV/um", 1e-3, 1},
                 {"eV/um", 1e-6, 1},
                 {"keV/m", 1e-9, 1},
                 {"eV/m", 1e-12, 0}};
    double whole = fabs(stopping_power(out->found->drag.x));
    size_t n = 0;
    while (whole > 0 && whole < units[n].least * units[n].size) {
        n++;
    }
    return format_short("%.*g %s", drag_digits(out, 6), stopping_power(force) / units[n].size,
                        units[n].name);
}

static short_text format_cutoff(const problem_physics *physics, size_t index, double k_max)
{
    bool chosen = physics->species[index].k_max == 0;
    double logarithm = coulomb_logarithm(physics, k_max);
    if (isinf(k_max)) {
        return (short_text){"with no cut-off"};
    }
    if (chosen && logarithm < SMALL_LOGARITHM) {
        return (short_text){"largely in close collisions"};
    }
    return format_short("with k_max = %.4g%s%s and Coulomb logarithm %.2f", k_max,
                        physics->units.si ? " 1/m" : "", chosen ? " (chosen by etawake)" : "",
                        logarithm);
}

static bool has_stopping_power(const problem_physics *physics)
{
    return physics->units.si && physics->options.speed > 0 && !physics_is_grain(physics);
}

static void tell_of_share(const summary *out, size_t index)
{
    const problem_physics *physics = out->physics;
    const problem_findings *found = out->found;
    double share = found->shares[index].x;
    short_text size = has_stopping_power(physics)
                          ? format_stopping(out, share)
                          : format_short("F_x = %.*g%s", drag_digits(out, 6), share,
                                         physics->units.si ? " N" : "");
    tell(out, "share",
         format_short("%s from %s, %s", size.text, say_species(physics, index).text,
                      format_cutoff(physics, index, found->k_max[index]).text)
             .text);
}

static void tell_of_power(const summary *out)
{
    const problem_physics *physics = out->physics;
    const problem_findings *found = out->found;
    short_text energy = format_short(" at %.6g eV", particle_energy(physics));
    tell(out, "stopping power",
         format_short("%s%s", format_stopping(out, found->drag.x).text,
                      physics->mass > 0 ? energy.text : "")
             .text);
    if (physics->scales.mass_density > 0) {
        tell(out, "mass stopping power",
             format_short("%.*g MeV cm^2/g, at %.4g g/cm^3", drag_digits(out, 6),
                          mass_stopping_power(&physics->scales, found->drag.x),
                          physics->scales.mass_density / 1000)
                 .text);
    }
}

/* A part far below the error of the whole is only noise. */
static double above_noise(const problem_findings *found, double part)
{
    return fabs(part) < found->drag_error / 10 * vector_length(found->drag) ? 0 : part;
}

static void tell_of_stopping(const summary *out)
{
    const problem_physics *physics = out->physics;
    const problem_findings *found = out->found;
    if (physics->symmetry != ETAWAKE_ABOUT_X) {
        const char *unit = physics->units.si ? " N" : "";
        int digits = drag_digits(out, 7);
        tell(out, "sideways force",
             format_short("F_y = %.*g%s, F_z = %.*g%s", digits, above_noise(found, found->drag.y),
                          unit, digits, above_noise(found, found->drag.z), unit)
                 .text);
    }
    if (found->drag_error > 0) {
        tell(out, "drag's error",
             format_short("about %.1e of the whole force", found->drag_error).text);
    }
    if (has_stopping_power(physics)) {
        tell_of_power(out);
    }
    for (size_t i = 0; physics->has_shares && i < physics->species_count; i++) {
        if (traits_feel_motion(&physics->species[i].traits)) {
            tell_of_share(out, i);
        }
    }
    if (physics_is_bunch(physics)) {
        tell(out, "counted",
             "only the drag from the bunch's wake, and not the close collisions of its particles");
    } else if (physics->units.si) {
        tell(out, "counted", "only free electrons and ions; not bound electrons or neutral gas");
    }
}

/* ---- Symmetry and validity ---- */

static void tell_of_bunch(const summary *out, const key_section *particle)
{
    const bunch_size size = physics_bunch(out->physics);
    const char *unit = out->physics->units.si ? " m" : "";
    bool has_both = section_has(particle, KEY_SIGMA_X) && section_has(particle, KEY_SIGMA_PERP);
    tell(out, "bunch",
         format_short("Gaussian, with sigma_x = %.6g%s and sigma_perp = %.6g%s%s", size.along, unit,
                      size.across, unit, has_both ? "" : " (round, since only one size is given)")
             .text);
    short_text beta = format_short(", at %.2g times the speed of light",
                                   out->physics->options.speed / LIGHT_SPEED);
    tell(
        out, "motion",
        format_short("rigid and not relativistic%s", out->physics->units.si ? beta.text : "").text);
}

static void tell_of_field(const summary *out)
{
    vector3 field = out->physics->plasma->field;
    vector3 trail = out->physics->wake_direction;
    double angle = atan2(vector_length(vector_cross(field, trail)), fabs(vector_dot(field, trail)));
    tell(out, "magnetic field",
         format_short("along (%.6g, %.6g, %.6g), at %.4g degrees to the trailing axis", field.x,
                      field.y, field.z, angle * 180 / M_PI)
             .text);
}

static void tell_of_symmetry(const summary *out)
{
    const problem_physics *physics = out->physics;
    vector3 along = physics->wake_direction;
    if (physics->symmetry != ETAWAKE_ABOUT_X) {
        tell(out, "symmetry",
             physics->symmetry == ETAWAKE_ROTATED ? "about the trailing axis"
             : physics_is_crossed(physics) ? "none, since the flow crosses the magnetic field"
             : physics_is_bunch(physics)
                 ? "none"
                 : "none, so each point needs an integral over two angles, which is slower");
        tell(out, "trailing axis",
             format_short("along (%.6g, %.6g, %.6g)", along.x + 0.0, along.y + 0.0, along.z + 0.0)
                 .text);
    }
    if (physics->symmetry != ETAWAKE_ABOUT_X && plasma_has_field(physics->plasma)) {
        tell_of_field(out);
    }
    if (physics->lacks_wake) {
        tell(out, "wake",
             physics_is_crossed(physics)
                 ? "not solved, since a wake across the magnetic field needs more collisions; the "
                   "drag is not affected"
                 : "not solved, since no method can compute a bunch's wake in this plasma");
    }
}

static short_text format_peak(const problem_physics *physics, const problem_findings *found)
{
    const problem_scales *scales = &physics->scales;
    double peak = found->first_peak;
    if (isnan(peak)) {
        return (short_text){"none found"};
    }
    double ratio = found->doubts[DOUBT_PEAK];
    short_text thermal = format_short(" = %.3g T_e/e", peak / scales->electron_volts);
    short_text flow = format_short(", %.2g of the ions' flow energy", ratio);
    return format_short("%.3g V%s%s%s", peak, scales->electron_volts > 0 ? thermal.text : "",
                        isfinite(ratio) ? flow.text : "",
                        physics->options.polarity_switching ? ", in one half period" : "");
}

/* The search ends at CLOUD_NEAREST and CLOUD_FURTHEST. */
static short_text format_extent(const problem_scales *scales, double extent)
{
    if (isnan(extent)) {
        return (short_text){"an unknown distance"};
    }
    double shown = fmin(fmax(extent, CLOUD_NEAREST * scales->screening_length),
                        CLOUD_FURTHEST * scales->screening_length);
    return format_short("%s%s",
                        shown > extent   ? "at most "
                        : shown < extent ? "over "
                                         : "",
                        format_length(shown, 3).text);
}

static short_text format_cloud(const problem_scales *scales, cloud_extent cloud)
{
    short_text nearest = format_length(CLOUD_NEAREST * scales->screening_length, 3);
    if (cloud.across == 0 && cloud.behind == 0) {
        return format_short("below 1 beyond %s", nearest.text);
    }
    if (isnan(cloud.behind)) {
        return format_short("%s %s across the flow; not found on the trailing axis",
                            cloud.across > 0 ? "above 1 (nonlinear) out to" : "below 1 beyond",
                            cloud.across > 0 ? format_extent(scales, cloud.across).text
                                             : nearest.text);
    }
    return format_short("above 1 (nonlinear) out to %s across the flow and %s behind",
                        format_extent(scales, cloud.across).text,
                        format_extent(scales, cloud.behind).text);
}

static void tell_of_bunch_validity(const summary *out)
{
    const problem_findings *found = out->found;
    tell(out, "delta n/n",
         isnan(found->density_change)
             ? format_short("roughly %.1g at most, as estimated from the bunch's own density",
                            scales_guess_density_change(out->physics))
                   .text
             : format_short("%.2g at most", found->density_change).text);
}

static void tell_of_validity(const summary *out)
{
    const problem_physics *physics = out->physics;
    const problem_findings *found = out->found;
    const problem_scales *scales = &physics->scales;
    bool electrons = scales->k_electrons > 0;
    tell(out, "coupling",
         electrons
             ? format_short("%.3g = |Q|/(4 pi eps0 lambda_De) in units of T_e/e", scales->coupling)
                   .text
             : "none: there are no electrons with a temperature");
    const char *too_dear =
        "not found, since the search would take longer than the rest of the calculation";
    tell(out, "first peak",
         physics->lacks_wake           ? "not searched for, since the wake is not solved"
         : found->too_dear[STAGE_PEAK] ? too_dear
                                       : format_peak(physics, found).text);
    short_text debye =
        format_short(" = %.2g lambda_De", scales->nonlinear_radius * scales->k_electrons);
    tell(out, "nonlinear radius",
         format_short("%.3g m%s", scales->nonlinear_radius, electrons ? debye.text : "").text);
    if (!isnan(found->cloud.across) || !isnan(found->cloud.behind)) {
        tell(out, "delta n/n", format_cloud(scales, found->cloud).text);
    } else if (found->too_dear[STAGE_CLOUD]) {
        tell(out, "delta n/n", too_dear);
    }
}

etawake_code etawake_problem_describe(etawake_problem *problem, int topic, etawake_line_taker *take,
                                      void *context, etawake_error *error)
{
    BEGIN_CALL(problem, error);
    const summary out = {&problem->physics, &problem->found, take, context};
    if (!take || topic < ETAWAKE_TOPIC_SCALES || topic > ETAWAKE_TOPIC_GRAIN) {
        record_error(problem, "bad_call", WHOLE_PROBLEM,
                     "the function is NULL, or there is no topic %d", topic);
    } else if (!require_resolved(problem)) {
        return call_outcome(problem, error);
    } else if (topic == ETAWAKE_TOPIC_SCALES && !out.physics->plasma->opaque) {
        tell_of_scales(&out);
    } else if (topic == ETAWAKE_TOPIC_SYMMETRY) {
        tell_of_symmetry(&out);
    } else if (topic == ETAWAKE_TOPIC_DRAG && out.physics->has_drag &&
               findings_need(problem, STAGE_DRAG)) {
        bool switches = out.physics->options.polarity_switching;
        if (switches || physics_is_grain(out.physics)) {
            tell_of_grain_forces(&out, problem);
        }
        if (!switches) {
            tell_of_stopping(&out);
        }
    } else if (topic == ETAWAKE_TOPIC_GAS) {
        tell_of_gas(&out, problem);
    } else if (topic == ETAWAKE_TOPIC_GRAIN && physics_is_grain(out.physics)) {
        tell_of_grain(&out);
    } else if (topic == ETAWAKE_TOPIC_VALIDITY && out.physics->units.si &&
               findings_judge(problem)) {
        (physics_is_bunch(out.physics) ? tell_of_bunch_validity : tell_of_validity)(&out);
    } else if (topic == ETAWAKE_TOPIC_BUNCH && physics_is_bunch(out.physics)) {
        tell_of_bunch(&out, group_of(problem, GROUP_PARTICLE));
    } else if (topic == ETAWAKE_TOPIC_WINDOW && problem->chooses_window) {
        tell(&out, "chosen window", window_say(problem).text);
    } else if (topic == ETAWAKE_TOPIC_FIT && out.physics->has_table &&
               findings_need(problem, STAGE_FIT)) {
        double effect = out.found->fit_effect;
        tell(&out, "effect of the fit",
             isnan(effect)
                 ? "unknown, since the second fit used to estimate it, to half of the rows, gives "
                   "no wake"
                 : format_short("about %.1e in phi/phi_0, in addition to the tolerance", effect)
                       .text);
    }
    return call_outcome(problem, error);
}
