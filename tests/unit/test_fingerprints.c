/* Each key keeps its part in the fingerprint and in the resolved deck. The decks are those of
 * tests/fingerprints, whose README.md explains their comments. */
#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "deck/keys.h"
#include "deck/load.h"
#include "harness.h"

static const char OTHER_VALUE[] = " ! or ";

static glob_t decks;

/* Reads `text` in place of the file, if it is given. NULL if the deck is refused. */
static problem *load(const char *path, const char *text)
{
    problem_source source = {path, text, .skip_stability = true, .silent = true};
    problem *loaded = NULL;
    problem_load(&source, &loaded);
    return loaded;
}

static bool same_fingerprint(const problem *one, const problem *other)
{
    return strcmp(one->fingerprint.text, other->fingerprint.text) == 0;
}

static bool resolved_deck_reads_back(const problem *first)
{
    problem *again = load(first->deck_file, first->resolved_deck);
    bool same = again && same_fingerprint(first, again) &&
                strcmp(first->resolved_deck, again->resolved_deck) == 0;
    problem_free(again);
    return same;
}

static void fingerprints_stay(void)
{
    CHECK(decks.gl_pathc > 0);
    for (size_t i = 0; i < decks.gl_pathc; i++) {
        problem *pinned = load(decks.gl_pathv[i], NULL);
        fingerprint expected;
        if (!CHECK(pinned && sscanf(pinned->deck, "! fingerprint %16s", expected.text) == 1 &&
                   strcmp(pinned->fingerprint.text, expected.text) == 0 &&
                   resolved_deck_reads_back(pinned))) {
            printf("# in %s\n", decks.gl_pathv[i]);
        }
        problem_free(pinned);
    }
}

/* `line` is the key's line in the pinned deck. */
static bool other_value_counts(const problem *pinned, int key, const char *line)
{
    char text[4096];
    snprintf(text, sizeof text, "%.*s%s", (int)(strchr(line, '=') + 1 - pinned->deck), pinned->deck,
             strstr(line, OTHER_VALUE) + strlen(OTHER_VALUE));
    problem *changed = load(pinned->deck_file, text);
    if (!changed) { /* these two decide which other keys a deck needs, so cannot change alone */
        return key_is_among(key, "units kind");
    }
    bool counts = CHECK(same_fingerprint(pinned, changed) ==
                        ((deck_keys[key].traits & ETAWAKE_KEY_FILE) != 0)) &&
                  CHECK(strcmp(pinned->resolved_deck, changed->resolved_deck) != 0) &&
                  CHECK(resolved_deck_reads_back(changed));
    problem_free(changed);
    return counts;
}

static void try_other_values(const problem *pinned, bool tried[static MOST_KEYS])
{
    const char *group = "";
    for (const char *line = pinned->deck; *line; line += strcspn(line, "\n") + 1) {
        char name[32] = "";
        const char *other = strstr(line, OTHER_VALUE);
        if (sscanf(line, "&%31s", name) == 1) {
            group = deck_group_in(name);
        } else if (other && other < strchr(line, '\n') && sscanf(line, "%31s", name) == 1) {
            int key = deck_find_key(group, name);
            tried[key] = true;
            if (!CHECK(key != NO_KEY && other_value_counts(pinned, key, line))) {
                printf("# %s in %s\n", name, pinned->deck_file);
            }
        }
    }
}

static void every_key_is_pinned_and_counts(void)
{
    bool tried[MOST_KEYS] = {false};
    for (size_t i = 0; i < decks.gl_pathc; i++) {
        problem *pinned = load(decks.gl_pathv[i], NULL);
        if (pinned) { /* fingerprints_stay reports one that is refused */
            try_other_values(pinned, tried);
        }
        problem_free(pinned);
    }
    etawake_key row = {.size = sizeof row};
    for (int key = 1; etawake_key_describe(key, &row, NULL) == ETAWAKE_OK; key++) {
        if (!CHECK(key < MOST_KEYS && tried[key])) {
            printf("# no deck in tests/fingerprints pins %s of &%s\n", row.name, row.group);
        }
    }
}

int main(void)
{
    const char *source = getenv("ETAWAKE_SOURCE");
    if (chdir(source ? source : ".") == 0) {
        glob("tests/fingerprints/*.nml", 0, NULL, &decks);
    }
    RUN(fingerprints_stay);
    RUN(every_key_is_pinned_and_counts);
    globfree(&decks);
    return harness_finish();
}
