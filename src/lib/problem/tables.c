/* From the columns of a species to its fit, and the warnings that the table deserves. */
#include "common/si.h"
#include "problem/steps.h"

static const key_id COLUMN_KEYS[] = {KEY_V, KEY_ENERGY, KEY_V_X, KEY_V_PERP, KEY_F, KEY_DN};
enum { COLUMN_KEY_COUNT = sizeof COLUMN_KEYS / sizeof *COLUMN_KEYS };

static const double MOST_PERCENT = 99; /* that two figures can show */

static key_id key_of_column(const table_columns *columns, column_place place)
{
    return key_find(GROUP_SPECIES, column_name(columns, place));
}

static bool has_column(const key_section *section, key_id key)
{
    return setting_length(&section->settings[key]) > 0;
}

table_columns tables_columns(const key_section *section)
{
    table_columns columns = {.layout = !has_column(section, KEY_V_X)     ? LAYOUT_ISOTROPIC
                                       : has_column(section, KEY_V_PERP) ? LAYOUT_TWO_AXES
                                                                         : LAYOUT_ALONG,
                             .by_energy = has_column(section, KEY_ENERGY),
                             .counted = has_column(section, KEY_DN)};
    const key_setting *values = &section->settings[key_of_column(&columns, COLUMN_VALUES)];
    columns.rows = values->count;
    columns.values = setting_as_axis(values).values;
    columns.first =
        setting_as_axis(&section->settings[key_of_column(&columns, COLUMN_FIRST)]).values;
    if (columns.layout == LAYOUT_TWO_AXES) {
        columns.second = setting_as_axis(&section->settings[KEY_V_PERP]).values;
    }
    return columns;
}

/* The file, if the columns came from one. */
static key_address table_address(const key_section *section)
{
    return address_of(section, section_has(section, KEY_TABLE_FILE) ? KEY_TABLE_FILE : KEY_MODEL);
}

static bool has_layout(etawake_problem *problem, const key_section *section)
{
    const table_columns columns = tables_columns(section);
    short_text given = {""};
    int count = 0;
    for (int n = 0; n < COLUMN_KEY_COUNT; n++) {
        if (has_column(section, COLUMN_KEYS[n])) {
            given =
                format_short("%s%s%s", given.text, count++ ? ", " : "", key_name(COLUMN_KEYS[n]));
        }
    }
    const char *layouts = "v and f, energy and f, v_x and f, or v_x, v_perp and f";
    if (count == 0) {
        return record_error(problem, "missing", table_address(section), "%s; give %sthe lists %s",
                            section_has(section, KEY_TABLE_FILE) ? "the library reads no files"
                                                                 : "this species has no table",
                            problem_is_deck(problem) ? "file = '...', or " : "", layouts);
    }
    if (count != 2 + (columns.layout == LAYOUT_TWO_AXES) ||
        !has_column(section, key_of_column(&columns, COLUMN_FIRST)) ||
        !has_column(section, key_of_column(&columns, COLUMN_VALUES))) {
        return record_error(problem, "bad_table", table_address(section),
                            "the table has %s; give %s, where dn may stand for f", given.text,
                            layouts);
    }
    return true;
}

static bool has_equal_columns(etawake_problem *problem, const key_section *section)
{
    const table_columns columns = tables_columns(section);
    for (int n = 0; n < COLUMN_KEY_COUNT; n++) {
        const key_setting *column = &section->settings[COLUMN_KEYS[n]];
        if (column->unstored > 0) {
            return record_error(problem, "bad_table", address_of(section, COLUMN_KEYS[n]),
                                "%s has %zu values, and the limit is %d; use wider steps",
                                key_name(COLUMN_KEYS[n]), column->unstored, MOST_PLANE_ROWS);
        }
        if (column->count > 0 && columns.rows > 0 && column->count != columns.rows) {
            return record_error(
                problem, "bad_table", address_of(section, COLUMN_KEYS[n]),
                "%s has %zu value%s and %s has %zu; give each a value for every row",
                key_name(COLUMN_KEYS[n]), column->count, plural(column->count),
                column_name(&columns, COLUMN_VALUES), columns.rows);
        }
    }
    return true;
}

/* A table of v_x alone needs one of these, and the others have no use for them. */
static bool has_right_temperature(etawake_problem *problem, const key_section *section)
{
    const key_id across = section_stand_in(section, KEY_V_TH_PERP);
    const key_id plain = section_stand_in(section, KEY_TEMPERATURE_EV);
    const key_id given = section_has(section, across) ? across : plain;
    if (tables_columns(section).layout != LAYOUT_ALONG) {
        return !section_has(section, given) ||
               record_error(problem, "conflict", address_of(section, given),
                            "%s is not used with this table, which gives the temperatures in every "
                            "direction; remove it",
                            key_name(given));
    }
    if (section_has(section, across) && section_has(section, plain)) {
        return record_error(problem, "conflict", address_of(section, plain),
                            "%s and %s both give the temperature across x, since the table gives "
                            "the one along x; keep only one of them",
                            key_name(across), key_name(plain));
    }
    return section_number(section, given) > 0 ||
           record_error(problem, "missing", address_of(section, given),
                        "a table of v_x alone does not say how warm the species is across x; give "
                        "%s above 0",
                        problem_is_si(problem) ? "a temperature_perp_ev or temperature_perp_k"
                                               : "a v_th_perp");
}

/* A row is named by its place in a file, or else by its number. */
static bool refuse_table(etawake_problem *problem, const key_section *section,
                         const table_columns *columns, const table_fault *fault)
{
    key_address at = fault->row == NO_ROW
                         ? table_address(section)
                         : address_of(section, key_of_column(columns, fault->column));
    const etawake_word *const *words =
        fault->row != NO_ROW ? section->settings[at.key].words : NULL;
    for (int n = 0; n < COLUMN_KEY_COUNT && !words && fault->row != NO_ROW; n++) {
        words = section->settings[COLUMN_KEYS[n]].words;
    }
    at.place = words ? words[fault->row]->place : at.place;
    return record_error(
        problem, "bad_table", at, "%s%s",
        words || fault->row == NO_ROW ? "" : format_short("row %zu: ", fault->row + 1).text,
        fault->error.message);
}

/* The fit is kept with the keys as they were given, which outlast this resolving. */
static bool make_fit(etawake_problem *problem, key_section *section)
{
    const table_columns columns = tables_columns(section);
    model_state *state = state_new(sizeof(table_fit));
    table_fault fault;
    etawake_code code =
        state ? fit_make(&columns, state_contents(state), &fault) : ETAWAKE_NO_MEMORY;
    if (code != ETAWAKE_OK) {
        state_release(state);
        return code == ETAWAKE_NO_MEMORY ? require_memory(problem, NULL)
                                         : refuse_table(problem, section, &columns, &fault);
    }
    section->table = problem->given[section - problem->sections].table = state;
    return true;
}

static void warn_of_ends(etawake_problem *problem, const key_section *section,
                         const table_columns *columns, const fit_quality *quality)
{
    double speed = quality->cut_speed;
    record_warning(
        problem, "cut_table", table_address(section),
        "the table is cut off too soon, at %s = %.4g: about %.2g%% of the particles lie "
        "beyond it, and the fit can only guess at them; extend it until %s is below 1e-4 "
        "of its peak",
        column_name(columns, quality->cut_column), columns->by_energy ? speed * speed / 2 : speed,
        fmin(100 * quality->missing / (1 + quality->missing), MOST_PERCENT),
        column_name(columns, COLUMN_VALUES));
}

static void warn_of_table(etawake_problem *problem, const key_section *section)
{
    const table_columns columns = tables_columns(section);
    const fit_quality *quality = &section_fit(section)->quality;
    const key_address at = table_address(section);
    double percent = fmin(100 * quality->doubt, MOST_PERCENT);
    if (quality->is_cut) {
        warn_of_ends(problem, section, &columns, quality);
    }
    if (quality->is_coarse) {
        record_warning(problem, "coarse_table", at,
                       "the table is too coarse for its sharpest feature, which leaves the speeds "
                       "of %.2g%% of the particles in doubt; use finer steps (the bulk of the "
                       "distribution covers %d rows)",
                       percent, quality->bulk_rows);
    }
    if (quality->is_noisy) {
        record_warning(problem, "noisy_table", at,
                       "the table is too noisy, which leaves the speeds of %.2g%% of the particles "
                       "in doubt, and could hide a bump; use more particles, or a longer average",
                       percent);
    }
    if (quality->looks_weighted) {
        record_warning(problem, "weighted_table", at,
                       "f rises from 0 as %s, as if it counted particles per unit of %s; if it "
                       "does, name it dn, since f is the density in phase space",
                       columns.second      ? "v_perp"
                       : columns.by_energy ? "the square root of the energy"
                                           : "v^2",
                       columns.second ? "v_perp" : column_name(&columns, COLUMN_FIRST));
    }
}

bool tables_fit(etawake_problem *problem, key_section *section)
{
    if (!has_layout(problem, section) || !has_equal_columns(problem, section)) {
        return false;
    }
    bool warm = has_right_temperature(problem, section);
    if (!section->table && !make_fit(problem, section)) {
        return false;
    }
    warn_of_table(problem, section);
    return warm;
}
