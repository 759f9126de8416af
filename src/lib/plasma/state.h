/* What a model works out once for a species, and keeps. It never changes afterwards, so every copy
 * of the species shares it, on any thread. It is freed when its last holder lets go. */
#ifndef ETAWAKE_STATE_H
#define ETAWAKE_STATE_H

#include <stddef.h>

typedef struct model_state model_state;

/* Of zeros, and with one holder; NULL if memory runs out. */
model_state *state_new(size_t size);

/* These take NULL too. */
void *state_contents(model_state *state);
model_state *state_hold(model_state *state);
void state_release(model_state *state);

#endif
