#include "plasma/field_samples.h"

#include "plasma/harmonics.h"

/* Of the least plasma frequency: slower growth is not seen. */
#define SLOWEST_GROWTH 1e-9

enum { CANCEL_INTERVAL = 1 << 15 }; /* in the units of dielectric.cost */

void sampler_take_frame(field_sampler *sampler, int frame)
{
    sampler->frame = frame;
    for (int n = 0; n < sampler->medium.still.plasma.count; n++) {
        sampler->medium.flow[n] =
            vector_add(sampler->flow[n], -1.0, sampler->streams.items[frame].flow);
    }
}

double sampler_lift(const field_sampler *sampler, vector3 k, double omega)
{
    double fastest = 0.0;
    for (int n = 0; n < sampler->medium.still.plasma.count; n++) {
        double seen = fabs(omega + vector_dot(k, sampler->medium.flow[n]));
        fastest = seen > fastest && sampler->medium.still.plasma.species[n].traits.kinetic
                      ? seen
                      : fastest;
    }
    return sampler->lift + LEAST_GROWTH_SEEN * fastest;
}

/* Two temperatures give Im P terms of both signs. One is that of a species whose v_th is v_th_perp,
 * at the same k_x v_th, and has the sign of omega. This makes the batch's size their sum. */
static void split_damping(const field_sampler *sampler, int index, const space_waves *waves,
                          mode_batch *batch)
{
    plasma_species even = sampler->medium.still.plasma.species[index];
    mode_batch other = *batch;
    for (int n = 0; n < batch->count; n++) {
        other.k_x_re[n] *= even.traits.along / even.traits.across;
    }
    even.parameters.v_th = even.parameters.v_th_perp;
    species_update_traits(&even);
    sampler->medium.still.kernel(&even, 1, &other);
    for (int n = 0; n < batch->count; n++) {
        double omega =
            creal(waves->omega[n]) + vector_dot(waves->k[n], sampler->medium.flow[index]);
        double absorbed = copysign(other.p_im[n], omega);
        batch->size_im[n] = fabs(absorbed) + fabs(batch->p_im[n] - absorbed);
    }
}

void sampler_respond(field_sampler *sampler, const space_waves *waves, bool may_feed,
                     field_samples *found)
{
    const etawake_plasma *plasma = &sampler->medium.still.plasma;
    for (int n = 0; n < waves->count; n++) {
        found->value[n] = found->size[0][n] =
            vector_dot(waves->k[n], waves->k[n]) + sampler->screening;
        found->size[1][n] = 0.0;
    }
    for (int index = 0; index < plasma->count; index++) {
        const species_traits *own = &plasma->species[index].traits;
        if (!own->kinetic) {
            continue;
        }
        mode_batch batch;
        space_respond(&sampler->medium, index, waves, true, &batch);
        bool splits = may_feed && harmonics_can_feed(own);
        if (splits) {
            split_damping(sampler, index, waves, &batch);
        }
        for (int n = 0; n < waves->count; n++) {
            found->value[n] += mode_batch_response(&batch, n);
            found->size[0][n] += batch.size_re[n];
            found->size[1][n] += batch.size_im[n];
        }
        work_spend(&sampler->work,
                   (splits ? 2 : 1) * (uint64_t)waves->count * ((uint64_t)own->cost + 1));
    }
}

static double complex disperse(void *sampler, plasma_wave wave, double *size)
{
    space_waves one;
    one.count = 1;
    one.k[0] = wave.k;
    one.omega[0] = wave.omega;
    field_samples found;
    sampler_respond(sampler, &one, false, &found);
    *size = found.size[0][0] + found.size[1][0];
    return found.value[0];
}

wave_medium sampler_wave_medium(field_sampler *sampler)
{
    return (wave_medium){disperse, sampler, &sampler->medium.still.plasma, sampler->spread,
                         sampler->symmetric ? NULL : &sampler->medium.axes};
}

double sampler_middle(value_range side)
{
    return side.low * side.high > 0.0 ? copysign(sqrt(side.low * side.high), side.low)
                                      : (side.low + side.high) / 2;
}

void sampler_lay_waves(field_sampler *sampler, const wave_box *box, space_waves *waves)
{
    double places[WAVE_AXES][3];
    for (int axis = 0; axis < WAVE_AXES; axis++) {
        places[axis][0] = box->side[axis].low;
        places[axis][1] = sampler_middle(box->side[axis]);
        places[axis][2] = box->side[axis].high;
    }
    sampler_take_frame(sampler, box->frame);
    waves->count = box_sample_count(sampler->axes);
    for (int n = 0; n < waves->count; n++) {
        double omega = places[FREQUENCY][n % 3];
        waves->k[n] = wave_box_k(box, places[K_ALONG][n / 3 % 3], places[K_FIRST][n / 9 % 3],
                                 places[K_SECOND][n / 27]);
        waves->omega[n] = CMPLX(omega, sampler_lift(sampler, waves->k[n], omega));
    }
}

static void measure(field_sampler *sampler)
{
    const etawake_plasma *plasma = &sampler->medium.still.plasma;
    const stream_list *streams = &sampler->streams;
    sampler->lift = INFINITY;
    for (int n = 0; n < plasma->count; n++) {
        sampler->flow[n] = sampler->medium.flow[n];
        sampler->screening += pow(plasma->species[n].traits.k_static, 2);
    }
    for (const stream *one = streams->items; one < streams->items + streams->count; one++) {
        sampler->lift = fmin(sampler->lift, SLOWEST_GROWTH * one->own->omega_p);
        for (const stream *other = streams->items; other < streams->items + streams->count;
             other++) {
            double apart = vector_length(vector_add(one->flow, -1.0, other->flow));
            sampler->spread = fmax(sampler->spread, apart + one->peaks);
        }
    }
}

void sampler_make(const etawake_plasma *plasma, uint64_t work_limit, field_sampler *sampler)
{
    *sampler = (field_sampler){.work = plasma_work(plasma, work_limit, CANCEL_INTERVAL),
                               .symmetric = !plasma->off_axis,
                               .axes = plasma->off_axis ? WAVE_AXES : WAVE_AXES - 1};
    sampler->work.weight = WORK_OF_W;
    space_medium_make(plasma, 0.0, isa_default(), &sampler->medium);
    streams_find(&sampler->medium, &sampler->streams);
    measure(sampler);
}
