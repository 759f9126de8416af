#include "inspect/stored_deck.h"

#include <stdlib.h>
#include <string.h>

#include "deck/problem.h"
#include "store/chunks.h"
#include "store/manifest.h"
#include "text/items.h"
#include "util/log.h"

enum { VALUES_A_LINE = 4 };

/* The line of that key in a resolved deck, or NULL. No other group has a key of these names. */
static const char *line_of(const char *deck, const char *key)
{
    const char *found = strstr(deck, format_short("\n  %s = ", key).text);
    return found ? found + 1 : NULL;
}

static bool print_axis(const reader *in, int axis, double *values)
{
    const char *name = grid_axis_name(in->kind, axis);
    printf("  %s =", name);
    for (tile part = {0}; chunk_next(in, &part);) {
        if (!chunk_read(in, &part, name, values)) {
            return false;
        }
        for (size_t i = 0; i < part.columns; i++) {
            bool wraps = part.column + i > 0 && i % VALUES_A_LINE == 0;
            printf("%s %s", wraps ? "\n   " : "", format_number(values[i]).text);
        }
    }
    putchar('\n');
    return true;
}

static bool print_points(const reader *in)
{
    double *values = chunk_arrays(1);
    bool read = values != NULL;
    for (int axis = 0; read && axis < in->axes; axis++) {
        read = print_axis(in, axis, values);
    }
    free(values);
    return read;
}

/* A case of release 1.1.0 names its sweep's table as its output, and would replace that. One that
 * its sweep has moved names the place of another. */
static bool names_another_file(const reader *in, const char *line)
{
    static const char pattern[] = ".case-0000";
    const char *leaf = path_leaf(in->path);
    const char *stored = strstr(line, ".case-");
    const char *now = strstr(leaf, ".case-");
    return hdf_exists(in->file, "extrema") &&
           (!stored || stored > line + strcspn(line, "\n") || strstr(leaf, ".unused-") ||
            (now && strncmp(now, stored, strlen(pattern)) != 0));
}

/* The result's points are in the deck's own units, so no other unit goes with them. */
static bool print_lines(const reader *in, const char *deck, bool with_points)
{
    const char *file = with_points ? line_of(deck, "file") : NULL;
    const char *lengths = file ? line_of(deck, "lengths") : NULL;
    const char *output = line_of(deck, "output");
    bool read = true;
    for (const char *line = deck, *end = NULL; read && *line; line = end) {
        end = line + strcspn(line, "\n");
        end += *end == '\n';
        if (line == file) {
            read = print_points(in);
        } else if (!(file && strncmp(line, POINTS_MARK, strlen(POINTS_MARK)) == 0) &&
                   line != lengths && !(line == output && names_another_file(in, line))) {
            fwrite(line, 1, (size_t)(end - line), stdout);
        }
    }
    return read;
}

exit_status stored_deck_print(reader *in)
{
    bool has_points =
        reader_holds(in, "result") && reader_find_kind(in) && grid_kinds[in->kind].listed;
    if (has_points && !(reader_check_content(in) && manifest_holds(in, MANIFEST_AXES))) {
        return EXIT_BAD_INPUT;
    }
    char *deck = hdf_get_text(in->file, "/", "resolved_deck");
    bool printed = deck ? print_lines(in, deck, has_points && in->columns <= NAMELIST_MAX_VALUES)
                        : REPORT(false, "%s contains no deck", in->path);
    free(deck);
    return printed ? EXIT_DONE : EXIT_BAD_INPUT;
}
