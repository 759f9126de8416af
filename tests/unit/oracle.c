#include "oracle.h"

#include <math.h>

#include "plasma/plasma.h"
#include "special/constants.h"

/* Nodes in a unit of the tanh-sinh variable. */
enum { RING_DENSITY = 128, POINT_DENSITY = 24 };

/* `from_low` and `from_high` are the distances to the ends of the whole range. */
typedef void integrand(const void *context, double from_low, double from_high, double values[3]);

static void tanh_sinh(integrand *f, const void *context, double length, int panels, int density,
                      double sums[3])
{
    const double reach = 3.4;
    double width = length / panels;
    int last = (int)(reach * density);
    for (int n = -last; n <= last; n++) {
        double t = (double)n / density;
        double low = 1 / (1 + exp(-PI * sinh(t)));
        double high = 1 / (1 + exp(PI * sinh(t)));
        double weight = width * PI * cosh(t) * low * high / density;
        for (int panel = 0; panel < panels; panel++) {
            double values[3];
            f(context, width * (panel + low), width * (panels - 1 - panel + high), values);
            for (int part = 0; part < 3; part++) {
                sums[part] += weight * values[part];
            }
        }
    }
}

/* From the angle `start`, where t is `first`, in the direction `sense`. */
typedef struct oracle_arc {
    double complex beta;
    double b;
    double first;
    double sin_start;
    double cos_start;
    double sense;
} oracle_arc;

static void around(const void *context, double from_low, double from_high, double values[3])
{
    (void)from_high;
    const oracle_arc *arc = context;
    double half = sin(from_low / 2);
    double change = -2 * half * half * arc->cos_start - arc->sense * sin(from_low) * arc->sin_start;
    double t = arc->first + arc->b * change;
    double complex z = CMPLX(creal(arc->beta) * t, cimag(arc->beta) * t);
    values[0] = cimag(arc->beta * etawake_eta(z));
    values[1] = z == 0.0 ? 0.0 : cimag(arc->beta * arc->beta * etawake_eta_prime(z));
    values[2] = values[1] * (arc->cos_start + change);
}

static void add_arc(const oracle_arc *arc, double length, int density, double integrals[3])
{
    /* A wave that is damped within a few turns lives near the start, where the nodes crowd. */
    bool damped = fabs(cimag(arc->beta)) < 2 * creal(arc->beta) && density > POINT_DENSITY;
    int panels = damped ? 1 : 1 + (int)(cabs(arc->beta) * arc->b * length / (1.5 * density));
    tanh_sinh(around, arc, length, panels, density, integrals);
}

static void ring_at_density(double complex beta, double a, double b, double excess, int density,
                            double integrals[3])
{
    integrals[0] = integrals[1] = integrals[2] = 0.0;
    if (excess >= 0.0) {
        double side = copysign(1.0, a);
        oracle_arc whole = {beta, b, side * excess, 0.0, -side, 1.0};
        add_arc(&whole, PI, density, integrals);
        return;
    }
    double sine = sqrt(-excess * (fabs(a) + b)) / b;
    for (int sense = -1; sense <= 1; sense += 2) {
        oracle_arc half = {beta, b, 0.0, sine, -a / b, sense};
        add_arc(&half, atan2(sine, sense * a / b), density, integrals);
    }
}

void oracle_ring(double complex beta, double a, double b, double excess, double integrals[3])
{
    ring_at_density(beta, a, b, excess, RING_DENSITY, integrals);
}

typedef struct oracle_piece {
    const etawake_plasma *plasma;
    double speed;
    double x;
    double y;
    double low;
    double high;
} oracle_piece;

static void over_u(const void *context, double from_low, double from_high, double values[3])
{
    const oracle_piece *piece = context;
    double u = piece->low + from_low;
    double across = sqrt((1 - piece->high + from_high) * (1 + u));
    double a = piece->x * u;
    double b = piece->y * across;
    double complex beta = csqrt(plasma_response(piece->plasma, piece->speed, u));
    ring_at_density(beta, a, b, fabs(a) - b, POINT_DENSITY, values);
    values[1] *= u;
    values[2] *= across;
}

static bool is_wavelike(const oracle_piece *piece, double u)
{
    return creal(plasma_response(piece->plasma, piece->speed, u)) < 0.0;
}

/* A piece spans at most a factor of 2 in u, and ends at the crossing and where Re Phi = 0. */
static double piece_end(const oracle_piece *piece, double crossing)
{
    double low = piece->low;
    double end = fmin(fmax(2 * low, 0.05 / (1 + piece->speed)), low < crossing ? crossing : 1.0);
    bool first = is_wavelike(piece, low * (1 + 1e-12));
    if (is_wavelike(piece, end) != first) {
        for (int n = 0; n < 60; n++) {
            double middle = (low + end) / 2;
            *(is_wavelike(piece, middle) == first ? &low : &end) = middle;
        }
    }
    return end;
}

solution oracle_point(const wake_case *wake, double x, double y)
{
    double r = hypot(x, y);
    double sums[3] = {0};
    etawake_plasma *plasma = case_plasma(wake);
    oracle_piece piece = {plasma, wake->speed, x, y, 0.0, 0.0};
    while (piece.high < 1.0) {
        piece.low = piece.high;
        piece.high = piece_end(&piece, y / r);
        double complex first = csqrt(plasma_response(plasma, wake->speed, piece.low));
        double complex last = csqrt(plasma_response(plasma, wake->speed, piece.high));
        double length = piece.high - piece.low;
        double phase = r * (cabs(last - first) + cabs(first) * length);
        tanh_sinh(over_u, &piece, length, 1 + (int)(phase / 20), POINT_DENSITY, sums);
    }
    etawake_plasma_free(plasma);
    double scale = 2 * r / (PI * PI);
    return (solution){
        .ratio = 1 + scale * sums[0],
        .r2_ex = x / r - scale * r * sums[1],
        .r2_ey = y / r - scale * r * sums[2],
    };
}
