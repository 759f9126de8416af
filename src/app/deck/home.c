/* No shell reads a deck, so a leading ~/ in one of its paths is expanded here. */
#include <stdlib.h>
#include <string.h>

#include "deck/deck.h"
#include "util/path.h"
#include "util/text.h"

const char *deck_expand_home(deck_settings *deck, deck_address address, const char *as_typed)
{
    const char *text = section_text(address.section, address.key);
    const char *slash = strchr(text, '/');
    if (*text != '~' || !slash) {
        return as_typed;
    }
    const char *name = deck_keys[address.key].name;
    const char *home = getenv("HOME");
    text_place place = section_place(address.section, address.key);
    path_text folder = path_format("%.*s", (int)(strlen(as_typed) - strlen(slash)), as_typed);
    if (path_exists(folder.text)) {
        if (slash == text + 1) {
            diagnose_warning(deck->log, place,
                             "%s = '%s' means the folder that is named ~, since there is one; for "
                             "your home folder, write its path out",
                             name, excerpt(text).text);
        }
    } else if (slash == text + 1 && home && *home == '/') {
        return arena_print(deck->arena, "%s%s", home, slash);
    } else {
        diagnose_warning(deck->log, place,
                         "%s = '%s' is taken as it is, since %s; write the path out", name,
                         excerpt(text).text,
                         slash == text + 1 ? "HOME is not set to a folder" : "only ~/ is expanded");
    }
    return as_typed;
}
