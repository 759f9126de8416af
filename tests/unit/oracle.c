#include "oracle.h"

#include <fenv.h>
#include <float.h>
#include <math.h>

#include "base/constants.h"
#include "plasma/plasma.h"

/* Panels grow by this factor away from a singular point. */
#define GRADING 3.0

/* exp(-this) is lost in rounding. */
#define DAMPED 42.0

gauss_rule gauss_rule_make(void)
{
    gauss_rule rule;
    for (int n = 0; n < NODES; n++) {
        long double x = cosl(PI * (n + 0.75) / (NODES + 0.5));
        long double slope = 0;
        long double move = 0;
        for (int step = 0; step < 6; step++) {
            long double before = 1;
            long double value = x;
            for (int degree = 2; degree <= NODES; degree++) {
                long double next = ((2 * degree - 1) * x * value - (degree - 1) * before) / degree;
                before = value;
                value = next;
            }
            slope = NODES * (before - x * value) / (1 - x * x);
            move = value / slope;
            x -= move;
        }
        CHECK(fabsl(move) < 1e-15);
        rule.place[n] = (double)((1 - x) / 2);
        rule.weight[n] = (double)(1 / ((1 - x * x) * slope * slope));
    }
    /* The flags that long doubles raise would slow each later call of the library. */
    feclearexcept(FE_ALL_EXCEPT);
    return rule;
}

/* From the angle where |t| is least, and is `first`, in the direction `sense`. */
typedef struct oracle_arc {
    double complex beta;
    double b;
    double first;
    double sin_start;
    double cos_start;
    double sense;
    double length;
} oracle_arc;

static double cosine_change(const oracle_arc *arc, double angle)
{
    double half = sin(angle / 2);
    return -2 * half * half * arc->cos_start - arc->sense * sin(angle) * arc->sin_start;
}

static void add_node(const oracle_arc *arc, double angle, double weight, double integrals[3])
{
    double change = cosine_change(arc, angle);
    double t = arc->first + arc->b * change;
    double complex z = CMPLX(creal(arc->beta) * t, cimag(arc->beta) * t);
    double slope = z == 0.0 ? 0.0 : cimag(arc->beta * arc->beta * etawake_eta_prime(z));
    integrals[0] += weight * cimag(arc->beta * etawake_eta(z));
    integrals[1] += weight * slope;
    integrals[2] += weight * slope * (arc->cos_start + change);
}

/* The first panel holds eta's logarithm, which the map angle = s^6 smooths away. */
static void add_arc(const gauss_rule *rule, const oracle_arc *arc, double integrals[3])
{
    double rate = cabs(arc->beta) * arc->b;
    double low = 1e-7 * fmin(arc->length, 1 / rate);
    for (int n = 0; n < NODES; n++) {
        double fifth = pow(rule->place[n], 5);
        add_node(arc, low * fifth * rule->place[n], 6 * low * fifth * rule->weight[n], integrals);
    }
    while (low < arc->length) {
        double t = arc->first + arc->b * cosine_change(arc, low);
        bool waves = creal(arc->beta) * fabs(t) < DAMPED && cimag(arc->beta) * t <= 0.0;
        double width = fmin((GRADING - 1) * low, waves ? PANEL_PHASE / rate : 1.0);
        double high = fmin(low + fmin(width, 1.0), arc->length);
        for (int n = 0; n < NODES; n++) {
            add_node(arc, low + (high - low) * rule->place[n], (high - low) * rule->weight[n],
                     integrals);
        }
        low = high;
    }
}

static void add_ring(const gauss_rule *rule, double complex beta, double a, double b, double excess,
                     double integrals[3])
{
    integrals[0] = integrals[1] = integrals[2] = 0.0;
    if (b == 0.0) {
        add_node(&(oracle_arc){.beta = beta, .first = a}, 0.0, PI, integrals);
    } else if (excess >= 0.0) {
        double side = copysign(1.0, a);
        add_arc(rule, &(oracle_arc){beta, b, side * excess, 0.0, -side, 1.0, PI}, integrals);
    } else {
        double sine = sqrt(-excess * (fabs(a) + b)) / b;
        for (int sense = -1; sense <= 1; sense += 2) {
            oracle_arc half = {beta, b, 0.0, sine, -a / b, sense, atan2(sine, sense * a / b)};
            add_arc(rule, &half, integrals);
        }
    }
}

void oracle_ring(double complex beta, double a, double b, double excess, double integrals[3])
{
    gauss_rule rule = gauss_rule_make();
    add_ring(&rule, beta, a, b, excess, integrals);
}

/* The integral runs over the angle from a singular direction, which keeps every digit near it. */
typedef struct oracle_task {
    const wake_case *wake;
    etawake_plasma *plasma;
    gauss_rule rule;
    double x;
    double y;
    double u;             /* the singular direction: its cosine, */
    double across;        /* its sine, */
    double from_crossing; /* and its angle from that where the ring touches t = 0 */
    double sense;         /* +1 towards the x axis */
    double floor[2];      /* errors that do not matter, in the two quantities */
    double sums[3];
    double errors[2];
} oracle_task;

/* Along one direction, an anisotropic species is an isotropic one. */
static double complex response(const oracle_task *task, double u, double across)
{
    for (int n = 0; n < task->plasma->count; n++) {
        const etawake_species *given = &task->wake->species[n];
        if (given->v_th_perp > 0.0) {
            etawake_species *seen = &task->plasma->species[n].parameters;
            seen->v_th = seen->v_th_perp = hypot(u * given->v_th, across * given->v_th_perp);
        }
    }
    return plasma_response(task->plasma, task->wake->speed, direction_of(u), NULL);
}

static void turn(const oracle_task *task, double angle, double *u, double *across)
{
    *u = task->u * cos(angle) + task->across * sin(task->sense * angle);
    *across = task->across * cos(angle) - task->u * sin(task->sense * angle);
}

/* The fourth sum is the size of the terms that cancel in E_y. */
static void panel_sums(const oracle_task *task, double low, double high, double sums[4])
{
    sums[0] = sums[1] = sums[2] = sums[3] = 0.0;
    for (int n = 0; n < NODES; n++) {
        double angle = low + (high - low) * task->rule.place[n];
        double u = 0.0;
        double across = 0.0;
        double values[3];
        turn(task, angle, &u, &across);
        double excess = hypot(task->x, task->y) * sin(task->from_crossing + task->sense * angle);
        add_ring(&task->rule, csqrt(response(task, u, across)), task->x * u, task->y * across,
                 excess, values);
        double weight = (high - low) * task->rule.weight[n] * across;
        sums[0] += weight * values[0];
        sums[1] += weight * values[1] * u;
        sums[2] += task->y > 0.0 ? weight * values[2] * across : 0.0;
        sums[3] += task->y > 0.0 ? weight * fabs(values[1]) * across : 0.0;
    }
}

/* Halves a panel until its halves agree with it. A change that halving has not cut from the one
 * `before` is rounding, provided that it is small. */
static void add_panel(oracle_task *task, double low, double high, const double whole[3],
                      const double before[3], int depth)
{
    enum { MAX_DEPTH = 9 };
    double middle = (low + high) / 2;
    double left[4];
    double right[4];
    panel_sums(task, low, middle, left);
    panel_sums(task, middle, high, right);
    double changes[3];
    bool settled = true;
    for (int part = 0; part < 3; part++) {
        changes[part] = fabs(left[part] + right[part] - whole[part]);
        double size = fabs(left[part]) + fabs(right[part]) + (part == 2 ? left[3] + right[3] : 0.0);
        bool stalled = changes[part] > before[part] / 8;
        double rounding = stalled ? 1e-7 * size : 1e-13 * size;
        settled = settled && changes[part] <= task->floor[part > 0] + rounding;
    }
    if (!settled && depth < MAX_DEPTH) {
        add_panel(task, low, middle, left, changes, depth + 1);
        add_panel(task, middle, high, right, changes, depth + 1);
        return;
    }
    for (int part = 0; part < 3; part++) {
        task->sums[part] += left[part] + right[part];
        task->errors[part > 0] +=
            changes[part] + 8 * DBL_EPSILON * (fabs(left[part]) + fabs(right[part]));
    }
}

static void add_graded_panels(oracle_task *task, double length, double finest)
{
    double high = length;
    while (high > 0.0) {
        double low = high > finest ? high / (2 * GRADING) : 0.0;
        double whole[4];
        panel_sums(task, low, high, whole);
        add_panel(task, low, high, whole, (double[]){INFINITY, INFINITY, INFINITY}, 0);
        high = low;
    }
}

/* No species has structure on a smaller angle than this. */
static double finest_angle(const wake_case *wake)
{
    double finest = 1.0;
    for (const etawake_species *one = wake->species; one < wake->species + CASE_SPECIES; one++) {
        if (one->v_th > 0.0) {
            double across = one->v_th_perp > 0.0 ? one->v_th_perp : case_core_speed(one);
            double fastest = fabs(wake->speed - one->drift) + one->v_th + across;
            finest = fmin(finest, fmin(one->v_th, across) / fastest);
        }
    }
    return finest;
}

static bool is_wavelike(const oracle_task *task, double angle)
{
    return creal(response(task, sin(angle), cos(angle))) < 0.0;
}

/* The next angle from the transverse plane at which Re Phi = 0, or else `last`. */
static double next_sonic_angle(const oracle_task *task, double from, double last)
{
    double low = fmax(from * (1 + 1e-12), 0.01 * finest_angle(task->wake));
    bool first = is_wavelike(task, low);
    double high = low;
    while (high < last && is_wavelike(task, high) == first) {
        low = high;
        high = fmin(fmin(1.1 * low, low + 0.1 * (PI / 2 - low) + 1e-7), last);
    }
    if (high > last || is_wavelike(task, high) == first) {
        return last;
    }
    for (int n = 0; n < DBL_MANT_DIG; n++) {
        double middle = (low + high) / 2;
        *(is_wavelike(task, middle) == first ? &low : &high) = middle;
    }
    return high;
}

static void add_side(oracle_task *task, double angle, double sense, double length)
{
    double r = hypot(task->x, task->y);
    double crossing = atan2(task->y, fabs(task->x));
    bool crosses = angle == crossing && r > 0.0;
    task->u = crosses ? task->y / r : sin(angle);
    task->across = crosses ? fabs(task->x) / r : angle == PI / 2 ? 0.0 : cos(angle);
    task->from_crossing = angle - crossing;
    task->sense = sense;
    double size = r * sqrt(cabs(response(task, task->u, task->across)));
    double scale = fmin(length, fmax(angle, finest_angle(task->wake))) / (1 + crosses * size);
    add_graded_panels(task, length, 1e-7 * scale);
}

solution oracle_point(const wake_case *wake, double x, double y, double errors[2])
{
    double r = hypot(x, y);
    double crossing = atan2(y, fabs(x));
    oracle_task task = {wake,
                        case_plasma(wake),
                        gauss_rule_make(),
                        x,
                        y,
                        .floor = {1e-14 / fmax(r, case_screening_length(wake)), 1e-14 / (r * r)}};
    double low = 0.0;
    while (low < PI / 2) {
        double high = next_sonic_angle(&task, low, low < crossing ? crossing : PI / 2);
        add_side(&task, low, 1.0, (high - low) / 2);
        add_side(&task, high, -1.0, (high - low) / 2);
        low = high;
    }
    etawake_plasma_free(task.plasma);
    double scale = 2 / (PI * PI);
    errors[0] = scale * task.errors[0];
    errors[1] = scale * r * r * task.errors[1];
    return (solution){
        .ratio = 1 + scale * r * task.sums[0],
        .induced = scale * task.sums[0],
        .r2_ex = x / r - scale * r * r * task.sums[1],
        .r2_ey = y / r - scale * r * r * task.sums[2],
    };
}

double oracle_phase(const wake_case *wake, double x, double y)
{
    oracle_task task = {.wake = wake, .plasma = case_plasma(wake)};
    double largest = 0.0;
    double finest = finest_angle(wake);
    for (int n = 0; pow(1.3, -n) > 0.1 * finest; n++) {
        double u = pow(1.3, -n);
        double across = sqrt(1 - u * u);
        double complex beta = csqrt(response(&task, u, across));
        double extent = y * across - x * (cimag(beta) < 0.0 ? -u : u);
        largest = fmax(largest, fabs(cimag(beta)) * fmin(extent, DAMPED / 2 / creal(beta)));
    }
    etawake_plasma_free(task.plasma);
    return largest;
}

/* Between two speeds, a minimum of the distribution is where Im Phi turns negative. */
static bool dip_grows(const etawake_plasma *plasma, double u, double low, double high)
{
    if (!(plasma_damping_balance(plasma, low, u) >= 0.0 &&
          plasma_damping_balance(plasma, high, u) < 0.0)) {
        return false;
    }
    for (int n = 0; n < DBL_MANT_DIG; n++) {
        double middle = (low + high) / 2;
        *(plasma_damping_balance(plasma, middle, u) >= 0.0 ? &low : &high) = middle;
    }
    return creal(plasma_response(plasma, low, direction_of(u), NULL)) < 0.0;
}

/* Speeds run out from each drift in steps of `step` times the distance from it. */
static bool direction_grows(const wake_case *wake, const etawake_plasma *plasma, double u,
                            double spread, double step)
{
    for (const etawake_species *one = wake->species; one < wake->species + CASE_SPECIES; one++) {
        double width = fmin(case_core_speed(one), one->v_th_perp > 0.0 ? one->v_th_perp : INFINITY);
        for (int n = 0; width > 0.0 && width * sinh(n * step) < spread; n++) {
            double near = width * sinh(n * step);
            double far = width * sinh((n + 1) * step);
            if (dip_grows(plasma, u, one->drift + near, one->drift + far) ||
                dip_grows(plasma, u, one->drift - far, one->drift - near)) {
                return true;
            }
        }
    }
    return false;
}

bool oracle_is_unstable(const wake_case *wake)
{
    etawake_plasma *plasma = case_plasma(wake);
    double spread = 0.0;
    for (int n = 0; n < CASE_SPECIES; n++) {
        spread += fabs(wake->species[n].drift);
    }
    wake_case fast = *wake;
    fast.speed = 2 * spread;
    double reach = 3 - log(finest_angle(&fast));
    bool grows = direction_grows(wake, plasma, 1.0, spread, 1e-3);
    for (int density = 2; density <= 128 && !grows; density *= 4) {
        for (int n = 0; n < 2 * reach * density && !grows; n++) {
            double tangent = exp((double)n / density - reach);
            grows = direction_grows(wake, plasma, 1 / hypot(1.0, tangent), spread, 0.5 / density);
        }
    }
    etawake_plasma_free(plasma);
    return grows;
}
