#include "analysis/stopping.h"

#include "analysis/collection.h"
#include "analysis/drag.h"
#include "base/failure.h"
#include "base/float_state.h"
#include "plasma/cold.h"

/* Of the sum of the linear shares. One below this may be that sum's rounding. */
#define FAINTEST_SHARE 1e-11

static bool has_close_collisions(const stopping_task *task, int index)
{
    return task->plasma->species[index].traits.kinetic && task->species[index].k_max == 0.0;
}

/* A species screens the charge less as that moves faster through it. But the waves that another
 * species feels are no faster than that one's own particles. */
static double screening_wavenumber(const stopping_task *task, int index)
{
    const species_traits *own = &task->plasma->species[index].traits;
    double k = 0.0;
    for (int n = 0; n < task->plasma->count; n++) {
        const species_traits *other = &task->plasma->species[n].traits;
        vector3 apart = vector_add(traits_flow(own, 0.0), -1.0, traits_flow(other, 0.0));
        double speed = traits_flow_speed(other, task->speed);
        if (n != index && other->along > 0.0) {
            speed = fmin(speed, hypot(own->along, vector_length(apart)));
        }
        k = hypot(k,
                  other->kinetic ? other->omega_p / hypot(other->along, speed) : other->k_static);
    }
    return k;
}

/* The species that take a share, in order. */
typedef struct sharers {
    int count;
    drag_part parts[ETAWAKE_MAX_SPECIES];
    species_collisions collisions[ETAWAKE_MAX_SPECIES];
} sharers;

static bool list_sharers(const stopping_task *task, sharers *list)
{
    bool any_cutoff = false;
    for (int n = 0; n < task->plasma->count; n++) {
        any_cutoff |= task->plasma->species[n].traits.kinetic && !has_close_collisions(task, n);
    }
    for (int n = 0; n < task->plasma->count; n++) {
        const stopping_species *species = &task->species[n];
        if (!task->plasma->species[n].traits.kinetic) {
            continue;
        }
        drag_part *part = &list->parts[list->count];
        species_collisions *own = &list->collisions[list->count++];
        *own = (species_collisions){&task->plasma->species[n], species->pair, task->speed,
                                    .k_screening = screening_wavenumber(task, n)};
        bool counted = has_close_collisions(task, n);
        if ((counted || species->pair.mass_ratio > 0.0) && !collisions_begin(own)) {
            return false;
        }
        *part = (drag_part){n, task->by_carriers || !any_cutoff,
                            .k_max = counted ? collisions_matching_cutoff(own) : species->k_max};
    }
    return true;
}

/* A grain takes all the momentum of what it collects. For a unit charge, n m is
 * (omega_p m/coupling)^2 / 4 pi. */
static etawake_code add_collection(const species_collisions *own, vector3 *force,
                                   etawake_error *error)
{
    const species_traits *traits = &own->species->traits;
    double barrier = 2 * own->pair.coupling / (own->pair.radius * own->pair.mass);
    collected_flux flux;
    if (!collection_find(own->species, traits_flow(traits, own->speed), barrier, &flux)) {
        return FAIL(error, ETAWAKE_NO_MEMORY, "no memory for the drag");
    }
    *force = vector_add(*force, -pow(traits->omega_p / barrier, 2), flux.momentum);
    return ETAWAKE_OK;
}

static etawake_code add_shares(const stopping_task *task, const sharers *list,
                               stopping_result *found, etawake_error *error)
{
    vector3 linear[ETAWAKE_MAX_SPECIES] = {0};
    etawake_code code = drag_find_parts(task->plasma, task->speed, list->parts, list->count, linear,
                                        &found->error, error);
    double sizes = 0.0;
    for (int n = 0; n < list->count; n++) {
        sizes += vector_length(linear[n]);
    }
    for (int n = 0; n < list->count && code == ETAWAKE_OK; n++) {
        const species_collisions *own = &list->collisions[n];
        collision_share *share = &found->shares[list->parts[n].species];
        if (has_close_collisions(task, list->parts[n].species)) {
            bool lost = vector_length(linear[n]) < FAINTEST_SHARE * sizes;
            code = collisions_count(own, lost ? (vector3){0} : linear[n], share, error);
        } else {
            *share = (collision_share){linear[n], list->parts[n].k_max,
                                       .recoil = collisions_recoil(own, linear[n])};
        }
        if (code == ETAWAKE_OK && own->pair.radius > 0.0) {
            code = add_collection(own, &share->force, error);
        }
        found->force = vector_add(found->force, 1.0, share->force);
    }
    return code;
}

static etawake_code find_for_bunch(const stopping_task *task, stopping_result *found,
                                   etawake_error *error)
{
    drag_part parts[ETAWAKE_MAX_SPECIES] = {{ALL_SPECIES, .k_max = INFINITY, .bunch = task->bunch}};
    int count = task->wants_shares ? 0 : 1;
    for (int n = 0; n < task->plasma->count && task->wants_shares; n++) {
        if (traits_feel_motion(&task->plasma->species[n].traits)) {
            parts[count++] = (drag_part){n, .k_max = INFINITY, .bunch = task->bunch};
        }
    }
    vector3 forces[ETAWAKE_MAX_SPECIES] = {0};
    etawake_code code = plasma_check(task->plasma, task->speed, error);
    code = code == ETAWAKE_OK ? bunch_check(task->bunch, error) : code;
    code = code == ETAWAKE_OK ? drag_find_parts(task->plasma, task->speed, parts, count, forces,
                                                &found->error, error)
                              : code;
    for (int n = 0; n < count && code == ETAWAKE_OK; n++) {
        found->force = vector_add(found->force, 1.0, forces[n]);
        if (task->wants_shares) {
            found->shares[parts[n].species] = (collision_share){forces[n], .k_max = INFINITY};
        }
    }
    return code;
}

etawake_code stopping_find(const stopping_task *task, stopping_result *found, etawake_error *error)
{
    USE_DEFAULT_FLOAT_STATE;
    *found = (stopping_result){0};
    if (!bunch_is_point(task->bunch)) {
        return find_for_bunch(task, found, error);
    }
    if (!task->wants_shares && task->species[0].k_max > 0.0) {
        return drag_find_whole(task->plasma, task->speed, task->species[0].k_max, &found->force,
                               &found->error, error);
    }
    etawake_plasma warmed;
    etawake_code code = plasma_check(task->plasma, task->speed, error);
    code = code == ETAWAKE_OK ? cold_stand_in(task->plasma, task->speed, &warmed, error) : code;
    if (code != ETAWAKE_OK) {
        return code;
    }
    sharers list = {0};
    code = list_sharers(task, &list) ? add_shares(task, &list, found, error)
                                     : FAIL(error, ETAWAKE_NO_MEMORY, "no memory for the drag");
    for (int n = 0; n < list.count; n++) {
        collisions_end(&list.collisions[n]);
    }
    if (code == ETAWAKE_OK && !isfinite(vector_length(found->force))) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                    "the force from close collisions overflows double precision; check the masses "
                    "and the charges");
    }
    return code;
}
