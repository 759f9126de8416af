/* What each species can do to the waves in a box, as far as bounds can tell without its response.
 * This shows the search of field_modes.c where samples could miss something, and where none are
 * needed. */
#ifndef ETAWAKE_STREAMS_H
#define ETAWAKE_STREAMS_H

#include "math/value_range.h"
#include "plasma/space_response.h"

/* The components of k are along the axes of a space_medium. None changes sign within a box. */
enum { K_ALONG, K_FIRST, K_SECOND, FREQUENCY, WAVE_AXES };

typedef struct wave_box {
    value_range side[WAVE_AXES];
    int frame; /* the stream in whose frame the frequency is measured */
} wave_box;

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

/* Each axis is that along which to divide the box, or -1 if its samples resolve that part of P. */
typedef struct stream_view {
    value_range omega; /* in the stream's frame */
    double sign;       /* of Im P throughout, or 0 if that is not known */
    bool may_feed;     /* through its harmonics */
    double bulk;       /* a bound on |P| without them */
    double peak;       /* and on what they add */
    int bulk_axis;
    int harmonic_axis;
} stream_view;

/* The waves grow at the rate `lift`, plus LEAST_GROWTH_SEEN of their frequency or more. */
stream_view stream_view_of(const stream_list *streams, int index, const wave_box *box, double lift);

/* Slower growth, over the frequency, could be lost in the rounding of a magnetised response. */
#define LEAST_GROWTH_SEEN 1e-10

/* The least box in that stream's frame which holds the same waves. */
wave_box wave_box_seen_by(const stream_list *streams, int index, const wave_box *box);

/* That of |k|. */
value_range wave_box_wavenumbers(const wave_box *box);

#endif
