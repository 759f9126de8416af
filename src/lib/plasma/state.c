#include "plasma/state.h"

#include <stdatomic.h>
#include <stdlib.h>

struct model_state {
    atomic_size_t holders;
    max_align_t contents[];
};

model_state *state_new(size_t size)
{
    model_state *state = calloc(1, sizeof *state + size);
    if (state != NULL) {
        atomic_init(&state->holders, 1);
    }
    return state;
}

void *state_contents(model_state *state)
{
    return state != NULL ? state->contents : NULL;
}

model_state *state_hold(model_state *state)
{
    if (state != NULL) {
        atomic_fetch_add(&state->holders, 1);
    }
    return state;
}

void state_release(model_state *state)
{
    if (state != NULL && atomic_fetch_sub(&state->holders, 1) == 1) {
        free(state);
    }
}
