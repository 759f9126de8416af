#include "solver/crossed/drag_row.h"

#include "plasma/drag_task.h"

/* On the meter: what a row of modes costs beside its modes, for each species. */
#define WORK_OF_ROW 1000.0

static void add_part(const drag_quadrature *rule, const drag_row *row, const mode_batch *own,
                     const double complex *response, const double *swing, int part)
{
    bool by_carriers = rule->parts[part].by_carriers && own != NULL;
    double sum = 0.0;
    double normal = 0.0;
    for (int n = 0; n < row->waves.count; n++) {
        double square = vector_dot(row->waves.k[n], row->waves.k[n]);
        double absorbed = own != NULL ? own->p_im[n] : cimag(response[n]);
        if (by_carriers) {
            absorbed = drag_carried(response[n], square, absorbed,
                                    drag_swing(mode_batch_response(own, n)) / (swing[n] + DBL_MIN));
        }
        double term = row->weight[n] * absorbed / complex_norm(square + response[n]);
        sum += term;
        normal += term * row->waves.k[n].z;
    }
    vector3 k = row->waves.k[0];
    row->forces[part] =
        vector_add(row->forces[part], -1 / (PI * PI), (vector3){sum * k.x, sum * k.y, normal});
}

/* With several kinetic species, each share's own response is found again. */
void drag_row_flush(const drag_quadrature *rule, drag_row *row)
{
    if (row->waves.count == 0) {
        return;
    }
    const space_medium *medium = rule->medium;
    const etawake_plasma *plasma = &medium->still.plasma;
    double complex response[MODE_BATCH];
    double swing[MODE_BATCH];
    double steady = 0.0;
    int kinetic = 0;
    for (int index = 0; index < plasma->count; index++) {
        steady += plasma->species[index].traits.k_static * plasma->species[index].traits.k_static;
        kinetic += plasma->species[index].traits.kinetic;
    }
    for (int n = 0; n < row->waves.count; n++) {
        response[n] = steady;
        swing[n] = 0.0;
    }
    bool shared = kinetic > 1 && rule->parts->species != ALL_SPECIES;
    mode_batch batch;
    for (int index = 0; index < plasma->count; index++) {
        if (plasma->species[index].traits.kinetic) {
            space_respond(medium, index, &row->waves, false, &batch);
            for (int n = 0; n < row->waves.count; n++) {
                response[n] += mode_batch_response(&batch, n);
                swing[n] += shared ? drag_swing(mode_batch_response(&batch, n)) : 0.0;
            }
        }
    }
    for (int part = 0; part < rule->count; part++) {
        if (shared) {
            space_respond(medium, rule->parts[part].species, &row->waves, false, &batch);
        }
        add_part(rule, row, shared ? &batch : NULL, response, swing, part);
    }
    work_spend(rule->work,
               (uint64_t)((1 + shared) * (WORK_OF_ROW * kinetic +
                                          row->waves.count * dielectric_work(&medium->still))));
    row->waves.count = 0;
}
