#include "solver/crossed/spectrum.h"

#include <string.h>

#include "models/flights.h"

/* On the meter: F from P, and its share of the products. */
#define WORK_OF_MODE 15.0

typedef struct mode_values {
    double re[MODE_BATCH];
    double im[MODE_BATCH];
} mode_values;

static double bunch_exponent(const crossed_problem *problem, vector3 k)
{
    const bunch_size size = problem->bunch;
    double along = vector_dot(k, problem->medium.motion);
    vector3 across = vector_add(k, -along, problem->medium.motion);
    return -(along * along * size.along * size.along +
             vector_dot(across, across) * size.across * size.across) /
           2;
}

/* Stores S, and drops the waves at the end for which it is negligible. */
static void apply_bunch(const crossed_problem *problem, space_waves *waves, double *form)
{
    while (waves->count > 0 &&
           bunch_exponent(problem, waves->k[waves->count - 1]) < LOG_NEGLIGIBLE) {
        waves->count--;
    }
    for (int n = 0; n < waves->count; n++) {
        form[n] = exp(bunch_exponent(problem, waves->k[n]));
    }
}

/* F = S (screening^2 - P)/((k^2 + P)(k^2 + screening^2)), at k plus each of the normal parts. */
static void remainder_at(const crossed_problem *problem, vector3 k, const double *k_normal,
                         double sense, int count, mode_values *values)
{
    space_waves waves;
    double form[MODE_BATCH];
    waves.count = count;
    for (int n = 0; n < count; n++) {
        waves.k[n] = (vector3){k.x, k.y, sense * k_normal[n]};
        waves.omega[n] = 0.0;
        form[n] = 1.0;
        values->re[n] = values->im[n] = 0.0;
    }
    if (!bunch_is_point(problem->bunch)) {
        apply_bunch(problem, &waves, form);
    }
    const etawake_plasma *plasma = &problem->medium.still.plasma;
    double steady = 0.0;
    for (int index = 0; index < plasma->count && waves.count > 0; index++) {
        const species_traits *own = &plasma->species[index].traits;
        steady += own->k_static * own->k_static;
        if (!own->kinetic) {
            continue;
        }
        mode_batch batch;
        space_respond(&problem->medium, index, &waves, false, &batch);
#pragma omp simd
        for (int n = 0; n < waves.count; n++) {
            values->re[n] += batch.p_re[n];
            values->im[n] += batch.p_im[n];
        }
    }
    double screening = problem->screening * problem->screening;
    double in_plane = k.x * k.x + k.y * k.y;
#pragma omp simd
    for (int n = 0; n < waves.count; n++) {
        double square = in_plane + k_normal[n] * k_normal[n];
        double re = steady + values->re[n];
        double im = values->im[n];
        double factor =
            form[n] / (((square + re) * (square + re) + im * im) * (square + screening));
        values->re[n] = factor * ((screening - re) * (square + re) - im * im);
        values->im[n] = -factor * im * (square + screening);
    }
}

/* From the values at +k and -k to the even part, and i times the odd part. */
static void fold(mode_values *plus, mode_values *minus, int count)
{
#pragma omp simd
    for (int n = 0; n < count; n++) {
        double odd_re = plus->re[n] - minus->re[n];
        double odd_im = plus->im[n] - minus->im[n];
        plus->re[n] += minus->re[n];
        plus->im[n] += minus->im[n];
        minus->re[n] = -odd_im;
        minus->im[n] = odd_re;
    }
}

/* One node across the field, and a stretch of those along the normal from `first` on. */
static void fill_stretch(const crossed_problem *problem, vector3 k, const axis_nodes *normal,
                         int first, matrix parts[static 2], int row)
{
    int count = normal->count - first < MODE_BATCH ? normal->count - first : MODE_BATCH;
    int sides = problem->mirrored ? 1 : 2;
    mode_values values[2][2]; /* by the sign across the field, and along the normal */
    for (int across = 0; across < 2; across++) {
        for (int side = 0; side < sides; side++) {
            remainder_at(problem, (vector3){k.x, across == 0 ? k.y : -k.y, 0.0}, normal->k + first,
                         side == 0 ? 1.0 : -1.0, count, &values[across][side]);
        }
        if (sides == 2) {
            fold(&values[across][0], &values[across][1], count);
        }
    }
    size_t bytes = (size_t)count * sizeof(double);
    for (int side = 0; side < sides; side++) {
        fold(&values[0][side], &values[1][side], count);
        for (int across = 0; across < 2; across++) {
            int own_row = row + across * parts[0].rows / 2;
            int column = side * normal->count + first;
            memcpy(matrix_row(parts[0], own_row) + column, values[across][side].re, bytes);
            memcpy(matrix_row(parts[1], own_row) + column, values[across][side].im, bytes);
        }
    }
}

void spectrum_fill(const crossed_problem *problem, double k_along, const double *k_across,
                   const axis_nodes *normal, matrix parts[static 2])
{
    for (int row = 0; row < parts[0].rows / 2; row++) {
        for (int first = 0; first < normal->count; first += MODE_BATCH) {
            fill_stretch(problem, (vector3){k_along, k_across[row], 0.0}, normal, first, parts,
                         row);
        }
    }
}

double spectrum_work(const crossed_problem *problem)
{
    return dielectric_work(&problem->medium.still) + WORK_OF_MODE;
}
