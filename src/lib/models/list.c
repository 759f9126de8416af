/* The list of models. make writes model_list.h from the files that local.mk names. */
#include "models/model.h"

#define MODEL(name) extern const species_model KERNEL(model_##name);
#include "model_list.h"
#undef MODEL

model_list KERNEL(models) = {
#define MODEL(name) &KERNEL(model_##name),
#include "model_list.h"
    NULL};
