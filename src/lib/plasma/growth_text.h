/* What the stability check says of a wave, with its units. */
#ifndef ETAWAKE_GROWTH_TEXT_H
#define ETAWAKE_GROWTH_TEXT_H

#include "plasma/plasma.h"

/* How each message begins that gives no verdict. */
#define UNDECIDED "the stability check cannot decide whether this plasma has a steady wake: "

/* The failure for a wave that may or may not grow. */
etawake_code growth_undecided(const etawake_plasma *plasma, const etawake_growth *wave,
                              etawake_error *error);

/* Why the plasma is refused. `omega_p` is that of its opaque species. */
void growth_describe_refusal(const etawake_plasma *plasma, const etawake_growth *growth,
                             double omega_p, etawake_error *error);

/* Brings that refusal up to date with `growth`, and adds a sentence. This displaces the usual
 * advice if the whole would be longer than `room`. */
void growth_extend_refusal(const etawake_plasma *plasma, const etawake_growth *growth,
                           const char *sentence, size_t room, etawake_error *error);

/* Sets the warning of growth that the user accepted, given those members of its judgement. */
void growth_describe_accepted(const etawake_plasma *plasma, double ceiling, double travel,
                              etawake_growth *growth);

/* Sets the warning of slow growth that was let pass. */
void growth_describe_slow(const etawake_plasma *plasma, etawake_growth *growth);

#endif
