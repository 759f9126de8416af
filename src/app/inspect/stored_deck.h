/* The deck that repeats a file's run, for `etawake info --deck`. */
#ifndef ETAWAKE_STORED_DECK_H
#define ETAWAKE_STORED_DECK_H

#include "store/reader.h"
#include "util/status.h"

/* Prints the stored deck, with a result's own points in place of its point file. */
exit_status stored_deck_print(reader *in);

#endif
