/* The table of keys, written out for people. */
#include "deck/keys.h"

enum { NAME_WIDTH = 18, TERMINAL_WIDTH = 80 };

/* What follows a key's range: its default, that it is required, or nothing. */
static short_text default_text(int number)
{
    const etawake_key *key = &deck_keys[number];
    if (key->default_text) {
        bool bare = key->type == ETAWAKE_NUMBER || key_is_logical(number);
        return format_short(bare ? "; default %s" : "; default '%s'", key->default_text);
    }
    int other = 1;
    while (key_exists(other) && !key_is_alternative(number, other)) {
        other++;
    }
    return !(key->traits & ETAWAKE_KEY_REQUIRED) ? (short_text){""}
           : key_exists(other) ? format_short("; required, or give %s", deck_keys[other].name)
                               : (short_text){"; required"};
}

/* The library's list of models, or the models that it leaves out if that takes fewer words. */
static short_text shorter_models(const char *listed)
{
    const int model_key = deck_find_key("species", "model");
    short_text others = {""};
    int words_saved = -2; /* for "any" and "but" */
    const char *model = NULL;
    for (int n = 0; (model = etawake_key_keyword(model_key, n)); n++) {
        short_text quoted = format_short("'%s'", model);
        if (strstr(listed, quoted.text)) {
            words_saved++;
        } else if (*model) {
            words_saved--;
            others = format_short("%s%s%s", others.text, *others.text ? " or " : "", quoted.text);
        }
    }
    return words_saved > 0 && *others.text ? format_short("any model but %s", others.text)
                                           : format_short("%s", listed);
}

/* The units, models or kinds of grid that use a key; "" for all. */
static short_text users_text(const etawake_key *key)
{
    const char *units = key->traits & ETAWAKE_KEY_SI_ONLY           ? "SI"
                        : key->traits & ETAWAKE_KEY_NORMALIZED_ONLY ? "normalized units"
                                                                    : "";
    const char *models = strstr(key->used_with, "model ");
    if (!models) {
        return format_short("%s", *units ? units : key->used_with);
    }
    return format_short("%s%s%s", units, *units ? " and " : "", shorter_models(models).text);
}

static void print_entry(FILE *stream, const char *name, const char *text)
{
    int column = fprintf(stream, "  %-*s", NAME_WIDTH - 3, name);
    while (*text) {
        int length = (int)strcspn(text, " ");
        if (column + 1 + length >= TERMINAL_WIDTH) {
            column = fprintf(stream, "\n%*s", NAME_WIDTH - 1, "") - 1;
        }
        column += fprintf(stream, " %.*s", length, text);
        text += length + (text[length] == ' ');
    }
    fputc('\n', stream);
}

void keys_print(FILE *stream, bool markdown)
{
    if (!markdown) {
        fputs("A key is optional unless it says required.\n\n", stream);
    }
    for (int number = 1; key_exists(number); number++) {
        const etawake_key *key = &deck_keys[number];
        const char *list = key_is_list(number) ? "a list, each " : "";
        const short_text users = users_text(key);
        bool has_variants = key_is_in(number, "species") || key_is_in(number, "grid");
        if (!key_is_in(number - 1, key->group)) {
            fprintf(stream, "%s%s&%s\n", number > 1 ? "\n" : "", markdown ? "### " : "",
                    key->group);
            if (markdown) {
                fprintf(stream, "| key | meaning | value |%s\n|---|---|---|%s\n",
                        has_variants ? " used with |" : "", has_variants ? "---|" : "");
            }
        }
        if (markdown) {
            fprintf(stream, "| `%s` | %s | %s%s%s |", key->name, key->meaning, list, key->takes,
                    default_text(number).text);
            fprintf(stream, has_variants ? " %s |\n" : "\n", *users.text ? users.text : "all");
        } else {
            char text[4 * sizeof(short_text)];
            snprintf(text, sizeof text, "%s. Takes %s%s%s%s%s.", key->meaning, list, key->takes,
                     default_text(number).text, *users.text ? "; needs " : "", users.text);
            print_entry(stream, key->name, text);
        }
    }
}
