#include "plasma/symmetry.h"

#include <float.h>

#include "plasma/cold.h"

/* What a user's own rotation leaves in a vector, over the size of the numbers that make it. */
#define INPUT_ROUNDING (16 * DBL_EPSILON)

/* A direction that the plasma singles out, and the angle within which it is known. */
typedef struct bearing {
    vector3 vector;
    double slack;
} bearing;

static vector3 flow_past(const species_traits *own, vector3 observer)
{
    return vector_add(observer, 1.0, traits_flow(own, 0.0));
}

static int list_bearings(const etawake_plasma *plasma, vector3 observer,
                         bearing list[static 2 * ETAWAKE_MAX_SPECIES])
{
    int count = 0;
    for (int n = 0; n < plasma->count; n++) {
        const species_traits *own = &plasma->species[n].traits;
        vector3 flow = flow_past(own, observer);
        vector3 axis = plasma_species_axis(plasma, n);
        if (vector_length(axis) > 0.0) {
            list[count++] = (bearing){axis, INPUT_ROUNDING};
        }
        if (traits_feel_motion(own) && vector_length(flow) > 0.0) {
            double size = vector_length(observer) + traits_flow_speed(own, 0.0);
            list[count++] = (bearing){flow, INPUT_ROUNDING * size / vector_length(flow)};
        }
    }
    return count;
}

vector3 plasma_mean_flow(const etawake_plasma *plasma, vector3 observer)
{
    vector3 sum = {0};
    double size = 0.0;
    for (int n = 0; n < plasma->count; n++) {
        const species_traits *own = &plasma->species[n].traits;
        sum = vector_add(sum, own->omega_p * own->omega_p, flow_past(own, observer));
        size += own->omega_p * own->omega_p * vector_length(flow_past(own, observer));
    }
    return vector_length(sum) > INPUT_ROUNDING * size ? vector_unit(sum) : (vector3){0};
}

/* Stores the sine of the widest angle between two bearings that differ, or 0. */
static plasma_frame find_frame(const etawake_plasma *plasma, vector3 observer, double *widest)
{
    bearing list[2 * ETAWAKE_MAX_SPECIES];
    int count = list_bearings(plasma, observer, list);
    bearing best = {UNIT_X, INFINITY};
    for (int n = 0; n < count; n++) {
        best = list[n].slack < best.slack ? list[n] : best;
    }
    vector3 axis = vector_unit(best.vector);
    *widest = 0.0;
    for (int n = 0; n < count; n++) {
        double sine = vector_length(vector_cross(vector_unit(list[n].vector), axis));
        *widest = sine > list[n].slack + best.slack ? fmax(*widest, sine) : *widest;
    }
    double sense = vector_dot(plasma_mean_flow(plasma, observer), axis) < 0.0 ? -1.0 : 1.0;
    return (plasma_frame){
        *widest > 0.0 ? ETAWAKE_OBLIQUE : ETAWAKE_ROTATED, vector_scale(axis, sense),
        vector_scale(best.vector, ldexp(sense, -ilogb(vector_length(best.vector))))};
}

/* `cosine` is that between the old x and the new. If it is not 1 or -1, the traits of a hump that
 * is not plain no longer follow from its parameters. */
static void lay_along_x(plasma_species *species, double cosine, double drift)
{
    velocity_relief *relief = &species->traits.relief;
    if (!relief_is_plain(relief) && vector_length(species->traits.axis) > 0.0) {
        species->parameters.v_unit *= copysign(1.0, cosine);
        relief->lean *= cosine;
        relief->offset *= cosine;
    }
    if (traits_feel_motion(&species->traits)) {
        species->traits.drift = drift;
        species->parameters.drift = drift - relief->offset;
    }
    species->parameters.drift_y = species->traits.drift_y = 0.0;
    species->parameters.drift_z = species->traits.drift_z = 0.0;
    vector_store(species->parameters.axis, (vector3){0});
    species->traits.axis = (vector3){vector_length(species->traits.axis) > 0.0, 0.0, 0.0};
}

/* What keeps a plasma with a magnetic field from being solved in three dimensions, or NULL. */
static const char *crossed_obstacle(const etawake_plasma *plasma)
{
    for (int n = 0; n < plasma->count; n++) {
        const species_traits *own = &plasma->species[n].traits;
        if (own->driven && traits_are_magnetised(own)) {
            return "a magnetised field-driven flow, which must run along the field; a 'maxwellian' "
                   "species may cross it";
        }
        if (traits_are_quantum(own)) {
            return "a degenerate species";
        }
    }
    return plasma->opaque ? "a custom species, whose response must be symmetric about an axis"
           : cold_is_in(plasma)
               ? "a species with zero temperature; give that species its real temperature"
               : NULL;
}

static etawake_code refuse_oblique(const etawake_plasma *plasma, double sine, etawake_error *error)
{
    double degrees = asin(fmin(sine, 1.0)) * 180 / PI;
    if (plasma_has_field(plasma)) {
        return crossed_obstacle(plasma) == NULL
                   ? ETAWAKE_OK
                   : FAIL(error, ETAWAKE_UNSUPPORTED,
                          "the magnetic field, the flows past the charge and the species' axes are "
                          "up to %.2g degrees apart, and such a plasma cannot have %s",
                          degrees, crossed_obstacle(plasma));
    }
    bool by_k = plasma->dependence != DEPENDS_ON_DIRECTION;
    if (!by_k && !plasma->opaque && !cold_is_in(plasma)) {
        return ETAWAKE_OK;
    }
    return FAIL(error, ETAWAKE_UNSUPPORTED,
                "this plasma has no axis of symmetry, since its flows past the charge and its "
                "species' axes are up to %.2g degrees apart. Only the romberg method can solve "
                "such a plasma, and it then cannot treat %s, %s",
                degrees,
                by_k             ? plasma_dependence_cause(plasma)
                : plasma->opaque ? "a custom species"
                                 : "a species with zero temperature",
                by_k             ? "because the response then depends on |k|"
                : plasma->opaque ? "whose response must be symmetric about an axis"
                                 : "whose waves are never damped");
}

static etawake_code orient(const etawake_plasma *plasma, vector3 observer,
                           oriented_plasma *oriented, etawake_error *error)
{
    oriented->plasma = *plasma;
    oriented->frame = (plasma_frame){0};
    if (!plasma->off_axis) {
        return ETAWAKE_OK;
    }
    for (int n = 0; n < plasma->count; n++) {
        if (plasma->species[n].traits.humps > 1) {
            return FAIL(error, ETAWAKE_UNSUPPORTED,
                        "a %s species has several peaks in its distribution of v_x, so every drift "
                        "and axis in its plasma must be along x too",
                        models_baseline[plasma->species[n].model]->name);
        }
    }
    double widest = 0.0;
    oriented->frame = find_frame(plasma, observer, &widest);
    if (oriented->frame.symmetry == ETAWAKE_OBLIQUE) {
        return refuse_oblique(plasma, widest, error);
    }
    oriented->speed = 0.0;
    oriented->plasma.off_axis = false;
    oriented->plasma.field_given = (vector3){0};
    oriented->plasma.field = (vector3){plasma_has_field(plasma), 0.0, 0.0};
    for (int n = 0; n < plasma->count; n++) {
        vector3 flow = flow_past(&plasma->species[n].traits, observer);
        lay_along_x(&oriented->plasma.species[n], copysign(1.0, oriented->frame.axis.x),
                    0.0 - vector_dot(flow, oriented->frame.axis));
    }
    return ETAWAKE_OK;
}

etawake_code plasma_orient(const etawake_plasma *plasma, double speed, oriented_plasma *oriented,
                           etawake_error *error)
{
    oriented->speed = speed;
    return orient(plasma, (vector3){speed, 0.0, 0.0}, oriented, error);
}

/* The observer moves with a species, or stays with the gas through which a field drives one. */
etawake_code plasma_orient_alone(const etawake_plasma *plasma, oriented_plasma *oriented,
                                 etawake_error *error)
{
    vector3 observer = {0};
    bool driven = false;
    for (int n = plasma->count - 1; n >= 0; n--) {
        const species_traits *own = &plasma->species[n].traits;
        observer = own->kinetic ? vector_scale(traits_flow(own, 0.0), -1.0) : observer;
        driven |= own->driven;
    }
    oriented->speed = 0.0;
    return orient(plasma, driven ? (vector3){0} : observer, oriented, error);
}

void plasma_project(const etawake_plasma *plasma, double speed, vector3 n, etawake_plasma *line)
{
    line->count = plasma->count;
    line->dependence = plasma->dependence;
    line->domain = plasma->domain;
    line->opaque = line->off_axis = line->certified = false;
    line->field = line->field_given = (vector3){0};
    line->si = plasma->si;
    line->cancel = plasma->cancel;
    for (int index = 0; index < plasma->count; index++) {
        const species_traits *own = &plasma->species[index].traits;
        plasma_species *seen = &line->species[index];
        *seen = plasma->species[index];
        if (own->across != own->along) {
            seen->parameters.v_th = seen->traits.along = seen->traits.across =
                hypot(vector_dot(n, own->axis) * own->along,
                      vector_length(vector_cross(n, own->axis)) * own->across);
            seen->parameters.v_th_perp *= !relief_is_plain(&own->relief);
        }
        lay_along_x(seen, fmax(-1.0, fmin(n.x, 1.0)), -vector_dot(n, traits_flow(own, speed)));
        seen->traits.axis = (vector3){0};
    }
}

/* Solvers take only finite coordinates, and flag those that are too large. */
static double in_range(double coordinate)
{
    return isfinite(coordinate) ? coordinate : DBL_MAX;
}

/* Stores the square of the distance from the axis. Well away from that, this keeps its digits and
 * is several times faster than an exact product. Returns whether it did. */
static inline bool turn_plainly(vector3 axis, vector3 at, axial_point *found)
{
    const double least_squared_tangent = 1.0 / 256;
    found->x = vector_dot(at, axis);
    vector3 away = vector_add(at, -found->x, axis);
    found->y = vector_dot(away, away);
    return found->y < DBL_MAX && found->y > DBL_MIN + least_squared_tangent * found->x * found->x;
}

axial_point frame_point(const plasma_frame *frame, vector3 at)
{
    if (frame->symmetry == ETAWAKE_ABOUT_X) {
        return (axial_point){at.x, in_range(hypot(at.y, at.z))};
    }
    axial_point plain;
    if (turn_plainly(frame->axis, at, &plain)) {
        return (axial_point){plain.x, sqrt(plain.y)};
    }
    return (axial_point){in_range(plain.x), in_range(vector_length(vector_cross(at, frame->given)) /
                                                     vector_dot(frame->given, frame->axis))};
}

void frame_row(const plasma_frame *frame, vector3 at, const double *first, size_t count,
               double *restrict x, double *restrict y)
{
    const vector3 axis = frame->axis;
    bool is_turned = frame->symmetry != ETAWAKE_ABOUT_X;
    for (size_t n = 0; n < count; n++) {
        at.x = first[n];
        axial_point found;
        found = is_turned && turn_plainly(axis, at, &found) ? (axial_point){found.x, sqrt(found.y)}
                                                            : frame_point(frame, at);
        x[n] = found.x;
        y[n] = found.y;
    }
}

vector3 frame_vector(const plasma_frame *frame, vector3 at, double along, double outward)
{
    if (frame->symmetry == ETAWAKE_ABOUT_X) {
        vector3 away = vector_unit((vector3){0.0, at.y, at.z});
        return (vector3){along, outward * away.y + 0.0, outward * away.z + 0.0};
    }
    vector3 away = vector_unit(vector_cross(frame->axis, vector_cross(at, frame->given)));
    return vector_add(vector_scale(frame->axis, along), outward, away);
}
