#include "deck/tables.h"

#include "deck/reader.h"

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
