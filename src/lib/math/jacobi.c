#include "math/jacobi.h"

#include <math.h>

#define NEGLIGIBLE 1e-17

/* Ten are usual. */
enum { MOST_SWEEPS = 60 };

static void rotate(size_t count, size_t stride, double *one, double *other, double cosine,
                   double sine)
{
    for (size_t n = 0; n < count * stride; n += stride) {
        double first = one[n];
        one[n] = cosine * first - sine * other[n];
        other[n] = sine * first + cosine * other[n];
    }
}

bool jacobi_solve(size_t count, double *matrix, double *vectors)
{
    for (size_t n = 0; n < count; n++) {
        vectors[n * count + n] = 1.0;
    }
    bool settled = false;
    for (int sweep = 0; sweep < MOST_SWEEPS && !settled; sweep++) {
        settled = true;
        for (size_t a = 0; a < count; a++) {
            for (size_t b = a + 1; b < count; b++) {
                double off = matrix[a * count + b];
                if (fabs(off) <= NEGLIGIBLE) {
                    continue;
                }
                double ratio = (matrix[b * count + b] - matrix[a * count + a]) / (2 * off);
                double tangent = copysign(1.0, ratio) / (fabs(ratio) + sqrt(1 + ratio * ratio));
                double cosine = 1 / sqrt(1 + tangent * tangent);
                rotate(count, 1, matrix + a * count, matrix + b * count, cosine, tangent * cosine);
                rotate(count, count, matrix + a, matrix + b, cosine, tangent * cosine);
                rotate(count, 1, vectors + a * count, vectors + b * count, cosine,
                       tangent * cosine);
                matrix[a * count + b] = matrix[b * count + a] = 0.0;
                settled = false;
            }
        }
    }
    return settled;
}
