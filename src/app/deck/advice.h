/* What to say of a key or value that is refused. Advice, once followed, gives what the user meant:
 * it never drops a unit or a number, and where there are two readings it gives both. */
#ifndef ETAWAKE_DECK_ADVICE_H
#define ETAWAKE_DECK_ADVICE_H

#include "deck/quantities.h"
#include "deck/reader.h"

/* ---- unit_advice.c ---- */

/* The key that a name such as energy_mev means, or NO_KEY. */
int key_named_with_unit(const char *group, const char *name);

/* Gives the problem the setting as broken, and keeps an item that has a unit in its name or values.
 * The advice waits for deck_advise_on_units, since it depends on the deck's units and on the
 * sweep's keys. */
void deck_refuse_unit(deck_reader *deck, etawake_setting setting, const namelist_item *item);
void deck_advise_on_units(deck_reader *deck);

/* ---- value_advice.c ---- */

/* How advice spells an assignment: "r(2) = " in a deck, and "grid.r(2)=" for --set. */
short_text format_assignment(const namelist_item *item, int key);

/* For a key that takes one value. */
void refuse_several(deck_reader *deck, int key, const namelist_item *item);

/* Of a list such as 0,5 1,5, which is read as four numbers. */
void warn_of_decimal_commas(deck_reader *deck, int key, const namelist_item *item);

#endif
