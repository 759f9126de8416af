#include "solver/crossed/waves.h"

/* A window that ends at this many times a wavenumber sees it. */
#define WINDOW_MARGIN 2.0

/* Over the thermal speed: a charge slower than this leaves only damped waves without a field, the
 * fastest group velocity of short waves, and the fastest particles that count. */
#define DAMPED_SPEED 1.5
#define GROUP_SPEED 3.0
#define FASTEST_PARTICLES 5.0

/* A diffusing trail's detail counts until it has faded by this exponent. */
#define DIFFUSED_FOLDINGS 3.0

/* Of the tolerance: a cyclotron wave or a trail that is fainter need not be seen. */
#define FAINT_SHARE 0.02

bool waves_outlast(const crossed_problem *problem, int species)
{
    const species_traits *own = crossed_traits(problem, species);
    double speed = vector_length(problem->medium.flow[species]);
    return own->kinetic &&
           speed >
               (traits_are_magnetised(own) ? 0.0 : DAMPED_SPEED * fmin(own->along, own->across));
}

/* Near a cyclotron harmonic, P is larger by up to V/v_th. */
double waves_shortest(const crossed_problem *problem, int species)
{
    const species_traits *own = crossed_traits(problem, species);
    double speed = vector_length(problem->medium.flow[species]);
    double width = fmin(own->along, own->across);
    double resonant = traits_are_magnetised(own) ? sqrt(1 + speed / width) : 1.0;
    return WINDOW_MARGIN * resonant * own->omega_p / width;
}

/* A point as one species sees it. */
typedef struct trail_place {
    double r;
    double speed; /* of the charge */
    double aside; /* the distance from the half line behind the charge */
} trail_place;

static trail_place place_in_trail(vector3 flow, vector3 at)
{
    vector3 unit = vector_unit(flow);
    vector3 aside = vector_add(at, -fmin(vector_dot(at, unit), 0.0), unit);
    return (trail_place){sqrt(vector_dot(at, at)), sqrt(vector_dot(flow, flow)),
                         sqrt(vector_dot(aside, aside))};
}

/* A wave has k_x = omega/V, and its group velocity is below omega/k, or thermal. It must get as far
 * aside as the point, and must arrive before collisions have damped it. */
static double collective_end(const crossed_problem *problem, int species, trail_place place)
{
    const species_traits *own = crossed_traits(problem, species);
    double frequency = WINDOW_MARGIN * (own->omega_p + own->omega_c);
    double thermal = GROUP_SPEED * fmax(own->along, own->across) +
                     own->driven * fabs(own->drift) * problem->window.sharpness;
    double sideways = place.aside * place.speed - thermal * place.r;
    double hurry =
        place.r * own->collision_rate / (2 * problem->window.sharpness) - place.speed - thermal;
    double end = waves_shortest(problem, species);
    end = sideways > 0.0 ? fmin(end, frequency * (1 / place.speed + place.r / sideways)) : end;
    return hurry > 0.0 ? fmin(end, frequency / hurry) : end;
}

/* A strong field adds ripples of the frequency omega_c, which cling to the sheet that the field
 * lines through the charge's path make. Those that run across the field are fainter by the square
 * of the angle's sine, and shorter by the sine. */
static void add_cyclotron_ends(const crossed_problem *problem, int species, vector3 at,
                               trail_place place, window_ends *ends)
{
    const species_traits *own = crossed_traits(problem, species);
    vector3 flow = problem->medium.flow[species];
    double k = own->omega_c / place.speed;
    double thermal = FASTEST_PARTICLES * own->along;
    double soonest = place.r / (place.speed + thermal);
    double strength = own->omega_p / own->omega_c * fmin(place.speed / own->across, 1.0);
    double size = strength * strength * fmin(place.speed / own->along, 1 + k * place.r) *
                  (problem->field ? 1 + k * place.r : 1.0);
    double depth = log(size / (FAINT_SHARE * problem->tolerance)) - own->collision_rate * soonest;
    double sideways = hypot(flow.y, flow.z);
    vector3 heading = sideways > 0.0 ? (vector3){0.0, flow.y / sideways, flow.z / sideways}
                                     : (vector3){0.0, 1.0, 0.0};
    double ahead = vector_dot(at, heading);
    double off_sheet = fmax(fabs(at.z * heading.y - at.y * heading.z), ahead);
    if (fmax(off_sheet, place.aside - thermal * place.r / place.speed) * k >= depth) {
        return;
    }
    ends->along =
        fmax(ends->along, WINDOW_MARGIN * fmin(k * fabs(flow.x) / place.speed,
                                               FASTEST_PARTICLES / (own->along * soonest)));
    ends->across = fmax(ends->across, WINDOW_MARGIN * k);
    double sine = sideways / place.speed;
    double faded =
        sideways > 0.0 ? own->collision_rate * fmax(-ahead / sideways - soonest, 0.0) : INFINITY;
    if (sideways > 0.0 && off_sheet * k < sine * (depth + 2 * log(sine) - faded)) {
        ends->across = fmax(ends->across, WINDOW_MARGIN * k / sine);
    }
}

/* The window that sees a trail which has diffused for the time t, at that distance from it. */
static double diffused_end(const crossed_problem *problem, double diffusion, double t,
                           double distance)
{
    return WINDOW_MARGIN *
           fmin(sqrt(DIFFUSED_FOLDINGS / (diffusion * t)), problem->window.sharpness / distance);
}

/* Collisions leave a charge that outlasts the waves. It spreads along the field, and slowly across
 * it, while the flow draws it out into a sheet. It has little detail finer than a Debye length. */
static void add_diffused_ends(const crossed_problem *problem, int species, vector3 at,
                              trail_place place, window_ends *ends)
{
    const species_traits *own = crossed_traits(problem, species);
    vector3 flow = problem->medium.flow[species];
    double along = own->along * own->along / own->collision_rate;
    double across = own->across * own->across * crossed_mobility(own);
    double most = waves_shortest(problem, species);
    if (place.r * across * most * most < FAINT_SHARE * problem->tolerance * place.speed) {
        return;
    }
    double soonest =
        fmin(place.r / place.speed, place.r * place.r / (4 * DIFFUSED_FOLDINGS * along));
    double end = diffused_end(problem, across, soonest, hypot(at.y, at.z));
    double sideways = hypot(flow.y, flow.z);
    double behind = -(at.y * flow.y + at.z * flow.z) / sideways;
    if (behind > 0.0) {
        end = fmax(end, diffused_end(problem, across, fmax(soonest, behind / sideways),
                                     fabs(at.z * flow.y - at.y * flow.z) / sideways));
    }
    ends->across = fmax(ends->across, fmin(end, most));
    ends->along = fmax(
        ends->along, fmin(diffused_end(problem, along, place.r / place.speed, place.aside), most));
}

window_ends waves_reaching(const crossed_problem *problem, vector3 at)
{
    window_ends ends = {0};
    for (int n = 0; n < problem->medium.still.plasma.count; n++) {
        const species_traits *own = crossed_traits(problem, n);
        if (!own->kinetic) {
            continue;
        }
        trail_place place = place_in_trail(problem->medium.flow[n], at);
        double end = collective_end(problem, n, place);
        ends = (window_ends){fmax(ends.along, end), fmax(ends.across, end)};
        if (traits_are_magnetised(own) && place.speed > 0.0) {
            add_cyclotron_ends(problem, n, at, place, &ends);
        }
        if (own->collision_rate > 0.0 && place.speed > 0.0) {
            add_diffused_ends(problem, n, at, place, &ends);
        }
    }
    if (!bunch_is_point(problem->bunch)) {
        double most =
            sqrt(2 * problem->window.sharpness) / fmin(problem->bunch.along, problem->bunch.across);
        ends = (window_ends){fmin(ends.along, most), fmin(ends.across, most)};
    }
    return ends;
}
