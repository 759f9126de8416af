/* The key table, written out for people. */
#include <string.h>

#include "common/arena.h"
#include "deck/keys.h"

enum { NAME_WIDTH = 18, TERMINAL_WIDTH = 80 };

static const char *value_text(memory_arena *arena, key_id id)
{
    const deck_key *key = &deck_keys[id];
    short_text keywords = key->type == TYPE_KEYWORD ? format_keywords(id, 0) : (short_text){"text"};
    return arena_print(arena, "%s%s", key->list ? "a list, each " : "",
                       key->type == TYPE_NUMBER ? key->range->wanted : keywords.text);
}

static const char *default_text(memory_arena *arena, key_id id)
{
    const deck_key *key = &deck_keys[id];
    if (key->fallback) {
        return arena_print(arena, key->type == TYPE_NUMBER ? "default %s" : "default '%s'",
                           key->fallback);
    }
    key_id alternative = key_first_alternative(id);
    if (key->required) {
        return alternative == KEY_NONE
                   ? "required"
                   : arena_print(arena, "required without %s", deck_keys[alternative].name);
    }
    return "optional";
}

static const char *use_text(memory_arena *arena, key_id id)
{
    const deck_key *key = &deck_keys[id];
    arena_string text = {.arena = arena};
    arena_string_add(&text, "", 0);
    if (key->units) {
        arena_string_print(&text, "units %s", format_keywords(KEY_UNITS, key->units).text);
    }
    if (key->variants) {
        key_id chooser = group_chooser(key->group);
        arena_string_print(&text, "%s%s %s", key->units ? " and " : "", deck_keys[chooser].name,
                           format_keywords(chooser, key->variants).text);
    }
    return text.text;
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

static void print_key(FILE *stream, memory_arena *arena, key_id id, bool markdown)
{
    const deck_key *key = &deck_keys[id];
    const char *value = value_text(arena, id);
    const char *fallback = default_text(arena, id);
    const char *use = use_text(arena, id);
    if (markdown) {
        fprintf(stream, "| `%s` | %s | %s; %s |", key->name, key->meaning, value, fallback);
        if (group_chooser(key->group) != KEY_NONE) {
            fprintf(stream, " %s |", *use ? use : "all");
        }
        fputc('\n', stream);
    } else {
        print_entry(stream, key->name,
                    arena_print(arena, "%s. Takes %s; %s%s%s.", key->meaning, value, fallback,
                                *use ? "; only with " : "", use));
    }
}

typedef struct listing {
    FILE *stream;
    bool markdown;
    memory_arena arena;
} listing;

static void print_groups(void *context)
{
    listing *list = context;
    FILE *stream = list->stream;
    bool markdown = list->markdown;
    for (group_id group = 0; group < GROUP_COUNT; group++) {
        bool has_variants = group_chooser(group) != KEY_NONE;
        fprintf(stream, markdown ? "%s### &%s\n" : "%s&%s\n", group ? "\n" : "",
                group_names[group]);
        if (markdown) {
            fprintf(stream, "| key | meaning | value |%s\n|---|---|---|%s\n",
                    has_variants ? " used with |" : "", has_variants ? "---|" : "");
        }
        for (key_id key = 0; key < KEY_COUNT; key++) {
            if (deck_keys[key].group == group) {
                print_key(stream, &list->arena, key, markdown);
            }
        }
    }
}

bool keys_print(FILE *stream, bool markdown)
{
    listing list = {.stream = stream, .markdown = markdown};
    bool printed = arena_guard(&list.arena, print_groups, &list);
    arena_free(&list.arena);
    return printed;
}
