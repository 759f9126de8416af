/* Turns the text of an item's values into a setting of its key's type. */
#include <string.h>
#include <strings.h>

#include "deck/advice.h"
#include "text/number.h"
#include "util/path.h"
#include "util/text.h"

/* Fortran pads strings with blanks. */
static const namelist_value *trimmed(deck_reader *deck, const namelist_value *value, int type)
{
    const char *text = value->text + (type == ETAWAKE_KEYWORD ? strspn(value->text, " ") : 0);
    size_t length = strlen(text);
    while (length > 0 && text[length - 1] == ' ') {
        length--;
    }
    namelist_value *copy = namelist_value_new(deck->arena, value->place, text, length);
    copy->subscripted = value->subscripted;
    return copy;
}

/* A number, or the index of a keyword, with the text that it was read from. */
typedef struct list_element {
    double number;
    const namelist_value *origin; /* NULL for a blank string */
} list_element;

/* Fortran writes T and F, and reads them and the words with or without their dots. */
static const char *spell_logical(const char *text)
{
    const char *word = text + (*text == '.');
    size_t length = strcspn(word, ".");
    bool ends = !word[length] || !word[length + 1];
    for (int truth = 0; ends && truth < 2; truth++) {
        const char *whole = truth ? "true" : "false";
        if ((length == 1 || length == strlen(whole)) && strncasecmp(word, whole, length) == 0) {
            return truth ? ".true." : ".false.";
        }
    }
    return text;
}

static bool read_keyword(deck_reader *deck, int key, list_element *element)
{
    const char *text = element->origin->text;
    text = key_is_logical(key) ? spell_logical(text) : text;
    for (int i = 0; etawake_key_keyword(key, i); i++) {
        if (strcasecmp(text, etawake_key_keyword(key, i)) == 0) {
            element->number = i;
            return true;
        }
    }
    diagnose_error(deck->log, element->origin->place, "%s = '%s' is unknown; choose %s%s",
                   deck_keys[key].name, excerpt(text).text, deck_keys[key].takes,
                   key_is_list(key) ? ", each in its own quotes" : "");
    return false;
}

static bool read_number(deck_reader *deck, int key, list_element *element)
{
    const namelist_value *value = element->origin;
    const char *name = deck_keys[key].name;
    if (value->quoted) {
        diagnose_error(deck->log, value->place, "%s = '%s' is text; give %s, without quotes", name,
                       excerpt(value->text).text, deck_keys[key].takes);
        return false;
    }
    number_status status = number_parse(value->text, '.', &element->number);
    if (status != NUMBER_OK) {
        number_diagnose(deck->log, value->place, name, value->text, status);
    }
    return status == NUMBER_OK;
}

/* In output = run#a.h5 the comment is the rest of the name. */
static bool check_cut(deck_reader *deck, const etawake_key *key, const namelist_value *value)
{
    const char *extension = path_extension(value->cut);
    bool refused = key->traits & ETAWAKE_KEY_FILE && !*path_extension(value->text) && *extension &&
                   text_is_letter(extension[1]);
    short_text kept = excerpt(value->text);
    short_text cut = excerpt(value->cut);
    (refused ? diagnose_error : diagnose_warning)(
        deck->log, value->place,
        "%s = %s%s: the %c starts a comment, which leaves '%s'; write %s in quotes, or put a "
        "blank before the comment",
        key->name, kept.text, cut.text, *value->cut, kept.text,
        namelist_quote(deck->arena, arena_print(deck->arena, "%s%s", value->text, value->cut)));
    return !refused;
}

/* A blank string, which is how Fortran writes one that was never set, gives no origin. */
static bool read_element(deck_reader *deck, int key, const namelist_value *value,
                         list_element *element)
{
    int type = deck_keys[key].type;
    *element = (list_element){.origin = value};
    if (type == ETAWAKE_NUMBER) {
        return read_number(deck, key, element);
    }
    element->origin = trimmed(deck, value, type);
    if (!*element->origin->text) {
        element->origin = NULL;
        return true;
    }
    if (!text_is_plain(value->text)) {
        diagnose_error(deck->log, value->place,
                       "%s = '%s' has a control character or is not UTF-8; type it again",
                       deck_keys[key].name, excerpt(value->text).text);
        return false;
    }
    return type == ETAWAKE_TEXT ? !value->cut || check_cut(deck, &deck_keys[key], value)
                                : read_keyword(deck, key, element);
}

/* Whether the values are numbers with units. A word that is a key has lost its = instead. */
static bool has_units(deck_reader *deck, int key, const namelist_item *item)
{
    bool plain = true;
    for (const namelist_value *value = item->values; value; value = value->next) {
        bool is_key = strlen(value->text) > 1 && deck_find_key(deck_keys[key].group, value->text);
        if (is_key || deck_keys[key].type != ETAWAKE_NUMBER) {
            return false;
        }
        plain &= !value->text[number_length(value->text, '.')];
    }
    quantity_list values = plain ? (quantity_list){0} : quantities_of(item, deck->arena);
    return values.units > 0 && (values.count == 1 || key_is_list(key));
}

static bool has_right_shape(deck_reader *deck, int id, const namelist_item *item)
{
    const etawake_key *key = &deck_keys[id];
    bool list = key_is_list(id);
    const namelist_value *first = item->values;
    if (!first) {
        diagnose_error(deck->log, item->place, "%s has no value; give one, or remove the key",
                       key->name);
    } else if (item->subscript.rank > list) {
        diagnose_error(
            deck->log, item->place, "%s takes %s subscript; %s", key->name, list ? "one" : "no",
            list                       ? "remove the others"
            : key_is_in(id, "species") ? "remove it, and give each species its own &species group"
                                       : "remove it");
    } else if (item->slashed && (list || quantities_of(item, deck->arena).count < 2 ||
                                 key->type != ETAWAKE_NUMBER)) {
        namelist_refuse_slash(item, key->type == ETAWAKE_NUMBER, deck->arena, deck->log);
    } else if (!list && (first->next || first->repeat > 1 || first->offset > 0 || item->slashed)) {
        refuse_several(deck, id, item);
    } else {
        return true;
    }
    return false;
}

/* The room that a list of that length has. */
static size_t capacity_for(size_t count)
{
    size_t capacity = count > 0;
    while (capacity < count) {
        capacity *= 2;
    }
    return capacity;
}

/* The reader made these arrays, so it may change them. */
static void lengthen(deck_reader *deck, etawake_setting *setting, size_t count)
{
    double *numbers = (double *)setting->numbers;
    const etawake_word **words = (const etawake_word **)setting->words;
    if (count > capacity_for(setting->count)) {
        numbers = arena_resize(deck->arena, numbers, capacity_for(count) * sizeof(double));
        words = arena_resize(deck->arena, words, capacity_for(count) * sizeof(etawake_word *));
    }
    for (; setting->count < count; setting->count++) {
        numbers[setting->count] = 0;
        words[setting->count] = NULL;
    }
    setting->numbers = numbers;
    setting->words = words;
}

/* Stores every repeat of one value. */
static bool store(deck_reader *deck, etawake_setting *setting, const namelist_item *item,
                  const namelist_value *value, list_element element)
{
    const namelist_subscript *range = &item->subscript;
    const char *name = deck_keys[setting->key].name;
    bool overwrite = setting->flags & ETAWAKE_SETTING_OVERRIDES;
    for (int64_t i = value->offset; i < (int64_t)value->offset + value->repeat; i++) {
        long long index = range->start + i * range->stride;
        if (index < 1 || index > NAMELIST_MAX_VALUES) {
            diagnose_error(deck->log, item->place,
                           "%s(%lld) is out of range; a list counts from 1 up to the limit of %d",
                           name, index, NAMELIST_MAX_VALUES);
            return false;
        }
        if (range->has_end && (index - range->end) * range->stride > 0) {
            diagnose_error(
                deck->log, value->place,
                "%s(%lld) is outside the range that the subscript gives; widen the range", name,
                index);
            return false;
        }
        if ((size_t)index > setting->count) {
            lengthen(deck, setting, (size_t)index);
        }
        const namelist_value *earlier = (const namelist_value *)setting->words[index - 1];
        /* As in Fortran, r = 3*48, r(2) = 240 fills a list and then amends it. */
        if (earlier && !overwrite && (earlier->subscripted || !value->subscripted)) {
            diagnose_error(deck->log, item->place,
                           "%s(%lld) is given twice, here and at %s; keep one", name, index,
                           format_place(earlier->place).text);
            return false;
        }
        ((double *)setting->numbers)[index - 1] = element.number;
        ((const etawake_word **)setting->words)[index - 1] = &element.origin->word;
    }
    return true;
}

/* The highest element that an item's values or its subscript reach. */
static int64_t last_index(const namelist_item *item)
{
    const namelist_subscript *range = &item->subscript;
    int64_t last =
        range->has_end && range->stride == 1 && range->end <= NAMELIST_MAX_VALUES ? range->end : 0;
    for (const namelist_value *value = item->values; value; value = value->next) {
        int64_t step =
            range->stride < 0 ? value->offset : (int64_t)value->offset + value->repeat - 1;
        int64_t index = range->start + step * range->stride;
        last = index > last ? index : last;
    }
    return last;
}

/* The library takes a list of texts as one, with commas between them. */
static const char *joined_text(deck_reader *deck, const etawake_setting *setting)
{
    arena_string text = {.arena = deck->arena};
    for (size_t i = 0; i < setting->count; i++) {
        if (setting->words[i]) {
            arena_string_print(&text, "%s%s", text.text ? ", " : "", setting->words[i]->text);
        }
    }
    return text.text || setting->count == 0 ? text.text : "";
}

/* A list that is longer than its key can use is not stored, since a few bytes of a deck can repeat
 * a value a million times. The problem refuses its length, unless the key is overridden or proves
 * to be unused. */
static bool store_values(deck_reader *deck, etawake_setting *setting, const namelist_item *item)
{
    const etawake_key *key = &deck_keys[setting->key];
    size_t length = (size_t)last_index(item);
    bool stored = length <= key->most_values;
    setting->unstored = !stored && length > setting->unstored ? length : setting->unstored;
    bool sound = true;
    for (const namelist_value *value = item->values; value && !diagnostics_full(deck->log);
         value = value->next) {
        list_element element;
        if (!read_element(deck, setting->key, value, &element)) {
            sound = false;
        } else if (!stored) {
            setting->flags &= element.number != 0 ? ~ETAWAKE_SETTING_MAY_FILL : ~0;
        } else if (element.origin && !store(deck, setting, item, value, element)) {
            return false;
        }
    }
    /* r(1:3) = 48, 240 promises a third value; leave a gap for it. */
    const namelist_subscript *range = &item->subscript;
    if (stored && range->has_end && range->stride == 1 && range->end > 0 &&
        range->end <= NAMELIST_MAX_VALUES) {
        lengthen(deck, setting, (size_t)range->end);
    }
    if (stored && sound && key->type == ETAWAKE_NUMBER) {
        warn_of_decimal_commas(deck, setting->key, item);
    }
    setting->text = key->type == ETAWAKE_TEXT ? joined_text(deck, setting) : NULL;
    return sound;
}

void deck_assign(deck_reader *deck, etawake_setting setting, const namelist_item *item)
{
    bool has_first = (setting.count > 0 && setting.words[0]) || setting.unstored > 0;
    bool repeated = setting.place.source && !(setting.flags & ETAWAKE_SETTING_OVERRIDES) &&
                    (!key_is_list(setting.key) || (item->subscript.rank == 0 && has_first));
    if (repeated) {
        diagnose_error(deck->log, item->place, "%s is given twice, here and at %s; keep one",
                       deck_keys[setting.key].name, format_place(setting.place).text);
    } else if (!setting.place.source) {
        /* Fortran's own output spells its keys in capitals. */
        setting.place = item->place;
        setting.flags |=
            strpbrk(item->name, "abcdefghijklmnopqrstuvwxyz") ? 0 : ETAWAKE_SETTING_MAY_FILL;
    }
    bool readable = !repeated && !item->broken;
    if (readable && item->subscript.rank <= key_is_list(setting.key) &&
        has_units(deck, setting.key, item)) {
        deck_refuse_unit(deck, setting, item);
        return;
    }
    if (!readable || !has_right_shape(deck, setting.key, item) ||
        !store_values(deck, &setting, item)) {
        setting.flags |= ETAWAKE_SETTING_BROKEN;
    }
    deck_relay(deck, etawake_problem_write_setting(deck->physics, &setting, NULL));
}

void deck_clear(deck_reader *deck, etawake_setting *setting)
{
    arena_resize(deck->arena, (void *)setting->numbers, 0);
    arena_resize(deck->arena, (void *)setting->words, 0);
    *setting = (etawake_setting){sizeof *setting, setting->key, .species = setting->species};
}
