#include "deck/tables.h"

#include "deck/reader.h"
#include "util/checksum.h"

distribution_table table_file_read(const char *path, text_place named_at, bool in_si,
                                   memory_arena *arena, diagnostics *log)
{
    FILE *file = deck_open_file(path, "table", named_at, log);
    if (!file) {
        return (distribution_table){0};
    }
    size_t most_rows = deck_keys[deck_find_key("species", "f")].most_values;
    distribution_table table = distribution_read(file, path, in_si, most_rows, arena, log);
    fclose(file);
    return table;
}

int deck_table_column(int key)
{
    int column = key_is_list(key) && key_is_in(key, "species") ? 0 : TABLE_COLUMNS;
    while (column < TABLE_COLUMNS && strcmp(deck_keys[key].name, table_column_names[column]) != 0) {
        column++;
    }
    return column;
}

static etawake_setting species_setting(const deck_reader *deck, int species, const char *name)
{
    return deck_setting(deck->physics, deck_find_key("species", name), species);
}

static void store(deck_reader *deck, etawake_setting setting)
{
    deck_relay(deck, etawake_problem_write_setting(deck->physics, &setting, NULL));
}

static bool is_tabulated(const deck_reader *deck, int species)
{
    etawake_setting model = species_setting(deck, species, "model");
    return model.count > 0 &&
           strcmp(etawake_key_keyword(model.key, (int)*model.numbers), "table") == 0;
}

/* A file from --set displaces the deck's columns, which is how a stored deck takes another table.
 * Returns false after refusing any other meeting of the two. */
static bool drop_listed_columns(deck_reader *deck, const etawake_setting *file)
{
    for (int n = 0; n < TABLE_COLUMNS; n++) {
        etawake_setting column = species_setting(deck, file->species, table_column_names[n]);
        if (column.place.line > 0 && file->place.line == 0) {
            deck_clear(deck, &column);
            store(deck, column);
        } else if (column.place.source) {
            diagnose_error(deck->log, column.place,
                           "%s lists a column of the table, but file (%s) gives the whole table; "
                           "keep one",
                           table_column_names[n], format_place(file->place).text);
            return false;
        }
    }
    return true;
}

static bool read_columns(deck_reader *deck, const etawake_setting *file, const char *path)
{
    deck->log->kind = "table_file";
    deck->log->key = arena_print(deck->arena, "species.%d.file", file->species);
    distribution_table read =
        table_file_read(path, file->place, deck_is_si(deck), deck->arena, deck->log);
    deck->log->kind = NULL;
    for (const distribution_column *own = read.columns; own < read.columns + read.count; own++) {
        store(deck, (etawake_setting){sizeof(etawake_setting), deck_find_key("species", own->key),
                                      file->species, own->place, .count = read.rows,
                                      .numbers = own->values, .words = own->words});
    }
    return read.count > 0;
}

species_table *deck_read_tables(deck_reader *deck)
{
    species_table *tables = arena_new(deck->arena, ((size_t)deck->species + 1) * sizeof *tables);
    for (int species = 1; species <= deck->species && !diagnostics_full(deck->log); species++) {
        etawake_setting file = species_setting(deck, species, "file");
        if (!file.text || file.flags & ETAWAKE_SETTING_BROKEN || !is_tabulated(deck, species)) {
            continue;
        }
        species_table *own = &tables[species - 1];
        own->file = deck_input_path(deck, &file);
        own->full_file = deck_full_path(deck, own->file);
        if (!drop_listed_columns(deck, &file) || !read_columns(deck, &file, own->file)) {
            file.flags |= ETAWAKE_SETTING_BROKEN;
            store(deck, file);
        }
    }
    return tables;
}

void deck_keep_tables(deck_reader *deck, species_table *tables, problem *built)
{
    built->tables = tables;
    for (int species = 1; species <= deck->species; species++) {
        species_table *own = &tables[species - 1];
        own->digest = checksum_word(CHECKSUM_START, (uint64_t)species);
        for (int n = 0; n < TABLE_COLUMNS; n++) {
            etawake_setting column = species_setting(deck, species, table_column_names[n]);
            if (column.count > 0 && is_tabulated(deck, species)) {
                own->rows = column.count;
                own->digest = checksum_bytes(checksum_word(own->digest, (uint64_t)n),
                                             column.numbers, column.count * sizeof *column.numbers);
                own->lines[n] = deck_write_setting(&column, deck->arena);
                built->table_count = (size_t)deck->species;
            }
        }
        own->fit = own->rows > 0 ? arena_new(deck->arena, own->rows * sizeof *own->fit) : NULL;
    }
}
