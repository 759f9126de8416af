#include "store/dusty_units.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/si.h"
#include "util/log.h"
#include "util/text.h"

/* With C = |Q| / 4 pi epsilon_0, a unit is C^charge lambda_De^length, times 4 pi epsilon_0 if it
 * holds a bare Q. */
typedef struct dusty_unit {
    const char *datasets;
    const char *name;
    int charge;
    int length;
    bool bare;
} dusty_unit;

static const dusty_unit dusty_units[] = {
    {"x y z r first_minimum_x first_maximum_x searched_to searched_distance "
     "first_minimum_distance first_maximum_distance measured_wavelength scales/nonlinear_radius",
     "lambda_De", 0, 1, false},
    {"phi phi_induced first_minimum_phi first_maximum_phi", "|Q|/4pi_eps0_lambda_De", 1, -1, false},
    {"e_x e_y e_z", "|Q|/4pi_eps0_lambda_De^2", 1, -2, false},
    {"charge_density", "|Q|/lambda_De^3", 1, -3, true},
    {"drag_force drag_force_y drag_force_z", "Q^2/4pi_eps0_lambda_De^2", 2, -2, true},
};

static const dusty_unit *unit_of(const reader *in, const char *name)
{
    for (size_t i = 0; in->dusty && i < sizeof dusty_units / sizeof *dusty_units; i++) {
        if (text_is_among(name, strlen(name), dusty_units[i].datasets)) {
            return &dusty_units[i];
        }
    }
    return NULL;
}

bool dusty_units_asked(const char *command, const char *units, bool *dusty)
{
    *dusty = units && strcmp(units, "dusty") == 0;
    if (units && !*dusty && strcmp(units, "deck") != 0) {
        report_usage(command, "--units takes deck or dusty, not '%s'", excerpt(units).text);
        return false;
    }
    return true;
}

double stored_electron_debye_length(hid_t file)
{
    double omega_p = hdf_number_or(file, "/", "omega_p", 0);
    double k_debye = hdf_number_or(file, "/", "k_debye", 0);
    double derived = omega_p > 0   ? hdf_number_or(file, "/", "sound_speed", 0) / omega_p
                     : k_debye > 0 ? 1 / k_debye
                                   : 0;
    return hdf_number_or(file, "/", "electron_debye_length", derived);
}

static bool read_cases(const reader *in, const char *dataset, uint64_t first, size_t count,
                       double *values)
{
    return reader_read_as(in, dataset, H5T_NATIVE_DOUBLE, 0, 1, first, count, values);
}

/* A case without a result has NaN, like the rest of its row. */
static bool table_has_electrons(const reader *in, bool *has)
{
    double *lengths = calloc(in->columns, sizeof *lengths);
    bool read = lengths ? read_cases(in, "scales/electron_debye_length", 0, in->columns, lengths)
                        : REPORT(false, "out of memory");
    *has = true;
    for (size_t i = 0; read && i < in->columns; i++) {
        *has &= lengths[i] != 0;
    }
    free(lengths);
    return read;
}

bool dusty_units_use(reader *in)
{
    bool table = reader_holds(in, "sweep");
    if (table && !hdf_exists(in->file, "scales")) {
        return REPORT(false,
                      "%s lacks the electron Debye length of each case, which --units dusty needs; "
                      "to make the table again with them, run%s",
                      in->path, advice_for_stored_deck("table", in->path, " --force").text);
    }
    in->dusty = !table && stored_electron_debye_length(in->file) > 0;
    if (table && !table_has_electrons(in, &in->dusty)) {
        return false;
    }
    return in->dusty || REPORT(false,
                               "--units dusty needs an electron Debye length, but %s has %sno "
                               "electrons with a temperature",
                               in->path, table ? "a case with " : "");
}

static double unit_size(const dusty_unit *unit, bool si, double charge_factor, double length)
{
    return pow(fabs(charge_factor), unit->charge) * pow(length, unit->length) *
           (si && unit->bare ? 4 * M_PI * EPSILON_0 : 1);
}

bool dusty_units_convert(const reader *in, const char *name, uint64_t first_case, size_t count,
                         double *values)
{
    const dusty_unit *unit = unit_of(in, name);
    if (!unit) {
        return true;
    }
    bool si = hdf_text_is(in->file, "/", "units", "si");
    if (!reader_holds(in, "sweep")) {
        double charge_factor = hdf_number_or(in->file, "/", "charge_factor", NAN);
        double size = unit_size(unit, si, charge_factor, stored_electron_debye_length(in->file));
        for (size_t i = 0; i < count; i++) {
            values[i] /= size;
        }
        return true;
    }
    double *scales = calloc(2 * count, sizeof *scales);
    bool read = scales ? read_cases(in, "scales/charge_factor", first_case, count, scales) &&
                             read_cases(in, "scales/electron_debye_length", first_case, count,
                                        scales + count)
                       : REPORT(false, "out of memory");
    for (size_t i = 0; read && i < count; i++) {
        values[i] /= unit_size(unit, si, scales[i], scales[count + i]);
    }
    free(scales);
    return read;
}

bool reader_read(const reader *in, const char *dataset, uint64_t row, uint64_t rows,
                 uint64_t column, uint64_t columns, double *values)
{
    return reader_read_as(in, dataset, H5T_NATIVE_DOUBLE, row, rows, column, columns, values) &&
           dusty_units_convert(in, dataset, column, rows * columns, values);
}

short_text reader_units(const reader *in, const char *dataset)
{
    const dusty_unit *unit = unit_of(in, dataset);
    return unit ? format_short("%s", unit->name) : hdf_short_text(in->file, dataset, "units");
}
