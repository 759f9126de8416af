/* The public face of the drag: checks a request, and hands it on by the plasma's symmetry. */
#include "analysis/drag.h"

#include "base/float_state.h"
#include "plasma/accepted_growth.h"
#include "plasma/cold.h"
#include "solver/solver.h"

/* Only a quantum gas may go without one. */
static bool is_cut_off(const plasma_species *species, double k_max)
{
    return (k_max > 1e-30 && k_max < 1e30) ||
           (k_max == INFINITY && traits_are_quantum(&species->traits));
}

static bool cuts_off_all(const etawake_plasma *plasma, double k_max)
{
    bool some = false;
    for (int n = 0; n < plasma->count; n++) {
        bool serves = is_cut_off(&plasma->species[n], k_max);
        if (!serves && traits_feel_motion(&plasma->species[n].traits)) {
            return false;
        }
        some |= serves;
    }
    return some;
}

static etawake_code drag_in_rotated_plasma(const etawake_plasma *warmed,
                                           const oriented_plasma *oriented, const drag_part *parts,
                                           int count, vector3 *forces, etawake_error *error)
{
    vector3 axis = oriented->frame.axis;
    double along[ETAWAKE_MAX_SPECIES];
    double across[ETAWAKE_MAX_SPECIES];
    etawake_code code = bunch_check_tilted(parts->bunch, MOST_TILTED_ASPECT, error);
    if (code == ETAWAKE_OK) {
        code = drag_on_tilted_bunch(warmed, oriented->speed, parts, count, axis.x,
                                    hypot(axis.y, axis.z), along, across, error);
    }
    for (int n = 0; n < count && code == ETAWAKE_OK; n++) {
        forces[n] = frame_vector(&oriented->frame, UNIT_X, along[n], across[n]);
    }
    return code;
}

etawake_code drag_find_parts(const etawake_plasma *plasma, double speed, const drag_part *parts,
                             int count, vector3 *forces, double *roughness, etawake_error *error)
{
    *roughness = 0.0;
    for (const drag_part *part = parts; part < parts + count; part++) {
        if (part->species != ALL_SPECIES && bunch_is_point(part->bunch) &&
            !is_cut_off(&plasma->species[part->species], part->k_max)) {
            return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                        "k_max[%d] is %g; it must be from 1e-30 to 1e30", part->species,
                        part->k_max);
        }
    }
    oriented_plasma oriented;
    etawake_plasma warmed;
    etawake_code code = plasma_orient(plasma, speed, &oriented, error);
    code =
        code == ETAWAKE_OK ? cold_stand_in(&oriented.plasma, oriented.speed, &warmed, error) : code;
    code = code == ETAWAKE_OK ? plasma_check_steady(plasma, speed, error) : code;
    if (code != ETAWAKE_OK) {
        return code;
    }
    if (oriented.frame.symmetry == ETAWAKE_OBLIQUE) {
        return solver_oblique_drag(plasma, speed, parts, count, forces, roughness, error);
    }
    if (count > 0 && oriented.frame.symmetry == ETAWAKE_ROTATED && !bunch_is_round(parts->bunch)) {
        return drag_in_rotated_plasma(&warmed, &oriented, parts, count, forces, error);
    }
    double along[ETAWAKE_MAX_SPECIES];
    code = drag_along_x(&warmed, oriented.speed, parts, count, along, error);
    for (int n = 0; n < count && code == ETAWAKE_OK; n++) {
        forces[n] = frame_vector(&oriented.frame, (vector3){0}, along[n], 0.0);
    }
    return code;
}

etawake_code drag_find_whole(const etawake_plasma *plasma, double speed, double k_max,
                             vector3 *force, double *roughness, etawake_error *error)
{
    etawake_code code = plasma_check(plasma, speed, error);
    if (code != ETAWAKE_OK) {
        return code;
    }
    if (force == NULL || !cuts_off_all(plasma, k_max)) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                    "the drag needs a force pointer that is not NULL, and k_max from 1e-30 to "
                    "1e30; only degenerate species allow an infinite one");
    }
    return drag_find_parts(plasma, speed, &(drag_part){ALL_SPECIES, .k_max = k_max}, 1, force,
                           roughness, error);
}

etawake_code etawake_plasma_drag_vector(const etawake_plasma *plasma, double speed, double k_max,
                                        double force[3], etawake_error *error)
{
    USE_DEFAULT_FLOAT_STATE;
    vector3 found = {0};
    etawake_code code =
        drag_find_whole(plasma, speed, k_max, force != NULL ? &found : NULL, &(double){0}, error);
    if (code == ETAWAKE_OK) {
        vector_store(force, found);
    }
    return code;
}

etawake_code etawake_plasma_drag_share_vectors(const etawake_plasma *plasma, double speed,
                                               const double *k_max, double *shares,
                                               etawake_error *error)
{
    USE_DEFAULT_FLOAT_STATE;
    etawake_code code = plasma_check(plasma, speed, error);
    if (code != ETAWAKE_OK) {
        return code;
    }
    if (k_max == NULL || shares == NULL) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the array of cut-offs or of shares is NULL");
    }
    drag_part parts[ETAWAKE_MAX_SPECIES] = {0};
    int count = 0;
    for (int n = 0; n < plasma->count; n++) {
        if (!traits_feel_motion(&plasma->species[n].traits)) {
            continue;
        }
        parts[count++] = (drag_part){n, .k_max = k_max[n]};
    }
    vector3 found[ETAWAKE_MAX_SPECIES] = {0};
    code = drag_find_parts(plasma, speed, parts, count, found, &(double){0}, error);
    const vector3 *next = found;
    for (ptrdiff_t n = 0; n < plasma->count && code == ETAWAKE_OK; n++) {
        vector_store(shares + 3 * n,
                     traits_feel_motion(&plasma->species[n].traits) ? *next++ : (vector3){0});
    }
    return code;
}

etawake_code etawake_plasma_bunch_drag(const etawake_plasma *plasma, double speed, double sigma_x,
                                       double sigma_perp, double force[3], etawake_error *error)
{
    USE_DEFAULT_FLOAT_STATE;
    const drag_part whole = {ALL_SPECIES, .k_max = INFINITY, .bunch = {sigma_x, sigma_perp}};
    etawake_code code = plasma_check(plasma, speed, error);
    code = code == ETAWAKE_OK ? bunch_check(whole.bunch, error) : code;
    if (code != ETAWAKE_OK) {
        return code;
    }
    if (force == NULL || bunch_is_point(whole.bunch)) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                    "a bunch's drag needs a force pointer that is not NULL, and sizes above 0; a "
                    "point charge needs a cut-off, as in etawake_plasma_drag_vector");
    }
    vector3 found;
    code = drag_find_parts(plasma, speed, &whole, 1, &found, &(double){0}, error);
    if (code == ETAWAKE_OK) {
        vector_store(force, found);
    }
    return code;
}

etawake_code etawake_plasma_drag(const etawake_plasma *plasma, double speed, double k_max,
                                 double *force, etawake_error *error)
{
    double vector[3] = {0};
    etawake_code code =
        etawake_plasma_drag_vector(plasma, speed, k_max, force != NULL ? vector : NULL, error);
    if (code == ETAWAKE_OK) {
        *force = vector[0];
    }
    return code;
}

etawake_code etawake_plasma_drag_shares(const etawake_plasma *plasma, double speed,
                                        const double *k_max, double *shares, etawake_error *error)
{
    double vectors[ETAWAKE_MAX_SPECIES][3] = {0};
    etawake_code code = etawake_plasma_drag_share_vectors(
        plasma, speed, k_max, shares != NULL ? (double *)vectors : NULL, error);
    for (int n = 0; code == ETAWAKE_OK && n < plasma->count; n++) {
        shares[n] = vectors[n][0];
    }
    return code;
}
