/* The table of keys, written out for people. */
#include "deck/keys.h"

enum { NAME_WIDTH = 18, TERMINAL_WIDTH = 80 };

static short_text default_text(int number)
{
    const etawake_key *key = &deck_keys[number];
    if (key->default_text) {
        return format_short(key->type == ETAWAKE_NUMBER || key_is_logical(number) ? "default %s"
                                                                                  : "default '%s'",
                            key->default_text);
    }
    int other = 1;
    while (key_exists(other) && !key_is_alternative(number, other)) {
        other++;
    }
    return !(key->traits & ETAWAKE_KEY_REQUIRED) ? (short_text){"optional"}
           : key_exists(other) ? format_short("required without %s", deck_keys[other].name)
                               : (short_text){"required"};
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
    for (int number = 1; key_exists(number); number++) {
        const etawake_key *key = &deck_keys[number];
        const char *list = key_is_list(number) ? "a list, each " : "";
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
            fprintf(stream, "| `%s` | %s | %s%s; %s |", key->name, key->meaning, list, key->takes,
                    default_text(number).text);
            fprintf(stream, has_variants ? " %s |\n" : "\n",
                    *key->used_with ? key->used_with : "all");
        } else {
            char text[4 * sizeof(short_text)];
            snprintf(text, sizeof text, "%s. Takes %s%s; %s%s%s.", key->meaning, list, key->takes,
                     default_text(number).text, *key->used_with ? "; only with " : "",
                     key->used_with);
            print_entry(stream, key->name, text);
        }
    }
}
