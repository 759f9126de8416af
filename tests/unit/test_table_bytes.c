/* A table of forces that is saved and loaded. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/checksum.h"
#include "force_cases.h"

enum { ROOM = 1 << 20, WORD = 8 };

typedef struct saved_table {
    size_t size;
    unsigned char bytes[ROOM];
} saved_table;

static void save(const etawake_table *table, const char *note, saved_table *saved)
{
    size_t needed = 0;
    saved->size = ROOM;
    CHECK(etawake_table_save(table, note, NULL, &needed, NULL) == ETAWAKE_OK);
    CHECK(etawake_table_save(table, note, saved->bytes, &saved->size, NULL) == ETAWAKE_OK);
    CHECK(needed == saved->size);
}

/* Of the plasma `argon`, and small. */
static void save_small(saved_table *saved)
{
    etawake_plan *plan = field_plan(&argon, ETAWAKE_ROMBERG, 1e-2);
    etawake_table_info info;
    etawake_table *table = table_of(plan, (etawake_table_options){.radius = 1}, &info);
    save(table, "a note", saved);
    etawake_table_free(table);
    etawake_plan_free(plan);
}

static void a_loaded_table_gives_the_same_bits(void)
{
    static saved_table saved;
    static saved_table again;
    static cluster before;
    static cluster after;
    wake_case slanted = argon;
    slanted.species[0].drift_y = 0.4;
    etawake_plan *plan = field_plan(&slanted, ETAWAKE_ROMBERG, 1e-3);
    etawake_table_info info;
    etawake_table *table = table_of(plan, (etawake_table_options){0}, &info);
    scatter(1, 4, &before);
    scatter(1, 4, &after);
    CHECK(add_up(NULL, table, MANY, 1, &before, NULL) == ETAWAKE_OK && *info.note == '\0');
    save(table, "8 bytes!", &saved);
    etawake_table_free(table);
    for (int with_plan = 0; with_plan < 2; with_plan++) {
        etawake_table_info loaded = {.size = sizeof loaded};
        CHECK(etawake_table_load(saved.bytes, saved.size, with_plan ? plan : NULL, &table, NULL) ==
              ETAWAKE_OK);
        CHECK(add_up(NULL, table, MANY, 2, &after, NULL) == ETAWAKE_OK);
        CHECK(memcmp((char *)before.forces, (char *)after.forces, sizeof after.forces) == 0);
        CHECK(etawake_table_describe(table, &loaded, NULL) == ETAWAKE_OK);
        CHECK(strcmp(loaded.note, "8 bytes!") == 0 && loaded.force_factor == 1);
        CHECK(loaded.bytes == info.bytes && loaded.reach == info.reach &&
              loaded.error == info.error);
        save(table, NULL, &again);
        CHECK(again.size == saved.size && memcmp(again.bytes, saved.bytes, saved.size) == 0);
        size_t room = saved.size - 1;
        CHECK(etawake_table_save(table, NULL, again.bytes, &room, NULL) == ETAWAKE_BAD_ARGUMENT);
        etawake_table_free(table);
    }
    etawake_plan_free(plan);
}

static void the_table_does_not_depend_on_the_threads(void)
{
    static saved_table saved[2];
    for (int method = ETAWAKE_ROMBERG; method <= ETAWAKE_SPECTRAL; method += 2) {
        etawake_plan *plan = field_plan(&argon, method, 1e-3);
        for (int n = 0; n < 2; n++) {
            etawake_table_info info;
            etawake_table *table =
                table_of(plan, (etawake_table_options){.threads = 1 + 2 * n}, &info);
            save(table, NULL, &saved[n]);
            etawake_table_free(table);
        }
        CHECK(saved[0].size == saved[1].size &&
              memcmp(saved[0].bytes, saved[1].bytes, saved[0].size) == 0);
        etawake_plan_free(plan);
    }
}

static void only_its_own_plan_solves_the_rest(void)
{
    static saved_table saved;
    static cluster pair = {.places = {{0, 0, 0}, {3, 0, 0}, {3, 0.5, 0}}, .charges = {1, 1, 1}};
    save_small(&saved);
    etawake_table *table = NULL;
    etawake_error error;
    double force[3];
    CHECK(etawake_table_load(saved.bytes, saved.size, NULL, &table, NULL) == ETAWAKE_OK);
    CHECK(add_up(NULL, table, 3, 1, &pair, NULL) == ETAWAKE_OK && isnan(pair.forces[0][0]));
    CHECK(pair.cause[0] == ETAWAKE_CAUSE_NO_PLAN && pair.sums.missed_pairs == 4);
    CHECK(etawake_table_pair(table, pair.places[1], force, NULL, &error) == ETAWAKE_UNSUPPORTED);
    CHECK(strstr(error.message, "load the table with its wake or plan") && isnan(force[0]));
    etawake_charges given = {sizeof given, 3, pair.places[0], pair.charges, .cutoff = 0.9};
    pair.sums.judges_cutoff = 1;
    CHECK(etawake_table_forces(table, &given, &pair.sums, NULL) == ETAWAKE_OK);
    CHECK(isnan(pair.sums.left_out) && strstr(pair.sums.cutoff_warning.message, "is not known"));
    etawake_table_free(table);
    wake_case other = argon;
    for (int n = 0; n < 2; n++, other.speed /= 2) {
        etawake_plan *plan = field_plan(&other, ETAWAKE_ROMBERG, 1e-6);
        etawake_code code = etawake_table_load(saved.bytes, saved.size, plan, &table, &error);
        CHECK(n == 0 ? code == ETAWAKE_OK && add_up(NULL, table, 3, 1, &pair, NULL) == ETAWAKE_OK &&
                           pair.sums.solved_pairs == 4 && pair.sums.missed_pairs == 0
                     : code == ETAWAKE_BAD_ARGUMENT && !table &&
                           strstr(error.message, "for another wake"));
        etawake_table_free(table);
        etawake_plan_free(plan);
    }
}

static int always(void *unused)
{
    (void)unused;
    return 1;
}

static void a_sum_without_a_plan_can_be_cancelled(void)
{
    enum { COUNT = 600 };
    static saved_table saved;
    static double numbers[7 * COUNT];
    save_small(&saved);
    for (int n = 0; n < 4 * COUNT; n++) {
        numbers[n] = 1e-4 * n;
    }
    const etawake_charges given = {sizeof given, COUNT, numbers, numbers, .cancel = always};
    etawake_forces sums = {sizeof sums, .forces = numbers + (ptrdiff_t)4 * COUNT};
    etawake_table *table = NULL;
    CHECK(etawake_table_load(saved.bytes, saved.size, NULL, &table, NULL) == ETAWAKE_OK);
    CHECK(etawake_table_forces(table, &given, &sums, NULL) == ETAWAKE_CANCELLED);
    etawake_table_free(table);
}

/* From memory of just that size, so that the sanitizers see any reading beyond it. */
static bool is_refused(const saved_table *saved, size_t size, etawake_code code, const char *words)
{
    etawake_table *table = NULL;
    etawake_error error = {""};
    void *exact = malloc(size + (size == 0));
    bool refused =
        etawake_table_load(memcpy(exact, saved->bytes, size), size, NULL, &table, &error) == code;
    free(exact);
    return refused && !table && strstr(error.message, words);
}

static void any_damage_is_refused(void)
{
    static saved_table saved;
    save_small(&saved);
    for (size_t n = 0; n < saved.size; n++) {
        CHECK(is_refused(&saved, n, ETAWAKE_BAD_ARGUMENT,
                         n > 0 ? "fewer than were saved" : "not a saved"));
        saved.bytes[n] ^= 1U << n % 8;
        CHECK(is_refused(&saved, saved.size, ETAWAKE_BAD_ARGUMENT, "damaged"));
        saved.bytes[n] ^= 1U << n % 8;
    }
    CHECK(is_refused(&saved, saved.size + 1, ETAWAKE_BAD_ARGUMENT, "more than were saved"));
}

/* Changes a word, and mends the checksum. */
static void rewrite(saved_table *saved, size_t index, uint64_t word)
{
    uint64_t state = CHECKSUM_START;
    for (size_t n = 0; n < saved->size / WORD; n++) {
        uint64_t own = 0;
        for (size_t byte = 0; byte < WORD; byte++) {
            unsigned char *at = &saved->bytes[n * WORD + byte];
            *at = n == index                    ? (unsigned char)(word >> 8 * byte)
                  : n + 1 == saved->size / WORD ? (unsigned char)(state >> 8 * byte)
                                                : *at;
            own |= (uint64_t)*at << 8 * byte;
        }
        state = checksum_word(state, own);
    }
}

/* Such a table may give nonsense, but it must not read outside itself or search for ever. */
static void a_faulty_writer_does_no_harm(void)
{
    static saved_table sound;
    static saved_table saved;
    static cluster all;
    const uint64_t words[] = {0, 1, 3, 9, 1 << 20, UINT64_MAX, UINT64_MAX - 1, UINT64_MAX - 2};
    save_small(&sound);
    scatter(2, 0.5, &all);
    saved = sound;
    rewrite(&saved, 1, 2);
    CHECK(is_refused(&saved, saved.size, ETAWAKE_UNSUPPORTED, "has version 2"));
    int refusals = 0;
    for (size_t n = 0; n < 48 * sizeof words / sizeof *words; n++) {
        memcpy(saved.bytes, sound.bytes, sound.size);
        rewrite(&saved, 3 + n % 48, words[n / 48]);
        etawake_table *table = NULL;
        if (etawake_table_load(saved.bytes, saved.size, NULL, &table, NULL) == ETAWAKE_OK) {
            (void)add_up(NULL, table, FEW, 1, &all, NULL);
        }
        refusals += table == NULL;
        etawake_table_free(table);
    }
    CHECK(refusals > 50);
}

/* tests/table_1/README.md says how it was made. */
static void version_1_still_loads(void)
{
    static saved_table saved;
    char path[4096];
    const char *source = getenv("ETAWAKE_SOURCE");
    snprintf(path, sizeof path, "%s/tests/table_1/argon.table", source ? source : ".");
    FILE *file = fopen(path, "rb");
    if (!CHECK(file != NULL)) {
        return;
    }
    saved.size = fread(saved.bytes, 1, ROOM, file);
    fclose(file);
    etawake_plan *plan = field_plan(&argon, ETAWAKE_ROMBERG, 1e-6);
    etawake_table *table = NULL;
    CHECK(etawake_table_load(saved.bytes, saved.size, NULL, &table, NULL) == ETAWAKE_OK);
    for (int n = 0; n < 12; n++) {
        double y = 0.1 * pow(2, n);
        double force[3];
        solution exact = solve_at(plan, ETAWAKE_ELECTRIC, -1, y);
        CHECK(etawake_table_pair(table, (double[]){-1, y, 0}, force, NULL, NULL) == ETAWAKE_OK);
        CHECK_CLOSE(force[0] * (1 + y * y), exact.r2_ex, 1e-2);
        CHECK_CLOSE(force[1] * (1 + y * y), exact.r2_ey, 1e-2);
    }
    etawake_table_free(table);
    etawake_plan_free(plan);
}

int main(void)
{
    RUN(a_loaded_table_gives_the_same_bits);
    RUN(the_table_does_not_depend_on_the_threads);
    RUN(only_its_own_plan_solves_the_rest);
    RUN(a_sum_without_a_plan_can_be_cancelled);
    RUN(any_damage_is_refused);
    RUN(a_faulty_writer_does_no_harm);
    RUN(version_1_still_loads);
    return harness_finish();
}
