/* A command that a message advises, written so that it can be pasted into a POSIX shell. It takes a
 * line of its own at the message's end: report("...; to finish, run%s", command.text). */
#ifndef ETAWAKE_ADVICE_H
#define ETAWAKE_ADVICE_H

#include "util/text.h"

typedef struct advice {
    char text[8192];
    size_t length; /* beyond the text if the command did not fit, which the text then says */
} advice;

/* Starts with these words. A queue's log is read later and elsewhere, so in a job the command first
 * changes to the working directory. */
advice advice_start(const char *words);

/* Adds text as it is. */
void advice_add(advice *command, const char *text);

/* Adds a blank and a quoted name, which cannot be taken for an option. */
void advice_add_path(advice *command, const char *path);

/* "etawake VERB DECK --set ... -o OUTPUT", and then the `flags`, each after a blank. */
advice advice_for_deck(const char *verb, const char *deck, word_list overrides, const char *output,
                       const char *flags);

/* The same for the deck that is stored in `file`. */
advice advice_for_deck_in(const char *verb, const char *file, const char *output,
                          const char *flags);

static inline advice advice_for_stored_deck(const char *verb, const char *file, const char *flags)
{
    return advice_for_deck_in(verb, file, file, flags);
}

#endif
