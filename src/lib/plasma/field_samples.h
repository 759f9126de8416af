/* D = k^2 + P just above the real axis, in a box of waves, for the search of field_modes.c. */
#ifndef ETAWAKE_FIELD_SAMPLES_H
#define ETAWAKE_FIELD_SAMPLES_H

#include "math/zero_box.h"
#include "plasma/growing_wave.h"
#include "plasma/streams.h"

typedef struct field_sampler {
    space_medium medium; /* its flows are those in the frame of the stream `frame` */
    int frame;
    vector3 flow[ETAWAKE_MAX_SPECIES]; /* and these the caller's */
    stream_list streams;
    double spread;    /* of the streams' velocities, with their peaks */
    double screening; /* the static species' P */
    bool symmetric;   /* about the field. Only waves that harmonics may feed are then searched */
    int axes;         /* along which a box has a size */
    double lift;
    work_budget work;
} field_sampler;

typedef struct field_samples {
    double complex value[MAX_BOX_SAMPLES]; /* D */
    double size[2][MAX_BOX_SAMPLES];       /* of the terms of its real and imaginary parts */
} field_samples;

void sampler_make(const etawake_plasma *plasma, uint64_t work_limit, field_sampler *sampler);

/* Frequencies are then measured in the frame of that stream. */
void sampler_take_frame(field_sampler *sampler, int frame);

/* The Im omega at which a wave is sampled. */
double sampler_lift(const field_sampler *sampler, vector3 k, double omega);

/* A side that keeps clear of 0 is sampled evenly in its logarithm. */
double sampler_middle(value_range side);

/* Three along each side, and takes the box's frame. The frequency changes fastest, and then the
 * components of k in their order. */
void sampler_lay_waves(field_sampler *sampler, const wave_box *box, space_waves *waves);

/* With `may_feed`, the sizes allow for the terms of both signs that two temperatures give. */
void sampler_respond(field_sampler *sampler, const space_waves *waves, bool may_feed,
                     field_samples *found);

/* For following a root, in the present frame. */
wave_medium sampler_wave_medium(field_sampler *sampler);

#endif
