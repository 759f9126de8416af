#include "deck/unit_names.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/si.h"
#include "common/words.h"

enum { MOST_FACTORS = 3, HIGHEST_POWER = 3 };

/* A dimension is a number in base 32, with a figure for the power of each base unit. */
enum {
    LENGTH = 1,
    TIME = 1 << 5,
    MASS = 1 << 10,
    CHARGE = 1 << 15,
    KELVIN = 1 << 20,
    ANGLE = 1 << 25,
    ENERGY = MASS + 2 * LENGTH - 2 * TIME,
    PRESSURE = ENERGY - 3 * LENGTH,
    FIELD = MASS - CHARGE - TIME,
    ANY_DIMENSION = INT_MAX
};

/* factor 10^decade in SI, or in degrees. */
typedef struct named_unit {
    const char *names;
    bool takes_prefix;
    int dimension;
    int decade;
    double factor;
    double zero;
} named_unit;

static const struct {
    const char *names;
    int decade;
} prefixes[] = {{"", 0},        {"G giga", 9},   {"M mega", 6},   {"k kilo", 3},
                {"d deci", -1}, {"c centi", -2}, {"m milli", -3}, {"u micro", -6},
                {"n nano", -9}, {"p pico", -12}, {"f femto", -15}};

/* The unit at that place in the table, whose names are NULL at its end. */
static named_unit unit_at(size_t index)
{
    const named_unit units[] = {
        {"m metre metres meter meters", true, LENGTH, 0, .factor = 1},
        {"micron microns", false, LENGTH, -6, .factor = 1},
        {"A \u00c5 \u212b angstrom angstroms", false, LENGTH, -10, .factor = 1},
        {"bohr a_B", false, LENGTH, -11, .factor = 5.29177210544},
        {"in inch inches", false, LENGTH, -4, .factor = 254},
        {"cc", false, 3 * LENGTH, -6, .factor = 1},
        {"s sec second seconds", true, TIME, 0, .factor = 1},
        {"h", false, TIME, 2, .factor = 36},
        {"Hz hertz", true, -TIME, 0, .factor = 1},
        {"c", false, LENGTH - TIME, 0, .factor = LIGHT_SPEED},
        {"g gram grams", true, MASS, -3, .factor = 1},
        {"u amu Da dalton", false, MASS, 0, .factor = ATOMIC_MASS},
        {"me m_e", false, MASS, 0, .factor = ELECTRON_MASS},
        {"mp m_p", false, MASS, -27, .factor = 1.67262192595},
        {"eV electronvolt electronvolts", true, ENERGY, 0, .factor = ELEMENTARY_CHARGE},
        {"J joule joules", true, ENERGY, 0, .factor = 1},
        {"erg", false, ENERGY, -7, .factor = 1},
        {"Ry rydberg", false, ENERGY, -18, .factor = 2.179872361103},
        {"Ha hartree", false, ENERGY, -18, .factor = 4.359744722206},
        {"K kelvin kelvins", true, KELVIN, 0, .factor = 1},
        {"C \u00b0C degC celsius", false, KELVIN, 0, .factor = 1, .zero = 273.15},
        {"e", false, CHARGE, 0, .factor = ELEMENTARY_CHARGE},
        {"C coulomb coulombs", true, CHARGE, 0, .factor = 1},
        {"T tesla", true, FIELD, 0, .factor = 1},
        {"G gauss", true, FIELD, -4, .factor = 1},
        {"V volt volts", true, ENERGY - CHARGE, 0, .factor = 1},
        {"Pa pascal pascals", true, PRESSURE, 0, .factor = 1},
        {"bar", true, PRESSURE, 5, .factor = 1},
        {"Torr torr", true, PRESSURE, 0, .factor = 101325.0 / 760},
        {"mmHg", false, PRESSURE, 0, .factor = 133.322387415},
        {"atm", false, PRESSURE, 0, .factor = 101325},
        {"deg degree degrees \u00b0", false, ANGLE, 0, .factor = 1},
        {"rad radian radians", true, ANGLE, 0, .factor = 180 / M_PI},
        {"% percent", false, 0, -2, .factor = 1},
        {.names = NULL}};
    return units[index];
}

/* A name in the typed text, with its power. */
typedef struct unit_factor {
    size_t start;
    size_t length;
    int power;
} unit_factor;

typedef struct unit_search {
    unit_factor factors[MOST_FACTORS];
    int count;
    bool shouted;     /* in capitals alone, so that its case tells nothing */
    int dimension;    /* that is wanted */
    int fewest_slips; /* of letter case, among the readings so far */
    char text[UNIT_LONGEST];
    unit_readings found;
    int found_dimension; /* of the last of those */
} unit_search;

/* Writes powers, products and the micro sign in plain characters. False if the text is too long. */
static bool make_plain(const char *typed, char plain[static UNIT_LONGEST])
{
    static const char *const forms[][2] = {
        {"\u207b", "-"}, {"\u00b9", "1"}, {"\u00b2", "2"}, {"\u00b3", "3"}, {"\u00b5", "u"},
        {"\u03bc", "u"}, {"\u00b7", " "}, {"**", "^"},     {"rad/", "/"},   {"1/", "/"}};
    enum { FORMS = sizeof forms / sizeof *forms };
    size_t length = 0;
    while (*typed && length + 1 < UNIT_LONGEST) {
        size_t form = 0;
        while (form < FORMS && strncmp(typed, forms[form][0], strlen(forms[form][0])) != 0) {
            form++;
        }
        plain[length++] = *(form < FORMS ? forms[form][1] : typed);
        typed += form < FORMS ? strlen(forms[form][0]) : 1;
    }
    plain[length] = '\0';
    return !*typed;
}

static bool is_in_name(char c)
{
    return text_is_letter(c) || text_is_one_of(c, "_%") || (c & 0x80);
}

/* Reads 3, -3, ^-3 or ^{-3}. Without any, the power is 1. */
static long read_power(const char **at)
{
    const char *sign = *at + (**at == '^' ? strspn(*at, "^({") : 0);
    if (!text_is_digit(sign[text_is_one_of(*sign, "+-")])) {
        return 1;
    }
    char *end = NULL;
    long power = strtol(sign, &end, 10);
    *at = end;
    return power;
}

static bool split_factors(unit_search *search)
{
    int sign = 1;
    for (const char *at = search->text; *at;) {
        size_t length = 0;
        while (is_in_name(at[length])) {
            length++;
        }
        if (text_is_one_of(*at, " *[](){}/") || text_is_among(at, length, "per")) {
            sign = *at == '/' || length > 0 ? -1 : sign;
            at += length > 0 ? length : 1;
            continue;
        }
        size_t start = (size_t)(at - search->text);
        at += length;
        long power = read_power(&at);
        if (length == 0 || search->count == MOST_FACTORS || power == 0 || power > HIGHEST_POWER ||
            power < -HIGHEST_POWER) {
            return false;
        }
        search->factors[search->count++] = (unit_factor){start, length, sign * (int)power};
    }
    return search->count > 0;
}

/* The one after this in a list between blanks, or NULL. */
static const char *next_name(const char *names)
{
    const char *blank = strchr(names, ' ');
    return blank ? blank + 1 : NULL;
}

/* Respells `name` as one of `starts` and one of `ends`, if it is that in any letter case. */
static bool respell(char *name, size_t length, const char *starts, const char *ends)
{
    for (const char *start = starts; start; start = next_name(start)) {
        size_t head = strcspn(start, " ");
        bool begins = head < length && strncasecmp(name, start, head) == 0;
        for (const char *end = ends; begins && end; end = next_name(end)) {
            size_t tail = strcspn(end, " ");
            if (head + tail == length && strncasecmp(name + head, end, tail) == 0) {
                memcpy(name, start, head);
                memcpy(name + head, end, tail);
                return true;
            }
        }
    }
    return false;
}

static void keep_reading(unit_search *search, const unit_reading *reading, int dimension, int slips)
{
    unit_readings *found = &search->found;
    if (slips < search->fewest_slips) {
        search->fewest_slips = slips;
        found->count = 0;
    }
    if (slips == search->fewest_slips && found->count++ < UNIT_MOST_READINGS) {
        found->list[found->count - 1] = *reading;
        search->found_dimension = dimension;
    }
}

/* Tries every meaning of the factors from `next` on. */
static void try_meanings(unit_search *search, int next, const unit_reading *before, int dimension,
                         int slips)
{
    if (next == search->count) {
        if (dimension == search->dimension || search->dimension == ANY_DIMENSION) {
            keep_reading(search, before, dimension, slips);
        }
        return;
    }
    unit_factor factor = search->factors[next];
    bool alone = search->count == 1 && factor.power == 1;
    for (size_t index = 0; unit_at(index).names; index++) {
        named_unit unit = unit_at(index);
        size_t tried = unit.takes_prefix ? sizeof prefixes / sizeof *prefixes : 1;
        for (size_t i = 0; i < tried && (unit.zero == 0 || alone); i++) {
            unit_reading reading = *before;
            char *name = reading.spelling + factor.start;
            if (respell(name, factor.length, prefixes[i].names, unit.names)) {
                bool slip = memcmp(name, search->text + factor.start, factor.length) != 0;
                reading.decade += factor.power * (prefixes[i].decade + unit.decade);
                reading.factor *= pow(unit.factor, factor.power);
                reading.zero = unit.zero;
                try_meanings(search, next + 1, &reading, dimension + factor.power * unit.dimension,
                             slips + (slip && !search->shouted));
            }
        }
    }
}

static unit_search find_readings(const char *typed, int dimension)
{
    unit_search search = {.dimension = dimension, .fewest_slips = INT_MAX};
    if (make_plain(typed, search.text) && split_factors(&search)) {
        unit_reading one = {.factor = 1};
        memcpy(one.spelling, search.text, sizeof one.spelling);
        search.shouted = !strpbrk(search.text, "abcdefghijklmnopqrstuvwxyz");
        try_meanings(&search, 0, &one, 0, 0);
    }
    search.found.exact =
        search.found.count == 1 && strcmp(search.found.list[0].spelling, search.text) == 0;
    return search;
}

bool unit_exists(const char *typed)
{
    return find_readings(typed, ANY_DIMENSION).found.count > 0;
}

unit_readings unit_read(const char *typed, const char *wanted, bool temperature)
{
    unit_search target = find_readings(wanted, ANY_DIMENSION);
    int dimension = target.found_dimension;
    double size = *wanted ? target.found.list->factor * pow(10, target.found.list->decade) : 1;
    unit_readings found = find_readings(typed, dimension).found;
    if (found.count == 0 && temperature) {
        found = find_readings(typed, dimension == KELVIN ? ENERGY : KELVIN).found;
        size = dimension == KELVIN ? size * BOLTZMANN : size / BOLTZMANN;
    }
    if (found.count > UNIT_MOST_READINGS || (*wanted && !target.found.exact)) {
        return (unit_readings){0};
    }
    for (int i = 0; i < found.count; i++) {
        found.list[i].factor /= size;
    }
    return found;
}
