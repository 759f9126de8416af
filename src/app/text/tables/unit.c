#include "text/tables/unit.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "common/si.h"
#include "text/number.h"
#include "util/text.h"

static const char METRE_NAMES[] = "metre metres meter meters";

static const struct {
    const char *names;
    const char *prefix; /* of the metre, written out */
    unit_kind kind;
    int decade;
    double factor;
} units[] = {
    {"m", "", UNIT_LENGTH, 0, 1},
    {"km", "kilo", UNIT_LENGTH, 3, 1},
    {"dm", "deci", UNIT_LENGTH, -1, 1},
    {"cm", "centi", UNIT_LENGTH, -2, 1},
    {"mm", "milli", UNIT_LENGTH, -3, 1},
    {"um \u00b5m \u03bcm mum micron microns", "micro", UNIT_LENGTH, -6, 1},
    {"nm", "nano", UNIT_LENGTH, -9, 1},
    {"\u00c5 \u212b angstrom angstroms \u00c5ngstr\u00f6m \u00e5ngstr\u00f6m", NULL, UNIT_LENGTH,
     -10, 1},
    {"pm", "pico", UNIT_LENGTH, -12, 1},
    {"fm", "femto", UNIT_LENGTH, -15, 1},
    {"inch inches", NULL, UNIT_LENGTH, -4, 254},
    {"deg degree degrees \u00b0", NULL, UNIT_ANGLE, 0, 1},
    {"rad radian radians", NULL, UNIT_ANGLE, 0, 180 / M_PI},
};

static bool is_prefixed_metre(const char *text, size_t length, const char *prefix)
{
    size_t own = prefix ? strlen(prefix) : length;
    return own < length && strncasecmp(text, prefix, own) == 0 &&
           text_is_among(text + own, length - own, METRE_NAMES);
}

static column_unit with_name(column_unit unit, const char *text, size_t length)
{
    size_t kept = length < sizeof unit.name ? length : sizeof unit.name - 1;
    while (kept > 0 && text_is_continuation(text[kept])) {
        kept--;
    }
    memcpy(unit.name, text, kept);
    unit.name[kept] = '\0';
    return unit;
}

column_unit unit_named(const char *text, size_t length)
{
    if (length == strlen("Mm") && strncmp(text, "Mm", length) == 0) { /* a megametre, or a slip */
        return with_name((column_unit){.kind = UNIT_UNKNOWN}, text, length);
    }
    for (size_t i = 0; i < sizeof units / sizeof *units; i++) {
        if (text_is_among(text, length, units[i].names) ||
            is_prefixed_metre(text, length, units[i].prefix)) {
            column_unit unit = {units[i].kind, units[i].decade, units[i].factor, ""};
            return with_name(unit, text, length);
        }
    }
    return (column_unit){.kind = UNIT_NONE};
}

column_unit unit_declared(const char *text)
{
    text += strspn(text, "([{/ ");
    text += strncasecmp(text, "in ", strlen("in ")) == 0 ? strlen("in ") : 0;
    size_t length = strcspn(text, ")]}");
    while (length > 0 && text[length - 1] == ' ') {
        length--;
    }
    if (text_is_among(text, length, "in")) {
        return unit_named("inch", strlen("inch"));
    }
    /* A remark may follow the metre, as in "m from the grain", but a factor may not. */
    column_unit first = unit_named(text, strcspn(text, " )]}"));
    if (first.kind == UNIT_LENGTH && !unit_scales(&first) &&
        strcspn(text, "0123456789") >= length) {
        return first;
    }
    column_unit unit = unit_named(text, length);
    return unit.kind != UNIT_NONE || length == 0
               ? unit
               : with_name((column_unit){.kind = UNIT_UNKNOWN}, text, length);
}

column_unit unit_mentioned(const char *line)
{
    static const char gaps[] = " \t,;:=_/()[]{}\"'#!%.";
    bool after_number = false;
    for (line += strspn(line, gaps); *line; line += strspn(line, gaps)) {
        size_t length = strcspn(line, gaps);
        column_unit unit = unit_named(line, length);
        if (unit.kind == UNIT_LENGTH && unit_scales(&unit) && !after_number) {
            return unit;
        }
        after_number = text_is_digit(line[text_is_one_of(*line, "+-")]);
        line += length;
    }
    return (column_unit){.kind = UNIT_NONE};
}

column_unit unit_after_number(const char *line)
{
    static const char gaps[] = " \t,;\"'";
    for (line += strspn(line, gaps); *line; line += strspn(line, gaps)) {
        size_t number = number_length(line, '.');
        const char *word = line + number + strspn(line + number, " ");
        column_unit unit = unit_named(word, strcspn(word, gaps));
        if (number > 0 && unit_is_known(&unit)) {
            return unit;
        }
        line += strcspn(line, gaps);
    }
    return (column_unit){.kind = UNIT_NONE};
}

/* ---- Speeds and energies ---- */

/* Without brackets and marks of powers, and with one blank for whatever parts two factors. */
static short_text plain_unit(const char *text)
{
    static const char *const spellings[][2] = {
        {"⁻", "-"},     {"−", "-"},     {"–", "-"},       {"¹", "1"},   {"²", "2"},
        {"³", "3"},     {"ᐟ", "/"},     {"⁄", "/"},       {"·", " "},   {"⋅", " "},
        {"_per_", "/"}, {" per ", "/"}, {" / ", "/"},     {"**", ""},   {"*", " "},
        {"_", " "},     {"\\,", " "},   {"\\mathrm", ""}, {"\\mu", "u"}};
    short_text plain = {""};
    size_t length = 0;
    text += strspn(text, "([{/_ ");
    text += strncasecmp(text, "in ", strlen("in ")) == 0 ? strlen("in ") : 0;
    for (size_t step = 1; *text && length + 1 < sizeof plain.text; text += step) {
        char next = (char)(text_is_one_of(*text, "()[]{}^$") ? '\0' : *text);
        step = 1;
        for (size_t i = 0; step == 1 && i < sizeof spellings / sizeof *spellings; i++) {
            if (strncmp(text, spellings[i][0], strlen(spellings[i][0])) == 0) {
                next = *spellings[i][1];
                step = strlen(spellings[i][0]);
            }
        }
        if (next && (next != ' ' || (length > 0 && plain.text[length - 1] != ' '))) {
            plain.text[length++] = next;
        }
    }
    plain.text[length > 0 && plain.text[length - 1] == ' ' ? length - 1 : length] = '\0';
    return plain;
}

/* A length and a time, as in km/s, km s-1 and kms-1. */
static column_unit speed_named(const char *text, size_t length)
{
    static const char *const times[] = {"s sec", "ms", "us µs μs", "ns", "ps", "fs"};
    bool inverse = length > 2 && strcmp(text + length - 2, "-1") == 0;
    length -= inverse ? 2 : 0;
    for (size_t cut = length; cut-- > 1;) {
        column_unit unit = unit_named(text, cut);
        size_t time = cut + text_is_one_of(text[cut], inverse ? ". " : "/ ");
        for (int n = 0; n < (int)(sizeof times / sizeof *times); n++) {
            if (unit.kind == UNIT_LENGTH && (time > cut || inverse) &&
                text_is_among(text + time, length - time, times[n])) {
                return (column_unit){UNIT_SPEED, unit.decade + 3 * n, unit.factor, ""};
            }
        }
    }
    return (column_unit){.kind = UNIT_UNKNOWN};
}

column_unit unit_of_motion(const char *text)
{
    const struct {
        const char *name;
        column_unit unit;
    } others[] = {{"eV", {UNIT_ENERGY, 0, 1, ""}},
                  {"keV", {UNIT_ENERGY, 3, 1, ""}},
                  {"meV", {UNIT_ENERGY, -3, 1, ""}},
                  {"MeV", {UNIT_ENERGY, 6, 1, ""}},
                  {"J", {UNIT_ENERGY, 0, 1 / ELEMENTARY_CHARGE, ""}},
                  {"erg", {UNIT_ENERGY, -7, 1 / ELEMENTARY_CHARGE, ""}},
                  {"c", {UNIT_SPEED, 0, LIGHT_SPEED, ""}}};
    short_text plain = plain_unit(text);
    size_t length = strlen(plain.text);
    column_unit unit = speed_named(plain.text, length);
    bool case_decides = strcasecmp(plain.text, "mev") == 0;
    for (size_t i = 0; i < sizeof others / sizeof *others; i++) {
        if ((case_decides ? strcmp : strcasecmp)(plain.text, others[i].name) == 0) {
            unit = others[i].unit;
        }
    }
    return length == 0 || strcmp(plain.text, "-") == 0 ? (column_unit){.kind = UNIT_NONE}
                                                       : with_name(unit, plain.text, length);
}

/* Whether `text` begins with that number, and not with a longer one. */
static bool starts_with_power(const char *text, const char *power)
{
    const char *rest = text + strlen(power);
    return strncmp(text, power, strlen(power)) == 0 &&
           !text_is_digit(rest[text_is_one_of(*rest, "./,")]);
}

double unit_energy_power(const char *text)
{
    short_text plain = plain_unit(text);
    const char *at = plain.text;
    while (*at && *at != 'J' && strncasecmp(at, "eV", strlen("eV")) != 0) {
        at++;
    }
    if (!*at) {
        return 0;
    }
    bool divides =
        memchr(plain.text, '/', (size_t)(at - plain.text)) || text[strspn(text, "([{ ")] == '/';
    at += *at == 'J' ? 1 : strlen("eV");
    at += *at == ' ' && text_is_one_of(at[1], "-3");
    bool negative = *at == '-';
    at += negative;
    if (starts_with_power(at, "3/2") || starts_with_power(at, "1.5") ||
        starts_with_power(at, "1,5")) {
        return negative || divides ? -1.5 : 0;
    }
    return (negative ? starts_with_power(at, "1") : divides && !text_is_digit(*at)) ? -1 : 0;
}

short_text unit_after_name(const char *name, const column_unit *unit)
{
    return unit->kind == UNIT_NONE ? format_short("%s", name)
                                   : format_short("%s [%s]", name, unit->name);
}
