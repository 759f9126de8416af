/* The sum of the species' responses, on vectors. */
#include "models/response.h"
#include "plasma/plasma.h"

/* Repeats the last mode up to a whole number of vectors. */
static void pad(mode_batch *batch)
{
    double *columns[] = {batch->k_x_re, batch->k_x_im, batch->k_perp, batch->omega_re,
                         batch->omega_im};
    for (int n = batch->count; n % LANES != 0; n++) {
        for (size_t column = 0; column < sizeof columns / sizeof columns[0]; column++) {
            columns[column][n] = columns[column][n - 1];
        }
    }
}

static void load(const mode_batch *batch, mode_vectors *modes)
{
    modes->count = (batch->count + LANES - 1) / LANES;
    modes->frame = batch->frame;
    modes->precise = batch->precise;
    modes->real = false;
    for (int n = 0, at = 0; n < modes->count; n++, at += LANES) {
        modes->k_x[n] = vc_load(batch->k_x_re + at, batch->k_x_im + at);
        modes->k_perp_squared[n] = vload(batch->k_perp + at) * vload(batch->k_perp + at);
        modes->omega[n] = vc_load(batch->omega_re + at, batch->omega_im + at);
        if (batch->precise) {
            modes->k_squared[n] = modes->inverse_k[n] = (vcomplex){vsplat(1.0), vsplat(0.0)};
        } else {
            modes->k_squared[n] = vc_multiply(modes->k_x[n], modes->k_x[n]);
            modes->k_squared[n].re += modes->k_perp_squared[n];
            modes->inverse_k[n] = vc_reciprocal_root(modes->k_squared[n]);
        }
    }
}

VECTOR_INLINE void accumulate(double *re, double *im, vcomplex term, bool first)
{
    vc_store(re, im, first ? term : vc_add(vc_load(re, im), term));
}

void KERNEL(dielectric_respond)(const plasma_species *species, int count, mode_batch *batch)
{
    mode_vectors modes;
    pad(batch);
    load(batch, &modes);
    for (int index = 0; index < count; index++) {
        modes.traits = &species[index].traits;
        KERNEL(models)[species[index].model]->respond(&species[index].parameters, &modes);
        for (int n = 0, at = 0; n < modes.count; n++, at += LANES) {
            accumulate(batch->p_re + at, batch->p_im + at, modes.term[n], index == 0);
            if (batch->sized) {
                vcomplex size = mode_size(&modes, n);
                if (species[index].traits.driven) {
                    size.re = size.im = size.re + size.im;
                }
                accumulate(batch->size_re + at, batch->size_im + at, size, index == 0);
            }
        }
    }
}
