/* Vectors in space. */
#ifndef ETAWAKE_VECTOR3_H
#define ETAWAKE_VECTOR3_H

#include <math.h>
#include <stdbool.h>

typedef struct vector3 {
    double x;
    double y;
    double z;
} vector3;

#define UNIT_X ((vector3){1.0, 0.0, 0.0})

static inline vector3 vector_load(const double from[static 3])
{
    return (vector3){from[0], from[1], from[2]};
}

/* Never a negative zero. */
static inline void vector_store(double to[static 3], vector3 a)
{
    to[0] = a.x + 0.0;
    to[1] = a.y + 0.0;
    to[2] = a.z + 0.0;
}

static inline bool vector_is_along_x(vector3 a)
{
    return a.y == 0.0 && a.z == 0.0;
}

static inline vector3 vector_scale(vector3 a, double factor)
{
    return (vector3){a.x * factor, a.y * factor, a.z * factor};
}

/* a + factor b */
static inline vector3 vector_add(vector3 a, double factor, vector3 b)
{
    return (vector3){a.x + factor * b.x, a.y + factor * b.y, a.z + factor * b.z};
}

static inline double vector_dot(vector3 a, vector3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline double vector_length(vector3 a)
{
    return a.z == 0.0 ? hypot(a.x, a.y) : hypot(a.x, hypot(a.y, a.z));
}

/* Zero stays zero. */
static inline vector3 vector_unit(vector3 a)
{
    double length = vector_length(a);
    return length > 0.0 ? (vector3){a.x / length, a.y / length, a.z / length} : a;
}

/* ab - cd, by Kahan's method, which keeps its digits however far the two cancel. */
static inline double difference_of_products(double a, double b, double c, double d)
{
    double product = c * d;
    return fma(a, b, -product) - fma(c, d, -product);
}

/* Good to the last digits even for nearly parallel vectors. */
static inline vector3 vector_cross(vector3 a, vector3 b)
{
    return (vector3){difference_of_products(a.y, b.z, a.z, b.y),
                     difference_of_products(a.z, b.x, a.x, b.z),
                     difference_of_products(a.x, b.y, a.y, b.x)};
}

/* Three unit vectors at right angles. */
typedef struct axes3 {
    vector3 pole;
    vector3 first;
    vector3 second;
} axes3;

static inline axes3 axes_about(vector3 unit)
{
    vector3 other = fabs(unit.z) < 0.6 ? (vector3){0.0, 0.0, 1.0} : UNIT_X;
    vector3 first = vector_unit(vector_cross(other, unit));
    return (axes3){unit, first, vector_cross(unit, first)};
}

/* By that angle about their pole. */
static inline axes3 axes_turned(const axes3 *axes, double angle)
{
    double cosine = cos(angle);
    double sine = sin(angle);
    return (axes3){axes->pole, vector_add(vector_scale(axes->first, cosine), sine, axes->second),
                   vector_add(vector_scale(axes->second, cosine), -sine, axes->first)};
}

/* The components along the three, in order, and back. */
static inline vector3 axes_resolve(const axes3 *axes, vector3 a)
{
    return (vector3){vector_dot(axes->pole, a), vector_dot(axes->first, a),
                     vector_dot(axes->second, a)};
}

static inline vector3 axes_compose(const axes3 *axes, vector3 a)
{
    return vector_add(vector_add(vector_scale(axes->pole, a.x), a.y, axes->first), a.z,
                      axes->second);
}

#endif
