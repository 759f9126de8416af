#include "models/shell.h"

#include "base/constants.h"
#include "math/bessel.h"
#include "math/graded.h"

/* A Gaussian's exponent, below which it adds nothing to a sum. */
#define LOG_UNSEEN (-60.0)

static double gaussian_height(double along, double across)
{
    return 1 / (2 * PI * sqrt(2 * PI) * along * across * across);
}

/* With a = V w/v_th^2, the means of exp(a c) and c exp(a c) over the cosine c are sinh(a)/a and
 * (a cosh a - sinh a)/a^2. */
velocity_shell shell_of_maxwellian(double v_th, vector3 flow, double w)
{
    const double series_below = 0.1;
    double speed = vector_length(flow);
    double a = speed / v_th * (w / v_th);
    double gap = (w - speed) / v_th;
    double height = 4 * PI * gaussian_height(v_th, v_th) * exp(-gap * gap / 2);
    double square = a * a;
    double pull =
        a < series_below
            ? a * exp(-a) * (1.0 / 3 + square * (1.0 / 30 + square * (1.0 / 840 + square / 45360)))
            : (a - 1 + (a + 1) * exp(-2 * a)) / (2 * square);
    return (velocity_shell){height * (a > 0.0 ? -expm1(-2 * a) / (2 * a) : 1.0),
                            vector_scale(vector_unit(flow), height * pull)};
}

/* The angle round the axis gives Bessel functions. The latitude is integrated over one half of the
 * sphere, and takes in its mirror image, so that a slow flow's pull does not cancel. */
velocity_shell shell_of_two_temperatures(double along, double across, vector3 axis, vector3 flow,
                                         double w)
{
    double axial = vector_dot(flow, axis);
    vector3 sideways = vector_add(flow, -axial, axis);
    double radial = vector_length(sideways);
    graded_rule rule = {0.0, PI / 2, 1.0,
                        .features = {{asin(fmin(fabs(axial) / w, 1.0)), fmin(along / w, 1.0)},
                                     {acos(fmin(radial / w, 1.0)), fmin(across / w, 1.0)}}};
    double count = 0.0;
    double axial_pull = 0.0;
    double radial_pull = 0.0;
    while (graded_next(&rule)) {
        for (int n = 0; n < GRADED_NODES; n++) {
            double sine = sin(rule.place[n]);
            double cosine = cos(rule.place[n]);
            double axial_gap = (w * sine - fabs(axial)) / along;
            double radial_gap = (w * cosine - radial) / across;
            double exponent = -(axial_gap * axial_gap + radial_gap * radial_gap) / 2;
            if (exponent < LOG_UNSEEN) {
                continue;
            }
            double weight = rule.weight[n] * cosine * exp(exponent);
            double unmirrored = -expm1(-2 * (w * sine / along) * (fabs(axial) / along));
            bessel_pair round = bessel_scaled(w * cosine / across * (radial / across));
            count += weight * (2 - unmirrored) * round.zeroth;
            axial_pull += weight * unmirrored * round.zeroth * sine;
            radial_pull += weight * (2 - unmirrored) * round.first * cosine;
        }
    }
    double height = 2 * PI * gaussian_height(along, across);
    return (velocity_shell){height * count,
                            vector_add(vector_scale(axis, height * copysign(axial_pull, axial)),
                                       height * radial_pull, vector_unit(sideways))};
}

/* On the sphere, v^2 = (V - w)^2 + 2 V w y, where 1 - y is the cosine between n and the flow. */
velocity_shell shell_of_isotropic(const isotropic_distribution *f, vector3 flow, double w)
{
    double speed = vector_length(flow);
    double nearest = (speed - w - f->rim) * (speed - w + f->rim) / f->blur;
    double slope = 2 * speed * w / f->blur;
    graded_rule rule = {0.0, 2.0, 1.0, .features = {{fmax(-nearest / slope, 0.0), 1 / slope}}};
    double count = 0.0;
    double pull = 0.0;
    while (graded_next(&rule)) {
        for (int n = 0; n < GRADED_NODES; n++) {
            double weight = rule.weight[n] * f->shape(nearest + slope * rule.place[n], f->index);
            count += weight;
            pull += weight * (1 - rule.place[n]);
        }
    }
    double height = 2 * PI * f->height;
    return (velocity_shell){height * count, vector_scale(vector_unit(flow), height * pull)};
}

/* With v = far + d on the sphere, f dn = -g'(v) dv/(V w), and the cosine follows from d. */
static void add_isotropic_term(const mixture_term *term, double speed, double w,
                               double sums[static 2])
{
    double far = fmax(speed, w);
    double near = fmin(speed, w);
    double centre = term->centre - far;
    graded_rule rule = {fmax(-near, centre - GAUSSIAN_REACH * term->along),
                        fmin(near, centre + GAUSSIAN_REACH * term->along), 0.0,
                        .features = {{centre, 2 * term->along}}};
    while (graded_next(&rule)) {
        for (int n = 0; n < GRADED_NODES; n++) {
            double d = rule.place[n];
            double weight = rule.weight[n] * term->weight * 2 * PI / (far * near) *
                            term_along(LAYOUT_ISOTROPIC, d - centre, term->along);
            sums[0] += weight;
            sums[1] += weight * ((near - d) * (near + d) - 2 * far * d) / (2 * far * near);
        }
    }
}

/* A ring is the mean of Gaussians round a circle. Mirror images across the flow's plane are alike,
 * and so are all of them if the flow is along the axis. */
static void add_axial_term(mixture_term term, vector3 axis, vector3 flow, double w,
                           velocity_shell *sum)
{
    vector3 sideways = vector_add(flow, -vector_dot(flow, axis), axis);
    bool is_along = vector_length(sideways) == 0.0;
    vector3 outward = is_along ? (vector3){0.0, 1.0, 0.0} : vector_unit(sideways);
    vector3 round = vector_cross(axis, outward);
    int turns = is_along ? 1 : term_nodes(&term);
    for (int n = 0; n < turns; n++) {
        double angle = PI * (n + 0.5) / turns;
        vector3 own = vector_add(flow, -term.centre, axis);
        own = vector_add(vector_add(own, -term.radius * cos(angle), outward),
                         -term.radius * sin(angle), round);
        if (fabs(vector_length(own) - w) < GAUSSIAN_REACH * fmax(term.along, term.across)) {
            velocity_shell part = shell_of_two_temperatures(term.along, term.across, axis, own, w);
            double weight = term.weight / turns;
            sum->count += weight * part.count;
            sum->pull = vector_add(sum->pull, weight * vector_dot(part.pull, axis), axis);
            sum->pull = vector_add(
                sum->pull, is_along ? 0.0 : weight * vector_dot(part.pull, outward), outward);
        }
    }
}

velocity_shell shell_of_mixture(const mixture *f, double across, vector3 axis, vector3 flow,
                                double w)
{
    const double slowest = 1e-6; /* of the finest width; it changes the count by its square */
    velocity_shell sum = {0};
    double sums[2] = {0};
    for (int n = 0; n < f->count; n++) {
        mixture_term term = f->terms[n];
        if (f->layout == LAYOUT_ISOTROPIC) {
            add_isotropic_term(&term, fmax(vector_length(flow), slowest * f->detail.along), w,
                               sums);
        } else {
            term.across += across;
            add_axial_term(term, axis, flow, w, &sum);
        }
    }
    return (velocity_shell){sum.count + sums[0], vector_add(sum.pull, sums[1], vector_unit(flow))};
}
