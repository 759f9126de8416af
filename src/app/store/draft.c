#include "store/draft.h"

#include <stdlib.h>
#include <string.h>

enum { ENTRIES_A_TIME = 128 }; /* which is enough for most results */

/* The texts of an entry share one allocation, which begins with its `object`. */
static _Thread_local struct {
    draft_entry *entries;
    size_t count;
} draft;

bool draft_add(draft_entry entry)
{
    if (draft.count % ENTRIES_A_TIME == 0) {
        draft_entry *more = realloc(draft.entries, (draft.count + ENTRIES_A_TIME) * sizeof *more);
        if (!more) {
            return false;
        }
        draft.entries = more;
    }
    const char *object = entry.object + (*entry.object == '/');
    const char *text = entry.text ? entry.text : "";
    char *own = malloc(strlen(object) + strlen(entry.name) + strlen(text) + 3);
    if (!own) {
        return false;
    }
    char *name = stpcpy(own, object) + 1;
    char *value = stpcpy(name, entry.name) + 1;
    stpcpy(value, text);
    draft.entries[draft.count++] =
        (draft_entry){entry.kind, own, name, value, entry.number, entry.integer};
    return true;
}

const draft_entry *draft_entries(size_t *count)
{
    *count = draft.count;
    return draft.entries;
}

const draft_entry *draft_find(const char *object, const char *name)
{
    object += *object == '/';
    for (size_t n = 0; n < draft.count; n++) {
        const draft_entry *own = &draft.entries[n];
        if (*own->name == *name && strcmp(own->name, name) == 0 &&
            strcmp(own->object, object) == 0) {
            return own;
        }
    }
    return NULL;
}

bool draft_get(const char *object, const char *name, draft_kind kind, void *value)
{
    const draft_entry *own = draft_find(object, name);
    if (!own || own->kind != kind) {
        return false;
    }
    memcpy(value, kind == DRAFT_NUMBER ? (const void *)&own->number : &own->integer,
           sizeof own->number);
    return true;
}

void draft_clear(void)
{
    while (draft.count > 0) {
        free((char *)draft.entries[--draft.count].object);
    }
    free(draft.entries);
    draft.entries = NULL;
}
