/* Each ratio comes from finding the drag again, where a cheap bound says that it may matter. */
#include "analysis/drag_doubts.h"

#include "base/float_state.h"

/* Bounds on a Coulomb logarithm, and on the part of a drag that is not worth finding. */
#define LARGEST_LOGARITHM 50.0
#define NOT_WORTH_FINDING 0.05

/* Along the first force. */
static double ratio_to(vector3 force, vector3 other)
{
    double size = vector_length(force);
    return size > 0.0                   ? vector_dot(other, vector_unit(force)) / size
           : vector_length(other) > 0.0 ? INFINITY
                                        : NAN;
}

static etawake_code compare(const stopping_task *other, vector3 force, double *ratio,
                            etawake_error *error)
{
    stopping_result found;
    etawake_code code = stopping_find(other, &found, error);
    *ratio = code == ETAWAKE_OK ? ratio_to(force, found.force) : NAN;
    return code;
}

static etawake_code doubt_cutoffs(const stopping_task *task, vector3 force, double *ratio,
                                  etawake_error *error)
{
    etawake_scales scales = {.size = sizeof scales};
    etawake_code code = etawake_plasma_scales(task->plasma, task->speed, &scales, error);
    stopping_task doubled = *task;
    bool any = false;
    for (int n = 0; n < task->plasma->count; n++) {
        double k_max = task->species[n].k_max;
        if (k_max > 0.0 && log(k_max * scales.screening_length) < SMALL_LOGARITHM) {
            doubled.species[n].k_max *= 2;
            any |= task->plasma->species[n].traits.kinetic;
        }
    }
    return code == ETAWAKE_OK && any ? compare(&doubled, force, ratio, error) : code;
}

/* A species' waves reach to its Debye wavenumber, so only cut-offs below that can differ on them.
 */
static etawake_code doubt_waves(const stopping_task *task, const stopping_result *found,
                                double *ratio, etawake_error *error)
{
    double k_debye = 0.0;
    double lowest = INFINITY;
    double highest = 0.0;
    bool any_given = false;
    for (int n = 0; n < task->plasma->count && task->wants_shares; n++) {
        const species_traits *own = &task->plasma->species[n].traits;
        if (own->kinetic) {
            k_debye = fmax(k_debye, own->omega_p / fmin(own->along, own->across));
            lowest = fmin(lowest, found->shares[n].k_max);
            highest = fmax(highest, found->shares[n].k_max);
            any_given |= task->species[n].k_max > 0.0;
        }
    }
    stopping_task carried = *task;
    carried.by_carriers = true;
    return any_given && lowest < fmin(highest, k_debye)
               ? compare(&carried, found->force, ratio, error)
               : ETAWAKE_OK;
}

typedef enum electron_plasma { AS_STATIC, AS_KINETIC, KINETIC_ALONE } electron_plasma;

/* The drag without collisions or a field, which makes it quick. */
static etawake_code plain_drag(const stopping_task *task, electron_plasma kind, vector3 *force,
                               etawake_error *error)
{
    etawake_plasma plasma = {.cancel = task->plasma->cancel};
    stopping_task plain = {&plasma, task->speed, .wants_shares = true, .bunch = task->bunch};
    etawake_code code = ETAWAKE_OK;
    for (int n = 0; n < task->plasma->count && code == ETAWAKE_OK; n++) {
        const plasma_species *species = &task->plasma->species[n];
        double v_th = kind == AS_STATIC ? 0.0 : task->species[n].electron_speed;
        etawake_species own = species->parameters;
        own.collision_rate = own.omega_c = 0.0;
        if (v_th > 0.0) {
            own = (etawake_species){sizeof own, ETAWAKE_MAXWELLIAN, species->traits.k_static * v_th,
                                    .v_th = v_th};
        }
        if (v_th > 0.0 || kind != KINETIC_ALONE) {
            plain.species[plasma.count] = task->species[n];
            code = etawake_plasma_add(&plasma, &own, error);
        }
    }
    stopping_result found = {0};
    code = code == ETAWAKE_OK ? stopping_find(&plain, &found, error) : code;
    plasma_release(&plasma);
    *force = found.force;
    return code;
}

static bool is_fatal(etawake_code code)
{
    return code == ETAWAKE_CANCELLED || code == ETAWAKE_NO_MEMORY;
}

/* A Maxwellian's drag is below k_debye^2 V/v_th times its logarithm. Real electrons may make a flow
 * of ions unstable, and their own drag then stands for the difference. */
static etawake_code doubt_static(const stopping_task *task, vector3 force, double *ratio,
                                 etawake_error *error)
{
    double bound = 0.0;
    for (int n = 0; n < task->plasma->count; n++) {
        double k_debye = task->plasma->species[n].traits.k_static;
        double v_th = task->species[n].electron_speed;
        bound += v_th > 0.0 ? LARGEST_LOGARITHM * k_debye * k_debye * task->speed / v_th : 0.0;
    }
    if (!(bound > NOT_WORTH_FINDING * vector_length(force))) {
        return ETAWAKE_OK;
    }
    vector3 before;
    vector3 after;
    etawake_code code = plain_drag(task, AS_STATIC, &before, error);
    code = code == ETAWAKE_OK ? plain_drag(task, AS_KINETIC, &after, error) : code;
    if (code != ETAWAKE_OK && !is_fatal(code)) {
        before = (vector3){0};
        code = plain_drag(task, KINETIC_ALONE, &after, error);
    }
    if (code == ETAWAKE_OK) {
        *ratio = ratio_to(force, vector_add(vector_add(force, -1.0, before), 1.0, after));
    }
    return code;
}

etawake_code drag_doubts_find(const stopping_task *task, const stopping_result *found,
                              drag_doubts *doubts, etawake_error *error)
{
    USE_DEFAULT_FLOAT_STATE;
    *doubts = (drag_doubts){NAN, NAN, NAN, NAN, NAN, NAN};
    double screening = 0.0;
    double orbits = 0.0;
    double recoil = 0.0;
    for (int n = 0; n < task->plasma->count; n++) {
        screening += found->shares[n].screening_doubt;
        orbits += found->shares[n].orbit_doubt;
        recoil += found->shares[n].recoil;
    }
    if (screening + orbits > 0.0) {
        *(orbits > screening ? &doubts->orbits : &doubts->screening) =
            1 + (screening + orbits) / vector_length(found->force);
    }
    doubts->recoil = recoil > 0.0 && found->force.x < 0.0 ? -recoil / found->force.x : NAN;
    etawake_code code = ETAWAKE_OK;
    if (bunch_is_point(task->bunch)) {
        code = doubt_cutoffs(task, found->force, &doubts->cutoff, error);
        code = is_fatal(code) ? code : doubt_waves(task, found, &doubts->waves, error);
    }
    code =
        is_fatal(code) ? code : doubt_static(task, found->force, &doubts->static_electrons, error);
    return is_fatal(code) ? code : ETAWAKE_OK;
}
