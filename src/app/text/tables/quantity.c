#include "text/tables/quantity.h"

#include <string.h>
#include <strings.h>

#include "util/text.h"

/* The names are in lower case, and without blanks and marks. */
static const struct {
    const char *names;
    quantity_role role;
    const char *key;
    const char *per;
} quantities[] = {
    {"v speed", ROLE_FIRST, "v", NULL},
    {"energy e ekin eps epsilon varepsilon ε ϵ", ROLE_FIRST, "energy", NULL},
    {"vx vpar vpara vparallel v∥ v|| velocityx xvelocity parallelvelocity", ROLE_FIRST, "v_x",
     NULL},
    {"vperp vper vperpendicular v⊥ v⟂ perpendicularvelocity", ROLE_ACROSS, "v_perp", NULL},
    {"vy vz", ROLE_SIDE, "", NULL},
    {"eedf iedf edf", ROLE_EITHER, "", NULL},
    {"dn", ROLE_DN, "dn", NULL},
    {"dn/de dnde dn/dε", ROLE_DN, "dn", "energy"},
    {"dn/dv dndv", ROLE_DN, "dn", "v"},
    {"dn/dvx dndvx dn/dvxdvperp", ROLE_DN, "dn", "v_x"},
    {"f f0 fe fi eepf vdf ivdf evdf psd", ROLE_F, "f", NULL},
};

static const char FILLERS[] = "electron ion kinetic";
static const char SCALE_WORDS[] = "au a.u. arb arb. norm normalized normalised";

static short_text squeezed(const char *text, size_t length)
{
    short_text kept = {""};
    for (size_t i = 0, count = 0; i < length && count + 1 < sizeof kept.text; i++) {
        if (!text_is_one_of(text[i], " _.{}$\\")) {
            kept.text[count++] = text[i];
        }
    }
    return kept;
}

static column_quantity quantity_of_stem(const char *text, size_t length)
{
    short_text stem = squeezed(text, length);
    for (size_t i = 0; i < sizeof quantities / sizeof *quantities; i++) {
        if (text_is_among(stem.text, strlen(stem.text), quantities[i].names)) {
            return (column_quantity){quantities[i].role, quantities[i].key, quantities[i].per,
                                     .rank = NAME_PLAIN};
        }
    }
    return (column_quantity){.role = ROLE_NONE};
}

static bool is_filler(const char *cell)
{
    return text_is_among(cell, strlen(cell), FILLERS);
}

/* A single letter is more likely a column of its own. */
static bool is_unit(const char *text)
{
    column_unit unit = unit_of_motion(text);
    return (unit_is_known(&unit) && strlen(text) > 1) ||
           (!strpbrk(text, "([") && quantity_of_stem(text, strcspn(text, "_/")).role == ROLE_NONE &&
            unit_energy_power(text) < 0) ||
           text_is_among(text, strlen(text), SCALE_WORDS);
}

/* Past the "(v)" of f(v), or the "(v_x, v_perp)". */
static const char *skip_argument(const char *rest)
{
    const char *close = *rest == '(' ? strchr(rest, ')') : NULL;
    return close && quantity_of_stem(rest + 1, strcspn(rest + 1, ",;)")).role == ROLE_FIRST
               ? close + 1
               : rest;
}

void quantity_set_unit(column_quantity *quantity, const char *unit)
{
    double power = quantity->role >= ROLE_EITHER ? unit_energy_power(unit) : 0;
    quantity->unit = format_short("%s", unit);
    if (power < 0) {
        bool is_dn = power == -1;
        quantity->role = is_dn ? ROLE_DN : ROLE_F;
        quantity->key = is_dn ? "dn" : "f";
        quantity->per = is_dn ? "energy" : NULL;
    }
}

/* The longest start that is a name wins, if the rest can be its unit. So v_x is not v, and f_err is
 * nothing. */
column_quantity quantity_named(const char *name)
{
    enum { LONGEST_STEM = 32 };
    for (size_t word; name[word = strcspn(name, " _")] && text_is_among(name, word, FILLERS);) {
        name += word + 1;
    }
    for (size_t cut = strnlen(name, LONGEST_STEM); cut > 0; cut--) {
        if ((name[cut] && !text_is_one_of(name[cut], " _([{/")) ||
            text_is_one_of(name[cut - 1], " _")) {
            continue;
        }
        column_quantity found = quantity_of_stem(name, cut);
        if (found.role == ROLE_NONE) {
            continue;
        }
        const char *rest = found.role >= ROLE_EITHER ? skip_argument(name + cut) : name + cut;
        rest += strspn(rest, " _");
        column_unit unit = unit_of_motion(rest);
        bool in_words = strncasecmp(rest, "in ", strlen("in ")) == 0;
        if (!*rest || text_is_one_of(*rest, "([/") || in_words || unit_is_known(&unit) ||
            is_unit(rest)) {
            bool doubtful = in_words || (found.role < ROLE_EITHER && unit.kind == UNIT_UNKNOWN);
            found.rank = doubtful ? NAME_DESCRIBED : NAME_PLAIN;
            quantity_set_unit(&found, rest);
            return found;
        }
    }
    return (column_quantity){.role = ROLE_NONE};
}

/* A second column that is as sure as the one taken, and means something else, is the stray. */
static void take_column(table_header *header, header_column *taken, const header_column *column)
{
    if (column->rank > taken->rank) {
        *taken = *column;
    } else if (column->rank == taken->rank && strcmp(column->key, taken->key) == 0) {
        taken->mentions++;
    } else if (column->rank == taken->rank && header->stray.mentions == 0) {
        header->stray = *column;
    }
}

table_header quantity_read_header(const table_row *row)
{
    static const name_rules rules = {is_unit, true, is_filler};
    table_header header = {.separator = row->separator};
    quantity_role best = ROLE_EITHER;
    short_text name;
    for (size_t cell = 0; header_next_name(row, &rules, &cell, &name);) {
        column_quantity found = quantity_named(name.text);
        const header_column column = {header.width++, found.rank, 1, .name = name,
                                      .key = found.key};
        if (found.role == ROLE_SIDE) {
            header.stray = column;
        } else if (found.role == ROLE_FIRST || found.role == ROLE_ACROSS) {
            take_column(&header, found.role == ROLE_FIRST ? &header.pair[0] : &header.z, &column);
        } else if (found.role == best) {
            take_column(&header, &header.pair[1], &column);
        } else if (found.role > best) {
            best = found.role;
            header.pair[1] = column;
        }
    }
    const header_column *pair = header.pair;
    header.rank = pair[0].rank < pair[1].rank ? pair[0].rank : pair[1].rank;
    return header.rank > NAME_NONE && header_is_sentence(row) ? (table_header){0} : header;
}
