/* A table of forces as bytes, which docs/dynamics.md describes. They are words of 64 bits, with the
 * least byte first on every machine. */
#include <stdlib.h>
#include <string.h>

#include "common/checksum.h"
#include "dynamics/field_points.h"
#include "dynamics/pair_walk.h"

static const unsigned char MARK[] = "etawakeT";
enum { WORD = 8, FORMAT = 1 };

/* The words before the forks. Every version begins with the first three. */
enum {
    AT_MARK,
    AT_VERSION,
    AT_LENGTH,
    AT_DEGREE,
    AT_CELLS,
    AT_FORKS,
    AT_NOTE,
    AT_SLOTS,
    AT_FULL,
    AT_ROTATED,
    AT_NUMBERS,
    NUMBERS = 17,
    HEAD_WORDS = AT_NUMBERS + NUMBERS
};
enum { FORK_WORDS = 4 };

static void list_numbers(etawake_table *table, double *numbers[static NUMBERS])
{
    etawake_table_info *info = &table->info;
    axes3 *axes = &table->axes;
    double *const listed[NUMBERS] = {
        &info->radius,  &info->tolerance,       &info->error,       &info->solver_share,
        &info->reach,   &info->layer_thickness, &info->layer_reach, &info->force_factor,
        &axes->pole.x,  &axes->pole.y,          &axes->pole.z,      &axes->first.x,
        &axes->first.y, &axes->first.z,         &axes->second.x,    &axes->second.y,
        &axes->second.z};
    memcpy(numbers, listed, sizeof listed);
}

static uint64_t word_at(const unsigned char *bytes, size_t index)
{
    uint64_t word = 0;
    for (int n = WORD - 1; n >= 0; n--) {
        word = word << 8 | bytes[index * WORD + (size_t)n];
    }
    return word;
}

static double number_at(const unsigned char *bytes, size_t index)
{
    uint64_t word = word_at(bytes, index);
    double number = 0.0;
    memcpy(&number, &word, sizeof number);
    return number;
}

static void put_word(unsigned char *bytes, size_t index, uint64_t word)
{
    for (int n = 0; n < WORD; n++) {
        bytes[index * WORD + (size_t)n] = (unsigned char)(word >> 8 * n);
    }
}

static void put_number(unsigned char *bytes, size_t index, double number)
{
    uint64_t word = 0;
    memcpy(&word, &number, sizeof word);
    put_word(bytes, index, word);
}

static uint64_t checksum_of(const unsigned char *bytes, size_t words)
{
    uint64_t state = CHECKSUM_START;
    for (size_t n = 0; n < words; n++) {
        state = checksum_word(state, word_at(bytes, n));
    }
    return state;
}

static size_t cell_words(const etawake_table *table)
{
    return table->info.cells * table_cell_bytes(table->degree) / WORD;
}

/* The note is padded with zeros, and the checksum comes last. */
static size_t count_words(const etawake_table *table, size_t note_length)
{
    return HEAD_WORDS + FORK_WORDS * table->fork_count + cell_words(table) +
           (note_length + WORD - 1) / WORD + 1;
}

/* ---- Saving ---- */

static void write_table(const etawake_table *table, const char *note, unsigned char *bytes)
{
    size_t words = count_words(table, strlen(note));
    const uint64_t head[AT_NUMBERS] = {word_at(MARK, 0),
                                       FORMAT,
                                       words * WORD,
                                       (uint64_t)table->degree,
                                       table->info.cells,
                                       table->fork_count,
                                       strlen(note),
                                       (uint64_t)table->slots_a_unit,
                                       (uint64_t)table->info.is_full,
                                       table->rotated};
    etawake_table copy = *table;
    double *numbers[NUMBERS];
    list_numbers(&copy, numbers);
    size_t at = 0;
    for (; at < AT_NUMBERS; at++) {
        put_word(bytes, at, head[at]);
    }
    for (; at < HEAD_WORDS; at++) {
        put_number(bytes, at, *numbers[at - AT_NUMBERS]);
    }
    for (const table_fork *fork = table->forks; fork < table->forks + table->fork_count; fork++) {
        put_number(bytes, at++, fork->middle);
        put_word(bytes, at++, fork->axis);
        put_word(bytes, at++, (uint64_t)(int64_t)fork->halves[0]);
        put_word(bytes, at++, (uint64_t)(int64_t)fork->halves[1]);
    }
    for (size_t n = 0; n < cell_words(table); n++) {
        put_number(bytes, at++, table->cells[n / CELL_VALUES][n % CELL_VALUES]);
    }
    strncpy((char *)bytes + at * WORD, note, (words - 1 - at) * WORD);
    put_word(bytes, words - 1, checksum_of(bytes, words - 1));
}

etawake_code etawake_table_save(const etawake_table *table, const char *note, void *bytes,
                                size_t *size, etawake_error *error)
{
    if (table == NULL || size == NULL) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the %s is NULL",
                    table == NULL ? "table" : "pointer for the size");
    }
    note = note != NULL ? note : table->info.note != NULL ? table->info.note : "";
    size_t room = *size;
    *size = count_words(table, strlen(note)) * WORD;
    if (bytes != NULL && room < *size) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                    "the table takes %zu bytes, and there is room for %zu", *size, room);
    }
    if (bytes != NULL) {
        write_table(table, note, bytes);
    }
    return ETAWAKE_OK;
}

/* ---- Loading ---- */

#define DAMAGED "the table of forces is damaged: "
#define REMAKE "; copy it again, or make it anew"

static etawake_code check_whole(const unsigned char *bytes, size_t size, etawake_error *error)
{
    if (size == 0 || memcmp(bytes, MARK, size < WORD ? size : WORD) != 0) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                    "this is not a saved table of forces, or its beginning is damaged");
    }
    uint64_t length =
        size > (size_t)AT_LENGTH * WORD + WORD ? word_at(bytes, AT_LENGTH) : UINT64_MAX;
    if (length != size || size % WORD != 0) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                    DAMAGED "it has %zu bytes, which is %s than were saved" REMAKE, size,
                    size < length ? "fewer" : "more");
    }
    if (checksum_of(bytes, size / WORD - 1) != word_at(bytes, size / WORD - 1)) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, DAMAGED "its checksum does not match" REMAKE);
    }
    if (word_at(bytes, AT_VERSION) != FORMAT) {
        return FAIL(
            error, ETAWAKE_UNSUPPORTED,
            "the table of forces has version %.0f, and this release of etawake reads %d; use "
            "a later release, or make the table anew",
            (double)word_at(bytes, AT_VERSION), FORMAT);
    }
    return ETAWAKE_OK;
}

static bool read_head(const unsigned char *bytes, size_t size, etawake_table *table)
{
    for (size_t at = AT_DEGREE; at < AT_NUMBERS; at++) {
        if (size <= (size_t)HEAD_WORDS * WORD || word_at(bytes, at) > size ||
            word_at(bytes, at) >= INT32_MAX) {
            return false;
        }
    }
    double *numbers[NUMBERS];
    list_numbers(table, numbers);
    for (size_t n = 0; n < NUMBERS; n++) {
        *numbers[n] = number_at(bytes, AT_NUMBERS + n);
    }
    table->degree = (int)word_at(bytes, AT_DEGREE);
    table->info.cells = (size_t)word_at(bytes, AT_CELLS);
    table->fork_count = (size_t)word_at(bytes, AT_FORKS);
    table->info.is_full = word_at(bytes, AT_FULL) != 0;
    table->rotated = word_at(bytes, AT_ROTATED) != 0;
    return (table->degree == LOW_DEGREE || table->degree == MIDDLE_DEGREE ||
            table->degree == HIGH_DEGREE) &&
           table->fork_count > 0 && isnormal(table->info.radius) && table->info.radius > 0.0 &&
           count_words(table, (size_t)word_at(bytes, AT_NOTE)) * WORD == size;
}

/* A search through forks that name only later ones always ends. */
static bool read_forks(const unsigned char *bytes, etawake_table *table)
{
    bool sound = true;
    for (size_t n = 0, at = HEAD_WORDS; n < table->fork_count; n++, at += FORK_WORDS) {
        sound &= word_at(bytes, at + 1) < TABLE_AXES;
        table->forks[n] = (table_fork){number_at(bytes, at),
                                       .axis = (table_axis)(word_at(bytes, at + 1) % TABLE_AXES)};
        for (size_t half = 0; half < 2; half++) {
            int64_t link = (int64_t)word_at(bytes, at + 2 + half);
            sound &= link > FIRST_FORK ? link < (int64_t)table->info.cells
                                       : link < FIRST_FORK - (int64_t)n &&
                                             link > FIRST_FORK - (int64_t)table->fork_count;
            table->forks[n].halves[half] = (table_link)link;
        }
    }
    return sound;
}

static etawake_code read_table(const unsigned char *bytes, size_t size, etawake_table *table,
                               etawake_error *error)
{
    bool sound = read_head(bytes, size, table);
    if (sound && !table_resize(table, table->info.cells, table->fork_count)) {
        return table_lacks_memory(error);
    }
    if (!sound || !read_forks(bytes, table)) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, DAMAGED "its parts do not fit together" REMAKE);
    }
    size_t at = HEAD_WORDS + FORK_WORDS * table->fork_count;
    for (size_t n = 0; n < cell_words(table); n++) {
        table->cells[n / CELL_VALUES][n % CELL_VALUES] = number_at(bytes, at++);
    }
    size_t note_length = (size_t)word_at(bytes, AT_NOTE);
    char *note = calloc(note_length + 1, 1);
    table->info.note = note != NULL ? memcpy(note, bytes + at * WORD, note_length) : NULL;
    table->instruction_set = isa_default();
    return note != NULL && table_index(table, (int)word_at(bytes, AT_SLOTS))
               ? ETAWAKE_OK
               : table_lacks_memory(error);
}

/* The plan and the table must agree at a few places, within their two tolerances. */
static etawake_code check_plan(const etawake_table *table, etawake_error *error)
{
    enum { PLACES = 6 };
    static const double shares[3][PLACES] = {{-0.05, 0.04, -0.2, 0.1, -0.4, 0.3},
                                             {0.03, -0.05, 0.06, 0.15, -0.1, 0.1},
                                             {0.02, 0.03, -0.04, -0.1, 0.15, -0.3}};
    pair_run run = {.count = PLACES};
    double solved[3][FORCE_RUN];
    uint8_t cause[PLACES];
    for (int n = 0; n < 3 * PLACES; n++) {
        run.apart[n % 3][n / 3] = table->info.radius * shares[n % 3][n / 3];
    }
    const field_points points = {PLACES,    run.apart[0], run.apart[1], solved[0],
                                 solved[1], cause,        run.apart[2], solved[2]};
    etawake_code code = field_points_solve(table->plan, &points, error);
    uint64_t gaps = source_look_up((pair_source){table, NULL}, &run);
    for (int n = 0; n < PLACES && code == ETAWAKE_OK; n++) {
        vector3 apart = run_vector(run.apart, n);
        double gap =
            vector_dot(apart, apart) *
            vector_length(vector_add(run_vector(solved, n), -1.0, run_vector(run.on_first, n)));
        if (!(gaps >> n & 1) && cause[n] == ETAWAKE_CAUSE_NONE &&
            !(gap <= 4 * table->info.tolerance)) {
            return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                        "the table of forces was made for another wake: at (%.3g, %.3g, %.3g), r^2 "
                        "E differs from this wake's by %.2g. Load it with the plasma, the speed "
                        "and the units that made it, or load it without a wake",
                        apart.x, apart.y, apart.z, gap);
        }
    }
    return code;
}

etawake_code etawake_table_load(const void *bytes, size_t size, const etawake_plan *plan,
                                etawake_table **table, etawake_error *error)
{
    USE_DEFAULT_FLOAT_STATE;
    if (table == NULL || bytes == NULL) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the %s is NULL",
                    table == NULL ? "pointer for the table" : "array of bytes");
    }
    *table = NULL;
    etawake_code code = check_whole(bytes, size, error);
    if (code != ETAWAKE_OK) {
        return code;
    }
    etawake_table *made = calloc(1, sizeof *made);
    code = made != NULL ? read_table(bytes, size, made, error) : table_lacks_memory(error);
    if (code == ETAWAKE_OK && plan != NULL) {
        code = table_take_plan(made, plan, &(thread_team){.size = 1}, error);
        code = code == ETAWAKE_OK ? check_plan(made, error) : code;
    }
    if (code != ETAWAKE_OK) {
        etawake_table_free(made);
        return code;
    }
    *table = made;
    return ETAWAKE_OK;
}
