/* What each species can do to the waves in a box, as far as bounds can tell without its response.
 * This shows the search of field_modes.c where samples could miss something, and where none are
 * needed. */
#ifndef ETAWAKE_STREAMS_H
#define ETAWAKE_STREAMS_H

#include "math/value_range.h"
#include "plasma/space_response.h"

enum { K_ALONG, K_FIRST, K_SECOND, FREQUENCY, WAVE_AXES };

/* k is the sum of the first three coordinates times their edges. Those begin as the axes of a
 * space_medium. */
typedef struct wave_box {
    value_range side[WAVE_AXES];
    vector3 edge[FREQUENCY];
    int frame; /* the stream in whose frame the frequency is measured */
} wave_box;

static inline vector3 wave_box_k(const wave_box *box, double along, double first, double second)
{
    vector3 k = vector_scale(box->edge[K_ALONG], along);
    return vector_add(vector_add(k, first, box->edge[K_FIRST]), second, box->edge[K_SECOND]);
}

/* A frame in which a species resonates. A field-driven one has two: its drift's, and its gas's. */
typedef struct stream {
    const species_traits *own;
    vector3 axis;
    vector3 flow;  /* as in a space_medium */
    double peaks;  /* it absorbs every wave that is faster than this, unless harmonics feed that */
    double extent; /* a table has detail within this speed */
    bool is_gas;
} stream;

typedef struct stream_list {
    int count;
    stream items[2 * ETAWAKE_MAX_SPECIES];
} stream_list;

/* The list points into the medium. */
void streams_find(const space_medium *medium, stream_list *streams);

/* How far a box is from resolving a part of P, and the axis along which to divide it. */
typedef struct shortfall {
    double ratio; /* 1 or less if it does */
    int axis;
    double in_width; /* the same, if only the change of the resonance's width is counted */
} shortfall;

typedef struct response_part {
    double most; /* a bound on its size */
    shortfall lack;
} response_part;

typedef struct stream_view {
    double sign;   /* of Im P throughout, or 0 if that is not known */
    bool screens;  /* Re P > 0 throughout */
    bool may_feed; /* through its harmonics */
    response_part harmonics;
    response_part bulk; /* the rest */
} stream_view;

/* The waves grow at the rate `lift`, plus LEAST_GROWTH_SEEN of their frequency or more. */
stream_view stream_view_of(const stream_list *streams, int index, const wave_box *box, double lift);

/* Slower growth, over the frequency, could be lost in the rounding of a magnetised response. */
#define LEAST_GROWTH_SEEN 1e-10

/* The least box that holds the same waves, and in which that stream's frequency is the side `axis`,
 * or if that is one of k, its Doppler shift changes along no other. */
wave_box wave_box_aligned(const stream_list *streams, int index, const wave_box *box, int axis);

/* That of |k|. */
value_range wave_box_wavenumbers(const wave_box *box);

#endif
