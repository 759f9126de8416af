/* Memory that is released all at once. Its users need not check each allocation: when one fails,
 * their work is left at once, for the arena_guard that called it. */
#ifndef ETAWAKE_ARENA_H
#define ETAWAKE_ARENA_H

#include <setjmp.h>
#include <stdbool.h>
#include <stddef.h>

#include "common/format.h"

typedef struct memory_arena {
    struct arena_block *last;
    jmp_buf *escape;
} memory_arena;

/* Calls `work`, which alone may take memory from the arena. Returns false if that runs out.
 * Call arena_free in either case. */
bool arena_guard(memory_arena *arena, void (*work)(void *context), void *context);

/* Leaves the work as if an allocation had failed. */
_Noreturn void arena_give_up(const memory_arena *arena);

/* Zeroed memory. */
void *arena_new(memory_arena *arena, size_t size);

/* Like realloc, for NULL or for memory of this arena. Added bytes are zero only if it was NULL. */
void *arena_resize(memory_arena *arena, void *memory, size_t size);

char *arena_copy(memory_arena *arena, const char *text, size_t length);
char *arena_print(memory_arena *arena, const char *format, ...) PRINTF_LIKE(2);

void arena_free(memory_arena *arena);

/* A string that grows. Start it with only `arena` set; `text` is NULL until the first addition. */
typedef struct arena_string {
    memory_arena *arena;
    char *text;
    size_t length;
    size_t capacity;
} arena_string;

void arena_string_add(arena_string *string, const char *text, size_t length);
void arena_string_print(arena_string *string, const char *format, ...) PRINTF_LIKE(2);

#endif
