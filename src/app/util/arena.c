#include "util/arena.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct arena_block {
    struct arena_block *earlier;
    struct arena_block *later;
    max_align_t data[];
} arena_block;

bool arena_guard(memory_arena *arena, void (*work)(void *context), void *context)
{
    jmp_buf escape;
    if (setjmp(escape) != 0) {
        return false;
    }
    arena->escape = &escape;
    work(context);
    return true;
}

void arena_give_up(const memory_arena *arena)
{
    longjmp(*arena->escape, 1);
}

static arena_block *checked(const memory_arena *arena, arena_block *block)
{
    if (!block) {
        arena_give_up(arena);
    }
    return block;
}

/* Makes a block's neighbours point at it, and returns its data. */
static void *link_block(memory_arena *arena, arena_block *block)
{
    if (block->earlier) {
        block->earlier->later = block;
    }
    if (block->later) {
        block->later->earlier = block;
    } else {
        arena->last = block;
    }
    return block->data;
}

void *arena_new(memory_arena *arena, size_t size)
{
    arena_block *block = checked(arena, calloc(1, sizeof *block + size));
    block->earlier = arena->last;
    return link_block(arena, block);
}

void *arena_resize(memory_arena *arena, void *memory, size_t size)
{
    if (!memory) {
        return arena_new(arena, size);
    }
    void *block = (char *)memory - offsetof(arena_block, data);
    return link_block(arena, checked(arena, realloc(block, sizeof(arena_block) + size)));
}

char *arena_copy(memory_arena *arena, const char *text, size_t length)
{
    return memcpy(arena_new(arena, length + 1), text, length);
}

void arena_free(memory_arena *arena)
{
    while (arena->last) {
        arena_block *block = arena->last;
        arena->last = block->earlier;
        free(block);
    }
}

/* Lengthens a string and returns where the added characters go. */
static char *extend(arena_string *string, size_t length)
{
    size_t start = string->length;
    string->length += length;
    if (string->length >= string->capacity) {
        string->capacity = 2 * string->length + 1;
        string->text = arena_resize(string->arena, string->text, string->capacity);
    }
    string->text[string->length] = '\0';
    return string->text + start;
}

void arena_string_add(arena_string *string, const char *text, size_t length)
{
    memcpy(extend(string, length), text, length);
}

static void add_formatted(arena_string *string, const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    int needed = vsnprintf(NULL, 0, format, arguments);
    size_t length = needed > 0 ? (size_t)needed : 0;
    vsnprintf(extend(string, length), length + 1, format, again);
    va_end(again);
}

void arena_string_print(arena_string *string, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_formatted(string, format, arguments);
    va_end(arguments);
}

char *arena_print(memory_arena *arena, const char *format, ...)
{
    arena_string string = {.arena = arena};
    va_list arguments;
    va_start(arguments, format);
    add_formatted(&string, format, arguments);
    va_end(arguments);
    return string.text;
}
