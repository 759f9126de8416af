/* Commas and blanks that make several values of what was meant as one, or the reverse. */
#include <math.h>
#include <string.h>

#include "deck/advice.h"
#include "text/number.h"
#include "util/text.h"

static const char DIGITS[] = "0123456789";

short_text format_assignment(const namelist_item *item, int key)
{
    const namelist_subscript *range = &item->subscript;
    short_text subscript = {""};
    if (range->rank > 0) {
        subscript = format_short(
            "(%lld%s%s)", (long long)range->start,
            range->has_end ? format_short(":%lld", (long long)range->end).text : "",
            range->stride != 1 ? format_short(":%lld", (long long)range->stride).text : "");
    }
    return format_short("%s%s%s%s", item->owner ? item->owner : "", deck_keys[key].name,
                        subscript.text, item->owner ? "=" : " = ");
}

/* The text as one number, if its first comma is a decimal mark: 1,5 or 1,5e-3 keV. Otherwise "". */
static short_text without_decimal_comma(const quantity_list *values)
{
    const char *digits = values->text + text_is_one_of(*values->text, "+-");
    const char *comma = digits + strspn(digits, DIGITS);
    if (values->count != 2 || comma == digits || *comma != ',' || !text_is_digit(comma[1]) ||
        strchr(comma, '.') || strlen(values->text) >= sizeof(short_text)) {
        return (short_text){""};
    }
    return format_short("%.*s.%s", (int)(comma - values->text), values->text, comma + 1);
}

/* The same if its commas or blanks group thousands: 1,000,000 or 12 500.5. */
static short_text without_grouping(const quantity_list *values)
{
    enum { GROUP = 3 };
    const char *digits = values->text + text_is_one_of(*values->text, "+-");
    const char *at = digits + strspn(digits, DIGITS);
    if (at == digits || at - digits > GROUP || *digits == '0' ||
        strlen(values->text) >= sizeof(short_text)) {
        return (short_text){""};
    }
    short_text number = format_short("%.*s", (int)(at - values->text), values->text);
    size_t groups = 1;
    for (; text_is_one_of(*at, ", ") && strspn(at + 1, DIGITS) == GROUP; at += 1 + GROUP) {
        number = format_short("%s%.*s", number.text, GROUP, at + 1);
        groups++;
    }
    return groups == values->count ? format_short("%s%s", number.text, at) : (short_text){""};
}

/* The keys that say what a magnetic field's three components do; "" unless they are plain numbers.
 */
static short_text split_field(const quantity_list *values)
{
    const char *at = values->text;
    double strength = 0;
    for (typed_quantity own; quantity_next(&at, &own);) {
        double part = NAN;
        number_parse(format_short("%.*s", (int)own.number_length, own.number).text, '.', &part);
        strength = hypot(strength, part * sqrt((double)own.repeat));
    }
    return values->count == 3 && values->units == 0 && strength > 0 && isfinite(strength)
               ? format_short("magnetic_field = %.10g, direction = %s", strength, values->text)
               : (short_text){""};
}

/* What somebody who gives this key several numbers is likely to want. */
static short_text advise_for_several(int key, const quantity_list *values)
{
    const etawake_key *own = &deck_keys[key];
    size_t count = values->count;
    if (key_is_among(key, "magnetic_field") && count <= 3) {
        short_text line = split_field(values);
        return format_short("give its strength, and its three components as direction%s%s",
                            *line.text ? ": " : "", line.text);
    }
    if (key_is_among(key, "sigma_perp") && count == 2) {
        return (short_text){
            "give one size, which applies along both y and z, or use &sweep to try several"};
    }
    if (key_is_among(key, "speed") && count <= 3) {
        return (short_text){"the particle moves along x, so give the size of its velocity, or use "
                            "&sweep to try several"};
    }
    if (key_is_among(key, "drift") && count <= 3) {
        return (short_text){"give a velocity's components as drift, drift_y and drift_z"};
    }
    if (key_is_in(key, "species")) {
        return (short_text){
            "give each species its own &species group, or use &sweep to try several"};
    }
    if (key_is_in(key, "grid") || key_is_in(key, "sweep")) {
        return format_short("give one, or list every value in %s", deck_keys[own->replaces].name);
    }
    return (short_text){"give one, or use &sweep to try several"};
}

static void refuse_numbers(deck_reader *deck, int key, const namelist_item *item,
                           const quantity_list *values)
{
    short_text assignment = format_assignment(item, key);
    short_text fraction = without_decimal_comma(values);
    short_text whole = without_grouping(values);
    arena_string advice = {.arena = deck->arena};
    if (*fraction.text && !(deck_keys[key].traits & ETAWAKE_KEY_WHOLE)) {
        arena_string_print(&advice, "; if the comma stands for a decimal point, write %s%s",
                           assignment.text, fraction.text);
    }
    if (*whole.text) {
        arena_string_print(&advice, "; if the separators mark thousands, write %s%s",
                           assignment.text, whole.text);
    }
    if (!advice.text || values->count > 2) {
        arena_string_print(&advice, "; %s%s", advice.text ? "otherwise, " : "",
                           advise_for_several(key, values).text);
    }
    diagnose_error(deck->log, item->values->place, "%s = %s: %s takes one number, but has %zu%s",
                   deck_keys[key].name, excerpt(values->text).text, deck_keys[key].name,
                   values->count, advice.text);
}

static const char *advise_for_words(const etawake_key *key, const namelist_value *first)
{
    if (key->type == ETAWAKE_NUMBER) {
        return strcmp(first->text, "-") == 0 || strcmp(first->text, "+") == 0
                   ? "remove the blank after the sign"
                   : "give one number, with any arithmetic worked out, and write the next key as "
                     "key = value";
    }
    if (key->type == ETAWAKE_TEXT && !first->quoted) {
        return "put quotes round text that has blanks or commas";
    }
    return strcmp(key->group, "species") == 0
               ? "give each species its own &species group, and write the next key as key = value"
               : "give one, and write the next key as key = value";
}

void refuse_several(deck_reader *deck, int key, const namelist_item *item)
{
    const etawake_key *own = &deck_keys[key];
    const namelist_value *first = item->values;
    quantity_list values = quantities_of(item, deck->arena);
    short_text found = excerpt(first->text);
    if (first->repeat > 1) {
        diagnose_error(
            deck->log, first->place,
            "%s = %u*%s: one value expected; * repeats a value and does not multiply, so "
            "work out any product",
            own->name, (unsigned)first->repeat, found.text);
    } else if (own->type == ETAWAKE_NUMBER && values.count > 1) {
        refuse_numbers(deck, key, item, &values);
    } else if (!first->next) {
        diagnose_error(deck->log, first->place,
                       "%s = ,%s: one value expected; remove the comma, or make it a decimal point",
                       own->name, found.text);
    } else {
        diagnose_error(deck->log, first->next->place,
                       "%s = %s is followed by '%s': one value expected; %s", own->name, found.text,
                       excerpt(first->next->text).text, advise_for_words(own, first));
    }
}

void warn_of_decimal_commas(deck_reader *deck, int key, const namelist_item *item)
{
    const namelist_value *pair = NULL;
    bool parted = false;
    for (const namelist_value *value = item->values; value; value = value->next) {
        const namelist_value *next = value->next;
        bool is_fraction = value->joint == JOINED_BY_BARE_COMMA;
        bool has_fraction = next && next->joint == JOINED_BY_BARE_COMMA;
        if (strchr(value->text, '.') ||
            (is_fraction && (has_fraction || !text_is_digit(*value->text) || value->repeat > 1)) ||
            (has_fraction && strpbrk(value->text, "eEdD"))) {
            return;
        }
        pair = !pair && has_fraction ? value : pair;
        parted |= next && !has_fraction;
    }
    if (pair && parted) {
        short_text whole = excerpt(pair->text);
        short_text fraction = excerpt(pair->next->text);
        diagnose_warning(deck->log, pair->place,
                         "%s,%s in %s is read as two values; if it is one, write %s.%s, and "
                         "otherwise put a blank after each comma",
                         whole.text, fraction.text, deck_keys[key].name, whole.text, fraction.text);
    }
}
