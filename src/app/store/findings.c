#include "store/findings.h"

#include <math.h>
#include <string.h>

const char *const doubt_names[DOUBTS] = {"first_peak_over_flow_energy",
                                         "density_doubt",
                                         "drag_doubt_screening",
                                         "drag_doubt_orbits",
                                         "drag_doubt_cutoff",
                                         "drag_doubt_static_electrons",
                                         "drag_doubt_waves",
                                         "drag_doubt_recoil"};

/* In place of a species' index. */
static const size_t ROOT = SIZE_MAX;

short_text findings_share_group(size_t species)
{
    return format_short("/drag/%zu", species + 1);
}

static short_text group_of(size_t species)
{
    return species == ROOT ? (short_text){"/"} : findings_share_group(species);
}

static short_text name_in(size_t species, const char *name)
{
    return species == ROOT ? format_short("%s", name)
                           : format_short("species.%zu.%s", species + 1, name);
}

/* The next of the names between blanks, or "". */
static short_text next_name(const char **names)
{
    short_text name = format_short("%.*s", (int)strcspn(*names, " "), *names);
    *names += strlen(name.text) + strspn(*names + strlen(name.text), " ");
    return name;
}

typedef enum number_rule { ALWAYS, IF_KNOWN, IF_FINITE, IF_POSITIVE } number_rule;

static bool put_in(hid_t file, const char *group, const problem *solved, size_t species,
                   number_rule rule, const char *names)
{
    bool written = true;
    for (short_text name; written && *(name = next_name(&names)).text;) {
        double value = problem_number(solved, name_in(species, name.text).text);
        bool kept = rule == ALWAYS || (rule == IF_KNOWN    ? !isnan(value)
                                       : rule == IF_FINITE ? isfinite(value)
                                                           : value > 0);
        written = !kept || hdf_put_number(file, group, name.text, value);
    }
    return written;
}

static bool put(hid_t file, const problem *solved, size_t species, number_rule rule,
                const char *names)
{
    return put_in(file, group_of(species).text, solved, species, rule, names);
}

static bool put_text(hid_t file, const problem *solved, const char *name)
{
    return hdf_put_text(file, "/", name, problem_text(solved, name));
}

static bool put_any_texts(hid_t file, const problem *solved, const char *names)
{
    bool written = true;
    for (short_text name; written && *(name = next_name(&names)).text;) {
        written = !*problem_text(solved, name.text) || put_text(file, solved, name.text);
    }
    return written;
}

bool findings_put_labels(hid_t file, const problem *solved)
{
    return put_any_texts(file, solved, "gas gas_source charge_source drag_source") &&
           put(file, solved, ROOT, IF_POSITIVE, "polarity_switching");
}

static bool put_dust(hid_t file, const problem *solved)
{
    return findings_put_labels(file, solved) &&
           put(file, solved, ROOT, IF_KNOWN,
               "pressure gas_temperature_k electric_field reduced_field gas_drift "
               "gas_collision_rate radius floating_charge surface_potential well_radius "
               "mean_free_path collection_force electric_force half_period_electric_force") &&
           put(file, solved, ROOT, IF_POSITIVE, "plasma_charge_density");
}

static bool has_stopping_power(const problem *solved)
{
    return problem_in_si(solved) && problem_flag(solved, "speed");
}

static bool put_force(hid_t file, const problem *solved, size_t species)
{
    return put(file, solved, species, ALWAYS,
               problem_is_off_axis(solved) ? "drag_force drag_force_y drag_force_z"
                                           : "drag_force") &&
           (!has_stopping_power(solved) || put(file, solved, species, ALWAYS, "stopping_power"));
}

static bool put_share(hid_t file, const problem *solved, size_t species)
{
    short_text group = findings_share_group(species);
    return hdf_add_group(file, group.text) &&
           hdf_put_text(file, group.text, "name", species_text(solved, species, "name")) &&
           (isinf(species_number(solved, species, "k_max")) ||
            put(file, solved, species, ALWAYS, "k_max coulomb_logarithm")) &&
           put_force(file, solved, species);
}

static bool put_drag(hid_t file, const problem *solved)
{
    bool shares = problem_flag(solved, "has_shares");
    bool written = put(file, solved, ROOT, IF_POSITIVE, "k_max") &&
                   (!problem_flag(solved, "particle.mass_amu") ||
                    put(file, solved, ROOT, ALWAYS, "energy_ev")) &&
                   put_force(file, solved, ROOT) && put_text(file, solved, "drag_force_units") &&
                   put(file, solved, ROOT, IF_POSITIVE, "drag_error") &&
                   put(file, solved, ROOT, IF_KNOWN, "half_period_drag_force") &&
                   (!shares || hdf_add_group(file, "drag")) &&
                   (!has_stopping_power(solved) ||
                    (put_text(file, solved, "stopping_power_units") &&
                     put(file, solved, ROOT, IF_FINITE, "mass_stopping_power")));
    for (size_t i = 0; written && shares && i < problem_species(solved); i++) {
        written = !(species_number(solved, i, "has_share") > 0) || put_share(file, solved, i);
    }
    return written;
}

bool findings_put(hid_t file, const problem *solved, bool is_first)
{
    bool written =
        put_text(file, solved, "method") && put_text(file, solved, "grid_kind") &&
        put(file, solved, ROOT, ALWAYS,
            "tolerance speed charge charge_factor k_debye electron_debye_length screening_length "
            "omega_p sound_speed flow_speed mach thermal_mach wavelength") &&
        (!problem_is_off_axis(solved) ||
         (put_text(file, solved, "symmetry") &&
          put(file, solved, ROOT, ALWAYS, "wake_direction_x wake_direction_y wake_direction_z"))) &&
        put(file, solved, ROOT, IF_POSITIVE, "sigma_x sigma_perp") && put_dust(file, solved) &&
        (!problem_flag(solved, "growth_rate") ||
         put(file, solved, ROOT, ALWAYS, "growth_rate growth_wavenumber growth_frequency")) &&
        (problem_flag(solved, "has_extrema") || put(file, solved, ROOT, ALWAYS, "has_extrema")) &&
        (!problem_has_slanted_field(solved) ||
         put(file, solved, ROOT, ALWAYS,
             "field_direction_x field_direction_y field_direction_z")) &&
        (!is_first || !problem_flag(solved, "has_drag") || put_drag(file, solved)) &&
        put(file, solved, ROOT, IF_FINITE, "coupling nonlinear_radius") &&
        (!is_first ||
         (put(file, solved, ROOT, IF_FINITE, "first_peak first_peak_over_te") &&
          put(file, solved, ROOT, IF_KNOWN, "nonlinear_across nonlinear_behind density_change")));
    written = written && (!is_first || solved->table_count == 0 ||
                          put(file, solved, ROOT, IF_KNOWN, "fit_effect"));
    for (int n = 0; is_first && written && n < DOUBTS; n++) {
        written = put(file, solved, ROOT, IF_KNOWN, doubt_names[n]);
    }
    return written;
}

bool findings_put_fit(hid_t file, const char *group, const problem *solved, size_t species)
{
    return hdf_put_text(file, group, "name", species_text(solved, species, "name")) &&
           put_in(file, group, solved, species, ALWAYS,
                  "fit_density fit_drift fit_v_th fit_v_th_perp fit_residual fit_noise fit_missing "
                  "fit_terms") &&
           (!problem_in_si(solved) || put_in(file, group, solved, species, ALWAYS,
                                             "fit_temperature_ev fit_temperature_perp_ev"));
}

static void recall(hid_t file, const problem *solved, size_t species, const char *names,
                   double absent)
{
    for (short_text name; *(name = next_name(&names)).text;) {
        etawake_problem_recall(solved->physics, name_in(species, name.text).text,
                               hdf_number_or(file, group_of(species).text, name.text, absent),
                               NULL);
    }
}

void findings_recall(hid_t file, const problem *solved)
{
    for (int n = 0; n < DOUBTS; n++) {
        recall(file, solved, ROOT, doubt_names[n], NAN);
    }
    recall(file, solved, ROOT,
           "drag_force half_period_drag_force first_peak nonlinear_across nonlinear_behind "
           "density_change",
           NAN);
    recall(file, solved, ROOT, "drag_force_y drag_force_z drag_error", 0);
    recall(file, solved, ROOT, solved->table_count > 0 ? "fit_effect" : "", NAN);
    for (size_t i = 0; hdf_exists(file, "drag") && i < problem_species(solved); i++) {
        if (hdf_exists(file, findings_share_group(i).text)) {
            recall(file, solved, i, "drag_force drag_force_y drag_force_z", 0);
            recall(file, solved, i, "k_max", INFINITY);
        }
    }
}

/* The name of each saved value in turn, or "" past the last. Those of linear response come last,
 * and then the fit's effect. Earlier checkpoints hold these, so a new value may be added only for
 * problems that were not possible before. */
static short_text saved_name(const problem *solved, uint64_t index, bool with_validity)
{
    static const char *const forces[] = {"drag_force", "drag_force_y", "drag_force_z", "k_max"};
    static const char *const validity[] = {"first_peak", "nonlinear_across", "nonlinear_behind",
                                           "density_doubt", "density_change"};
    enum { EACH = 4, OF_ROOT = 3 + DOUBTS - VALIDITY_DOUBTS };
    uint64_t shares = problem_flag(solved, "has_shares") ? EACH * problem_species(solved) : 0;
    if (index < OF_ROOT) {
        return name_in(ROOT, index < 3 ? forces[index] : doubt_names[index - 3 + VALIDITY_DOUBTS]);
    }
    index -= OF_ROOT;
    if (index < shares) {
        return name_in(index / EACH, forces[index % EACH]);
    }
    index -= shares;
    if (problem_flag(solved, "is_crossed") && index-- == 0) {
        return name_in(ROOT, "drag_error");
    }
    if (problem_flag(solved, "polarity_switching") && index-- == 0) {
        return name_in(ROOT, "half_period_drag_force");
    }
    uint64_t measures = problem_in_si(solved) ? EACH + problem_is_bunch(solved) : 0;
    return name_in(ROOT, !with_validity                                 ? ""
                         : index < measures                             ? validity[index]
                         : index == measures && solved->table_count > 0 ? "fit_effect"
                                                                        : "");
}

void findings_save(const problem *solved, bool with_validity, saved_findings *saved)
{
    short_text name;
    for (saved->count = 0; *(name = saved_name(solved, saved->count, with_validity)).text;) {
        saved->values[saved->count++] = problem_number(solved, name.text);
    }
}

void findings_restore(const problem *solved, const saved_findings *saved)
{
    for (uint64_t n = 0; n < saved->count; n++) {
        etawake_problem_recall(solved->physics, saved_name(solved, n, true).text, saved->values[n],
                               NULL);
    }
}
