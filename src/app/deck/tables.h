/* The tables of a deck's species. */
#ifndef ETAWAKE_DECK_TABLES_H
#define ETAWAKE_DECK_TABLES_H

#include "text/tables/distribution.h"

/* Opens and reads a table file, with no need of a deck. Call it inside an arena_guard. If the file
 * cannot be opened, the error is put at `named_at`. After any error the table has no columns. */
distribution_table table_file_read(const char *path, text_place named_at, bool in_si,
                                   memory_arena *arena, diagnostics *log);

#endif
