/* The resolved deck. */
#include <math.h>

#include "deck/reader.h"

enum {
    LINE_BYTES = 80, /* a list goes on to a new line once it is past this */
    LONG_LIST = 100  /* longer lists are packed, to stay inside the limit on a deck's size */
};

static bool has_element(const etawake_setting *setting, size_t index)
{
    return !setting->words || setting->words[index];
}

static void write_element(arena_string *out, const etawake_setting *setting, size_t index)
{
    int type = deck_keys[setting->key].type;
    if (type == ETAWAKE_NUMBER) {
        arena_string_print(out, "%s", format_number(setting->numbers[index]).text);
    } else if (setting->text) {
        const char *text = setting->words ? setting->words[index]->text : setting->text;
        arena_string_print(out, "%s", namelist_quote(out->arena, text));
    } else {
        arena_string_print(out, key_is_logical(setting->key) ? "%s" : "'%s'",
                           etawake_key_keyword(setting->key, (int)setting->numbers[index]));
    }
}

static size_t count_repeats(const etawake_setting *setting, size_t start)
{
    const double *first = &setting->numbers[start];
    size_t count = 1;
    while (start + count < setting->count && has_element(setting, start + count) &&
           first[count] == *first && !signbit(first[count]) == !signbit(*first)) {
        count++;
    }
    return count;
}

static void write_setting(arena_string *out, const etawake_setting *setting)
{
    bool packed = setting->count > LONG_LIST;
    size_t line_start = out->length;
    bool started = false;
    for (size_t i = 0, repeats = 1; i < setting->count; i += repeats) {
        repeats = has_element(setting, i) && !setting->text ? count_repeats(setting, i) : 1;
        if (!has_element(setting, i)) {
            continue;
        }
        if (!started) {
            arena_string_print(out, "  %s = ", deck_keys[setting->key].name);
        } else if (out->length - line_start > LINE_BYTES) {
            line_start = out->length;
            arena_string_print(out, packed ? "\n" : ",\n    ");
        } else {
            arena_string_print(out, packed ? " " : ", ");
        }
        if (repeats > 1) {
            arena_string_print(out, "%zu*", repeats);
        }
        write_element(out, setting, i);
        started = true;
    }
    arena_string_add(out, "\n", started);
}

char *deck_write_setting(const etawake_setting *setting, memory_arena *arena)
{
    arena_string out = {.arena = arena};
    write_setting(&out, setting);
    return out.text;
}

/* The program has its own value for these keys, unless no deck could hold that. */
static etawake_setting resolved_setting(const problem *built, int key, int species)
{
    const species_table *table = problem_table(built, (size_t)species - 1);
    const char *text = key_is_among(key, "output")   ? built->output
                       : key_is_among(key, "method") ? built->method
                       : !key_is_among(key, "file")  ? NULL
                       : key_is_in(key, "grid")      ? built->full_point_file
                       : table                       ? table->full_file
                                                     : NULL;
    return text && text_is_plain(text) ? (etawake_setting){.key = key, .count = 1, .text = text}
                                       : deck_setting(built->physics, key, species);
}

static bool has_value(const etawake_setting *setting)
{
    bool any = false;
    for (size_t i = 0; i < setting->count && !any; i++) {
        any = has_element(setting, i);
    }
    return any;
}

/* A deck cannot have both a table's file and its columns. */
static bool is_displaced(const species_table *table, int key, bool with_tables)
{
    return table && table->file &&
           (with_tables ? key_is_among(key, "file") : deck_table_column(key) < TABLE_COLUMNS);
}

/* As a comment, so that the deck derives it again. */
static void write_derived(arena_string *out, const etawake_setting *setting)
{
    arena_string_print(out, "  ! %s = %s, derived\n", deck_keys[setting->key].name,
                       format_number(*setting->numbers).text);
}

static void write_key(arena_string *out, const etawake_setting *setting, const species_table *table)
{
    int column = table ? deck_table_column(setting->key) : TABLE_COLUMNS;
    if (setting->flags & ETAWAKE_SETTING_DERIVED) {
        write_derived(out, setting);
    } else if (column < TABLE_COLUMNS) {
        arena_string_add(out, table->lines[column], strlen(table->lines[column]));
    } else {
        write_setting(out, setting);
    }
}

static char *write_deck(const problem *built, const int *order, key_filter *keeps, bool with_tables,
                        memory_arena *arena)
{
    arena_string out = {.arena = arena};
    int in_table[MOST_KEYS] = {NO_KEY};
    for (int key = 1; !order && key_exists(key); key++) {
        in_table[key - 1] = key;
    }
    for (const int *first = order ? order : in_table, *end = first; *first; first = end) {
        const char *group = deck_keys[*first].group;
        int sections = key_is_in(*first, "species") ? (int)problem_species(built) : 1;
        for (int section = 1; section <= sections; section++) {
            const species_table *table =
                key_is_in(*first, "species") ? problem_table(built, (size_t)section - 1) : NULL;
            bool opened = false;
            for (end = first; key_is_in(*end, group); end++) {
                etawake_setting setting = resolved_setting(built, *end, section);
                if (has_value(&setting) && !is_displaced(table, *end, with_tables) &&
                    (!keeps || keeps(&deck_keys[*end], &setting))) {
                    arena_string_print(&out, "%s", opened ? "" : format_short("&%s\n", group).text);
                    opened = true;
                    write_key(&out, &setting, table);
                }
            }
            arena_string_print(&out, "%s", opened ? "/\n" : "");
        }
    }
    return arena_resize(arena, out.text, out.length + 1);
}

char *deck_write(const problem *built, const int *order, key_filter *keeps, memory_arena *arena)
{
    return write_deck(built, order, keeps, false, arena);
}

char *deck_write_with_tables(const problem *built, memory_arena *arena)
{
    return write_deck(built, NULL, NULL, true, arena);
}
