/* Where a function of the direction of k changes fast, for the searches and integrals that must
 * not step over such a place.
 *
 * The sphere is swept by meridians: n = sin(latitude) pole + cos(latitude) first, with the axes
 * turned about their pole by the longitude. Since n and -n are alike, both have the period pi. */
#ifndef ETAWAKE_MARKS_H
#define ETAWAKE_MARKS_H

#include "plasma/plasma.h"

/* A band about the great circle at right angles to a unit vector, or a spot at its two ends. */
typedef struct sphere_mark {
    vector3 unit;
    double width; /* radians */
    bool spot;
} sphere_mark;

/* Bands that cross are marked too, among the narrowest few. */
enum {
    MAX_MARKS = 2 * ETAWAKE_MAX_SPECIES + 1,
    CROSSED_MARKS = 9,
    MAX_LINE_MARKS = MAX_MARKS + CROSSED_MARKS * CROSSED_MARKS / 2
};

typedef struct sphere_marks {
    int count;
    sphere_mark list[MAX_MARKS]; /* the narrowest first */
} sphere_marks;

/* One a radian wide is no mark. Parallel ones are merged, and a full list drops its widest. */
void marks_add(sphere_marks *marks, sphere_mark mark);

/* That of a flow through a species, within which it screens. */
void marks_add_flow(sphere_marks *marks, const species_traits *own, vector3 flow);

/* That of its own axis, if it has one. No flow through it is faster than `fastest`. */
void marks_add_axis(sphere_marks *marks, const species_traits *own, double fastest);

typedef struct line_mark {
    double place;
    double width;
} line_mark;

typedef struct line_marks {
    int count;
    line_mark list[MAX_LINE_MARKS];
} line_marks;

/* Each adds to `found`: the latitudes on the meridian of these axes, or the longitudes at which
 * the meridians change fast. */
void marks_on_meridian(const sphere_marks *marks, const axes3 *axes, line_marks *found);
void marks_around_pole(const sphere_marks *marks, const axes3 *axes, line_marks *found);

/* The angle from `from` up to the mark, from 0 to pi. */
static inline double mark_ahead(line_mark mark, double from)
{
    double ahead = mark.place - from;
    return ahead - PI * floor(ahead / PI);
}

#endif
