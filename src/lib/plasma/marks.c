#include "plasma/marks.h"

#include <float.h>

#define WIDEST_MARK 1.0

/* An angle is not known more finely. */
#define NARROWEST_MARK (64 * DBL_EPSILON)

void marks_add(sphere_marks *marks, sphere_mark mark)
{
    int at = marks->count < MAX_MARKS ? marks->count : MAX_MARKS - 1;
    for (int n = 0; n < marks->count; n++) {
        const sphere_mark *other = &marks->list[n];
        double apart = vector_length(vector_cross(other->unit, mark.unit));
        at = other->spot == mark.spot && apart < fmin(other->width, mark.width) ? n : at;
    }
    if (!(mark.width < (at < marks->count ? marks->list[at].width : WIDEST_MARK))) {
        return;
    }
    marks->count += at == marks->count;
    for (; at > 0 && marks->list[at - 1].width > mark.width; at--) {
        marks->list[at] = marks->list[at - 1];
    }
    marks->list[at] = mark;
}

/* The species is narrowest on that circle where it comes nearest to its axis, or across that. */
void marks_add_flow(sphere_marks *marks, const species_traits *own, vector3 flow)
{
    vector3 unit = vector_unit(flow);
    double nearest = hypot(own->along * vector_length(vector_cross(unit, own->axis)),
                           own->across * vector_dot(unit, own->axis));
    double width = own->along < own->across ? nearest : own->across;
    marks_add(marks, (sphere_mark){unit, width / vector_length(flow), false});
}

void marks_add_axis(sphere_marks *marks, const species_traits *own, double fastest)
{
    if (own->along != own->across) {
        double width = fmin(own->along, own->across) / fmax(fmax(own->along, own->across), fastest);
        marks_add(marks, (sphere_mark){own->axis, width, own->along < own->across});
    }
}

static void keep(line_marks *found, double along, double across, double width)
{
    if (width < WIDEST_MARK) {
        found->list[found->count++] =
            (line_mark){atan2(across, along), fmax(width, NARROWEST_MARK)};
    }
}

void marks_on_meridian(const sphere_marks *marks, const axes3 *axes, line_marks *found)
{
    for (const sphere_mark *mark = marks->list; mark < marks->list + marks->count; mark++) {
        vector3 m = axes_resolve(axes, mark->unit);
        double within = sqrt(m.x * m.x + m.y * m.y);
        if (mark->spot) {
            keep(found, m.y, m.x, (mark->width + fabs(m.z)) / within);
        } else {
            keep(found, m.x, -m.y, mark->width / within);
        }
    }
}

/* Where two bands cross, the meridians meet them in the other order. */
static void mark_crossing(const sphere_mark *one, const sphere_mark *other, const axes3 *axes,
                          line_marks *found)
{
    vector3 a = axes_resolve(axes, one->unit);
    vector3 b = axes_resolve(axes, other->unit);
    vector3 crossing = vector_cross(a, b);
    double steep_a = vector_length(vector_cross(a, vector_unit(vector_cross(crossing, UNIT_X))));
    double steep_b = vector_length(vector_cross(b, vector_unit(vector_cross(crossing, UNIT_X))));
    keep(found, crossing.y, crossing.z,
         (one->width * steep_b + other->width * steep_a) / hypot(crossing.y, crossing.z));
}

/* A band that passes near the pole runs along one meridian. */
void marks_around_pole(const sphere_marks *marks, const axes3 *axes, line_marks *found)
{
    for (int n = 0; n < marks->count; n++) {
        const sphere_mark *mark = &marks->list[n];
        vector3 m = axes_resolve(axes, mark->unit);
        double aside = hypot(m.y, m.z);
        if (mark->spot) {
            keep(found, m.y, m.z, mark->width / aside);
            continue;
        }
        keep(found, -m.z, m.y, (mark->width + fabs(m.x)) / aside);
        for (int other = 0; other < n && n < CROSSED_MARKS; other++) {
            if (!marks->list[other].spot) {
                mark_crossing(mark, &marks->list[other], axes, found);
            }
        }
    }
}
