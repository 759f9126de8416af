/* How a problem's calls report their errors and warnings. */
#ifndef ETAWAKE_PROBLEM_RECORDS_H
#define ETAWAKE_PROBLEM_RECORDS_H

#include <locale.h>

#include "base/float_state.h"
#include "problem/problem.h"

/* The caller's locale, in which numbers might be written and read with a decimal comma. */
typedef struct call_locale {
    locale_t plain;
    locale_t callers;
} call_locale;

call_locale call_begin(etawake_problem *problem);
void call_end(const call_locale *locale);

/* Each public function on a problem begins with this, which returns if the problem is NULL. It ends
 * with `return call_outcome(problem, error)`. */
#define BEGIN_CALL(problem, error)                                                                 \
    if ((problem) == NULL) {                                                                       \
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the problem is NULL");                           \
    }                                                                                              \
    USE_DEFAULT_FLOAT_STATE;                                                                       \
    const call_locale callers_locale __attribute__((cleanup(call_end), unused)) =                  \
        call_begin(problem)

/* The first failure since BEGIN_CALL. */
etawake_code call_outcome(const etawake_problem *problem, etawake_error *error);

/* The address of what concerns no key. */
#define WHOLE_PROBLEM ((key_address){0})

/* That of a name which a call gave. */
#define NAMED(name) ((key_address){.typed = (name)})

/* As a record gives it: "species.ions.drift". */
short_text format_address(key_address about);

/* Each adds a record, and those of errors fail the call. They return false. A kind stands for one
 * message, since a sweep shows a warning of each kind once. */
bool record_error(etawake_problem *problem, const char *kind, key_address about, const char *format,
                  ...) PRINTF_LIKE(4);
void record_warning(etawake_problem *problem, const char *kind, key_address about,
                    const char *format, ...) PRINTF_LIKE(4);

/* Whether a call to another part of the library went well. If not, this one fails as it did. */
bool record_outcome(etawake_problem *problem, const char *kind, key_address about,
                    etawake_code code, const etawake_error *error);

/* Each returns whether its condition holds, and otherwise fails the call. */
bool require_memory(etawake_problem *problem, const void *memory);
bool require_argument(etawake_problem *problem, const void *pointer, const char *name);
bool require_resolved(etawake_problem *problem);

/* abi_struct_read, which fails the call. */
bool require_struct(etawake_problem *problem, void *ours, size_t our_size, size_t first_size,
                    const void *theirs, const char *name);

/* NULL past the last. */
const etawake_record *records_get(const etawake_problem *problem, size_t index);

/* The first of that kind, or NULL. */
const etawake_record *records_find(const etawake_problem *problem, const char *kind);

/* True once further errors would only be counted. */
bool records_are_full(const etawake_problem *problem);

void records_clear(etawake_problem *problem);

/* ---- The words of each voice ---- */

/* " (line 3, column 7)" for a key that a file has, or else "". */
short_text say_where(key_address address);

/* "model = 'kappa' or 'fermi'", or "Kappa or Fermi", with a bit for each model. */
short_text say_models(const etawake_problem *problem, unsigned models);
short_text say_model(const etawake_problem *problem, const key_section *species);

/* The advice to give a species one of those models, with what it needs to stay what it is. */
short_text advise_models(const etawake_problem *problem, const key_section *species,
                         unsigned models);

/* The advice that turns static electrons into ones that move. */
short_text advise_kinetic_electrons(const etawake_problem *problem);

/* "&particle", or "the particle". */
const char *say_particle(const etawake_problem *problem);

/* Its name, or else "species 2". */
short_text say_species(const problem_physics *physics, size_t index);

#endif
