#include "fit/nonnegative.h"

#include <math.h>
#include <string.h>

#include "fit/scratch.h"
#include "math/sums.h"

/* A column must lower the sum of squares by this many variances. The best of some hundreds of
 * columns gains about as much from noise alone. */
#define PRICE 8.0

/* The search goes on while a column gains this part of one, since it may open the way for others.
 */
#define LEAST_GAIN 0.03

/* With less of its square left than this, a column is a sum of the chosen ones, to rounding. */
#define INDEPENDENT 1e-24

/* The fit that is returned then is still a true one, and its residual is reported. */
enum { MOST_STEPS = 600 };

/* The matrix is kept multiplied by the Q^T that makes the chosen columns triangular. */
typedef struct nonnegative_work {
    const nonnegative_task *task;
    int count;    /* of the chosen columns */
    int *order;   /* of all the columns, with those first */
    double *size; /* each column's first square */
    double *now;  /* the chosen columns' coefficients */
    double *next; /* what those would be without the bound */
} nonnegative_work;

static double *column_at(const nonnegative_work *work, int place)
{
    int column = place < work->task->columns ? work->order[place] : place;
    return work->task->matrix + (size_t)column * (size_t)work->task->rows;
}

static size_t rows_left(const nonnegative_work *work)
{
    return (size_t)(work->task->rows - work->count);
}

static const double *residual_of(const nonnegative_work *work)
{
    return column_at(work, work->task->columns) + work->count;
}

/* The place of the column that gains most, or -1. */
static int best_column(const nonnegative_work *work, double least_gain)
{
    int best = -1;
    for (int place = work->count; place < work->task->columns; place++) {
        const double *rest = column_at(work, place) + work->count;
        double overlap = sum_of_products(rows_left(work), rest, residual_of(work));
        double square = overlap > 0.0 ? sum_of_products(rows_left(work), rest, rest) : 0.0;
        if (square > INDEPENDENT * work->size[work->order[place]] &&
            overlap * overlap > least_gain * square) {
            least_gain = overlap * overlap / square;
            best = place;
        }
    }
    return best;
}

/* By Householder's reflection. */
static void add_column(nonnegative_work *work, int place)
{
    int column = work->order[place];
    work->order[place] = work->order[work->count];
    work->order[work->count] = column;
    size_t rows = rows_left(work);
    double *mirror = column_at(work, work->count) + work->count;
    double diagonal = -copysign(sqrt(sum_of_products(rows, mirror, mirror)), mirror[0]);
    mirror[0] -= diagonal;
    double factor = 1 / (diagonal * mirror[0]);
    for (int other = work->count + 1; other <= work->task->columns; other++) {
        double *rest = column_at(work, other) + work->count;
        add_multiple(rows, rest, factor * sum_of_products(rows, mirror, rest), mirror);
    }
    memset(mirror, 0, rows * sizeof *mirror);
    mirror[0] = diagonal;
    work->now[work->count++] = 0.0;
}

/* By Givens's rotations. */
static void drop_column(nonnegative_work *work, int place)
{
    int column = work->order[place];
    for (work->count--; place < work->count; place++) {
        work->order[place] = work->order[place + 1];
        work->order[place + 1] = column;
        work->now[place] = work->now[place + 1];
        const double *pivot = column_at(work, place) + place;
        double length = hypot(pivot[0], pivot[1]);
        double cosine = pivot[0] / length;
        double sine = pivot[1] / length;
        for (int other = place; other <= work->task->columns; other++) {
            double *pair = column_at(work, other) + place;
            double upper = cosine * pair[0] + sine * pair[1];
            pair[1] = other > place ? cosine * pair[1] - sine * pair[0] : 0.0;
            pair[0] = upper;
        }
    }
}

/* Moves towards the unbounded solution. Returns the place of a coefficient that stops it, or -1. */
static int advance(nonnegative_work *work)
{
    memcpy(work->next, column_at(work, work->task->columns),
           (size_t)work->count * sizeof *work->next);
    double part = 1.0;
    int stopper = -1;
    for (int place = work->count - 1; place >= 0; place--) {
        const double *column = column_at(work, place);
        double next = work->next[place] /= column[place];
        add_multiple((size_t)place, work->next, -next, column);
        if (next < 0.0 && work->now[place] <= part * (work->now[place] - next)) {
            part = work->now[place] / (work->now[place] - next);
            stopper = place;
        }
    }
    for (int place = 0; place < work->count; place++) {
        double now = work->now[place];
        work->now[place] = fmax(now + part * (work->next[place] - now), 0.0);
    }
    return stopper;
}

double nonnegative_score(double squares, int rows, int coefficients, double enough)
{
    double free_rows = rows - coefficients;
    return free_rows > 0.0 ? rows * log(fmax(squares / free_rows, enough)) + PRICE * coefficients
                           : INFINITY;
}

static void search(nonnegative_work *work, double *solution)
{
    const nonnegative_task *task = work->task;
    double best = INFINITY;
    double variance = 0.0;
    for (int step = 0; step < MOST_STEPS && rows_left(work) > 1; step++) {
        int place = best_column(work, LEAST_GAIN * variance);
        if (place < 0) {
            return;
        }
        add_column(work, place);
        while ((place = advance(work)) >= 0) {
            drop_column(work, place);
        }
        double squares = sum_of_products(rows_left(work), residual_of(work), residual_of(work));
        double score = nonnegative_score(squares, task->rows, work->count, task->enough);
        variance = squares / (double)rows_left(work);
        for (place = 0; place < task->columns && score < best; place++) {
            solution[work->order[place]] = place < work->count ? work->now[place] : 0.0;
        }
        best = fmin(best, score);
        if (variance <= task->enough) {
            return;
        }
    }
}

bool nonnegative_solve(const nonnegative_task *task, double *solution)
{
    scratch pool = {0};
    size_t columns = (size_t)task->columns;
    nonnegative_work work = {task,
                             0,
                             scratch_take(&pool, columns, sizeof(int)),
                             scratch_numbers(&pool, columns),
                             scratch_numbers(&pool, columns),
                             scratch_numbers(&pool, columns)};
    if (!pool.failed) {
        for (int n = 0; n < task->columns; n++) {
            work.order[n] = n;
            work.size[n] =
                sum_of_products(rows_left(&work), column_at(&work, n), column_at(&work, n));
            solution[n] = 0.0;
        }
        search(&work, solution);
    }
    return scratch_free(&pool);
}
