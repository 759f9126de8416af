/* A draft holds the groups and attributes of a file in memory. The functions of hdf.h that add or
 * read those take DRAFT_FILE for the calling thread's draft, and then do not call HDF5. So the code
 * that describes a result, or reads one, serves a draft too, and on any thread. */
#ifndef ETAWAKE_DRAFT_H
#define ETAWAKE_DRAFT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { DRAFT_FILE = -2 }; /* HDF5's own identifiers are positive, or -1 */

/* The attributes come last. */
typedef enum draft_kind {
    DRAFT_GROUP,
    DRAFT_SCALE, /* `name` is the scale of the object's dimension `integer` */
    DRAFT_TEXT,
    DRAFT_NUMBER,
    DRAFT_INTEGER
} draft_kind;

typedef struct draft_entry {
    draft_kind kind;
    const char *object; /* once added, without a leading slash */
    const char *name;   /* "" for a group */
    const char *text;
    double number;
    int64_t integer;
} draft_entry;

/* Copies the entry's texts. False if memory runs out. */
bool draft_add(draft_entry entry);

/* In the order in which they were added. */
const draft_entry *draft_entries(size_t *count);

/* NULL if there is none. */
const draft_entry *draft_find(const char *object, const char *name);

/* Stores a double or an int64_t. False unless the attribute is there, and of that kind. */
bool draft_get(const char *object, const char *name, draft_kind kind, void *value);

/* Empties the draft, and frees its memory. */
void draft_clear(void);

#endif
