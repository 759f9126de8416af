/* The stages in which a deck's text becomes the keys of a problem. Each reports its errors and
 * leaves the deck fit for the next. */
#ifndef ETAWAKE_DECK_READER_H
#define ETAWAKE_DECK_READER_H

#include "deck/keys.h"
#include "deck/problem.h"
#include "text/namelist.h"

typedef struct deck_reader {
    const char *name;
    memory_arena *arena; /* which outlives the problem */
    diagnostics *log;
    etawake_problem *physics;
    size_t records_shown;
    int species;                  /* how many have been bound */
    struct unit_slip *unit_slips; /* values typed with a unit, which are still to be refused */
    struct unit_slip *last_unit_slip;
} deck_reader;

/* ---- bind.c ---- */

/* Shows the problem's new records after a call that ended so, and returns whether it went well. */
bool deck_relay(deck_reader *deck, etawake_code code);

/* `species` counts from 1, and is 0 in another group. */
etawake_setting deck_setting(etawake_problem *physics, int key, int species);

/* That of a key outside &species. */
etawake_setting deck_setting_named(etawake_problem *physics, const char *group, const char *name);

bool deck_is_si(const deck_reader *deck);

/* The keyword in &grid's lengths, or NULL if its lengths are in the deck's own units. */
const char *deck_plasma_lengths(const deck_reader *deck);

void deck_bind(deck_reader *deck, const namelist *input);

/* ---- free_text.c ---- */

/* Text between a deck's groups is passed over, so whatever looks like deck content is reported.
 * What cannot have been meant as a remark is an error, and what could is a warning. */
void free_text_check(const namelist_text *first, diagnostics *log);

/* ---- override.c ---- */

void deck_override(deck_reader *deck, const char *assignment);

/* ---- assign.c ---- */

/* Types an item's values, and gives the problem the setting with them. A key or subscript that is
 * given again is an error, unless the setting overrides. */
void deck_assign(deck_reader *deck, etawake_setting setting, const namelist_item *item);

/* Forgets a setting's values, and gives back their memory. */
void deck_clear(deck_reader *deck, etawake_setting *setting);

/* ---- files.c ---- */

/* Each fills in its part of a problem. The point file is read only for a deck that has one. */
void deck_find_output(deck_reader *deck, problem *built);
void deck_find_points(deck_reader *deck, problem *built, bool skip_points);

/* The path of the file that a setting names, and the same from the root, or NULL. */
const char *deck_input_path(deck_reader *deck, const etawake_setting *file);
const char *deck_full_path(deck_reader *deck, const char *path);

/* Opens "the `sort` file" to read it, or reports at `place` why it cannot. */
FILE *deck_open_file(const char *path, const char *sort, text_place place, diagnostics *log);

/* Of a resolved deck that lists its points in x, y and z. */
void deck_take_listed_points(problem *built);

/* A resolved deck, after a comment by which a later run of it can tell that the points in its file
 * have changed. A release that knows nothing of that still reads it. */
const char *deck_pin_points(const problem *built, const char *resolved, memory_arena *arena);

/* ---- tables.c ---- */

/* A key's place in table_column_names, or TABLE_COLUMNS. */
int deck_table_column(int key);

/* Gives each species the columns of its file, before the problem is resolved. */
species_table *deck_read_tables(deck_reader *deck);

/* Completes those tables from the resolved problem, and gives them to `built`. */
void deck_keep_tables(deck_reader *deck, species_table *tables, problem *built);

/* ---- write.c ---- */

/* A resolved problem as a namelist that reads back to the same settings. A filter may leave keys
 * out. `order` lists the keys, group by group, and ends with NO_KEY; NULL is that of the table. */
typedef bool key_filter(const etawake_key *key, const etawake_setting *setting);
char *deck_write(const problem *built, const int *order, key_filter *keeps, memory_arena *arena);

/* The resolved deck with each table's columns in place of its file, which may not last. */
char *deck_write_with_tables(const problem *built, memory_arena *arena);

/* The lines of one setting. */
char *deck_write_setting(const etawake_setting *setting, memory_arena *arena);

/* ---- fingerprint.c ---- */

/* Adds a list of points to a digest. */
uint64_t fingerprint_points(uint64_t state, const etawake_grid *points);

/* A digest of the resolved deck's lines, of a list's points and of the tables. It takes the keys in
 * an order of its own, whatever their order in the table. It leaves out the names of files, and
 * each key at its default, but for those that the first release counted. So a new key leaves the
 * fingerprints of all decks without it as they were. A new key that names a file must add the
 * file's content here, and a correction that gives a deck another meaning must add a mark. */
fingerprint fingerprint_of(const problem *built, bool mach_was_corrected, memory_arena *arena);

#endif
