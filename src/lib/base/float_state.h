/* A thread's floating-point settings: traps, rounding, flushing to zero, and the flags so far.
 *
 * The library computes with infinities, NaNs and underflow, and its rounding tricks assume rounding
 * to nearest. So each public function that touches a double begins with USE_DEFAULT_FLOAT_STATE,
 * and team.h does the same for other threads. Models and solvers need do nothing. */
#ifndef ETAWAKE_FLOAT_STATE_H
#define ETAWAKE_FLOAT_STATE_H

#include <fenv.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct float_state {
    bool is_whole; /* whether it is in `whole`, or in the two registers of x86-64 */
    uint16_t x87_control;
    uint32_t sse;
    fenv_t whole;
} float_state;

/* Stores the thread's state, and gives it the one in which a C program starts. */
void float_state_reset(float_state *saved);

/* Flags that were raised meanwhile are dropped. */
void float_state_restore(const float_state *saved);

/* Resets the state until the block is left, by any return, and declares `callers_float_state`. */
#define USE_DEFAULT_FLOAT_STATE                                                                    \
    float_state callers_float_state __attribute__((cleanup(float_state_restore)));                 \
    float_state_reset(&callers_float_state)

#endif
