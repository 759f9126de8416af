/* Memory that is released all at once. A deck is read before any result is touched, so when memory
 * runs out these functions say so and end the program. */
#ifndef ETAWAKE_ARENA_H
#define ETAWAKE_ARENA_H

#include <stddef.h>

typedef struct memory_arena {
    struct arena_block *last;
} memory_arena;

/* Zeroed memory. */
void *arena_new(memory_arena *arena, size_t size);

/* Like realloc, for NULL or for memory of this arena. Added bytes are zero only if it was NULL. */
void *arena_resize(memory_arena *arena, void *memory, size_t size);

char *arena_copy(memory_arena *arena, const char *text, size_t length);
char *arena_print(memory_arena *arena, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

void arena_free(memory_arena *arena);

/* A string that grows. Start it with only `arena` set; `text` is NULL until the first addition. */
typedef struct arena_string {
    memory_arena *arena;
    char *text;
    size_t length;
    size_t capacity;
} arena_string;

void arena_string_add(arena_string *string, const char *text, size_t length);
void arena_string_print(arena_string *string, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
