/* What makes two runs the same problem. */
#include <inttypes.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "deck/reader.h"
#include "text/number.h"
#include "util/checksum.h"
#include "util/text.h"

/* These lists are frozen: any change to them would change the fingerprints of old decks. A new key
 * or group needs no entry. */
static const struct {
    const char *group;
    const char *keys;
    const char *counted_at_default;
} released[] = {
    {"run", "title output fields units", "units"},
    {"particle", "speed mach energy_ev mass_amu charge k_max", "charge"},
    {"species",
     "name model role omega_p v_th k_debye omega_c v_fermi k_fermi theta density temperature_ev "
     "temperature_k mass_amu charge_number temperature_perp_ev temperature_perp_k kappa "
     "v_th_perp drift collision_rate drift_y drift_z axis flow_mach k_max",
     "model drift collision_rate"},
    {"background", "magnetic_field", ""},
    {"grid",
     "kind x_min x_max nx x y_min y_max ny y z_min z_max nz z r_min r_max nr r "
     "psi_min psi_max npsi psi file",
     "kind y_min"},
    {"solver", "method tolerance", "tolerance"},
    {"sweep", "key values min max count spacing key2 values2 min2 max2 count2 spacing2", ""},
    {"", "", ""}};

/* The last row serves all later groups. */
static size_t row_of(const etawake_key *key)
{
    size_t row = 0;
    while (*released[row].group && strcmp(released[row].group, key->group) != 0) {
        row++;
    }
    return row;
}

static bool is_default(const etawake_key *key, const etawake_setting *setting)
{
    double number = 0;
    if (!key->default_text || setting->count != 1) {
        return false;
    }
    if (key->type == ETAWAKE_NUMBER) {
        return number_parse(key->default_text, '.', &number) == NUMBER_OK &&
               number == *setting->numbers;
    }
    return strcmp(key->default_text,
                  setting->text ? setting->text
                                : etawake_key_keyword(setting->key, (int)*setting->numbers)) == 0;
}

/* Where a name is among `words`, in bytes. One that is absent comes after them all. */
static size_t place_among(const char *name, const char *words)
{
    const char *word = words;
    while (*word && !text_is_among(word, strcspn(word, " "), name)) {
        word += strcspn(word, " ");
        word += *word == ' ';
    }
    return (size_t)(word - words);
}

/* Released names come in their frozen order, and later ones after them, by the alphabet. */
static int compare_keys(const void *first, const void *second)
{
    const etawake_key *one = &deck_keys[*(const int *)first];
    const etawake_key *other = &deck_keys[*(const int *)second];
    bool apart = strcmp(one->group, other->group) != 0;
    size_t place = apart ? row_of(one) : place_among(one->name, released[row_of(one)].keys);
    size_t its = apart ? row_of(other) : place_among(other->name, released[row_of(one)].keys);
    return place != its ? (place > its) * 2 - 1
           : apart      ? strcmp(one->group, other->group)
                        : strcmp(one->name, other->name);
}

/* Sorted once, since a sweep takes thousands of fingerprints. */
static int sorted_keys[MOST_KEYS];

static void sort_keys(void)
{
    size_t count = 0;
    for (int key = 1; key_exists(key); key++) {
        sorted_keys[count++] = key;
    }
    qsort(sorted_keys, count, sizeof *sorted_keys, compare_keys);
}

/* A table counts by its digest, alike from a file and from lists. A derived value follows from the
 * others, and its last bits may depend on the machine. */
static bool counts(const etawake_key *key, const etawake_setting *setting)
{
    if (setting->flags & ETAWAKE_SETTING_DERIVED) {
        return false;
    }
    return key_is_among(setting->key, released[row_of(key)].counted_at_default) ||
           (!(key->traits & ETAWAKE_KEY_FILE) && deck_table_column(setting->key) == TABLE_COLUMNS &&
            !is_default(key, setting));
}

/* Points count alike from a file and from lists. */
static bool counts_in_list(const etawake_key *key, const etawake_setting *setting)
{
    return counts(key, setting) && !key_is_among(setting->key, "x y z");
}

uint64_t fingerprint_points(uint64_t state, const etawake_grid *points)
{
    const double *const axes[] = {points->first, points->second, points->third};
    for (int n = 0; n < GRID_AXES && axes[n]; n++) {
        state = checksum_word(state, checksum_axis(n, 0, axes[n], points->columns));
    }
    return state;
}

fingerprint fingerprint_of(const problem *built, bool mach_was_corrected, memory_arena *arena)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, sort_keys);
    char *text =
        deck_write(built, sorted_keys, built->points.first ? counts_in_list : counts, arena);
    uint64_t state = CHECKSUM_START;
    for (const char *line = text; *line;) {
        size_t length = strcspn(line, "\n") + 1;
        state = checksum_bytes(state, line, length);
        line += length;
    }
    arena_resize(arena, text, 0); /* long lists make it tens of megabytes */
    state = fingerprint_points(state, &built->points);
    for (size_t i = 0; i < built->table_count; i++) {
        state = problem_table(built, i) ? checksum_word(state, built->tables[i].digest) : state;
    }
    if (mach_was_corrected) {
        state = checksum_word(state, 1);
    }
    fingerprint print;
    snprintf(print.text, sizeof print.text, "%016" PRIx64, state);
    return print;
}
