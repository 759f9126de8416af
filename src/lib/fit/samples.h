/* A table's rows, checked and put in order on a grid. */
#ifndef ETAWAKE_SAMPLES_H
#define ETAWAKE_SAMPLES_H

#include "base/failure.h"
#include "fit/mixture.h"
#include "fit/scratch.h"

enum { MOST_LINE_ROWS = 100000, MOST_PLANE_ROWS = 262144, MOST_ON_AXIS = 2048, FEWEST_ON_AXIS = 4 };

/* As a user gives them, with one element of each array for each row. */
typedef struct table_columns {
    mixture_layout layout;
    size_t rows;
    const double *first; /* v, an energy v^2/2, or v_x */
    const double *second;
    const double *values;
    bool by_energy;
    bool counted; /* the values are particles per unit of the coordinates, and not f */
} table_columns;

typedef enum column_place { COLUMN_FIRST, COLUMN_SECOND, COLUMN_VALUES } column_place;

const char *column_name(const table_columns *columns, column_place place);

/* The row's speed along the first axis. */
static inline double column_speed(const table_columns *columns, size_t row)
{
    return columns->by_energy ? sqrt(2 * columns->first[row]) : columns->first[row];
}

/* A value of the table over that of a sample, but for their scales. */
double column_factor(const table_columns *columns, double first, double second);

#define NO_ROW SIZE_MAX

/* Why a table cannot be used. */
typedef struct table_fault {
    size_t row; /* from 0, or NO_ROW */
    column_place column;
    etawake_error error;
} table_fault;

typedef struct sample_axis {
    int count;
    double *at; /* ascending */
} sample_axis;

/* The range of speeds that a sample stands for. */
static inline double axis_cell(const sample_axis *axis, int n)
{
    int low = n > 0 ? n - 1 : n;
    int high = n + 1 < axis->count ? n + 1 : n;
    return (axis->at[high] - axis->at[low]) / 2;
}

/* The number of samples at that speed or below it. */
int axis_count_below(const sample_axis *axis, double speed);

/* The distance between the samples either side of a speed, or else the nearest two. */
double axis_gap(const sample_axis *axis, double speed);

/* The values are f or, if the layout is isotropic, v f. The first axis runs fastest. */
typedef struct sample_grid {
    mixture_layout layout;
    double unit;  /* of the axes, in the table's speeds */
    double scale; /* of the values, whose largest is 1 */
    sample_axis first;
    sample_axis second; /* one value, unless there are two axes */
    bool from_zero;     /* there were rows at a speed of 0, which have been left out */
    double *values;
    double *variance; /* of their noise, once noise_measure has run */
    size_t *rows;     /* from which they came, until they are thinned */
} sample_grid;

static inline size_t samples_count(const sample_grid *grid)
{
    return (size_t)grid->first.count * (size_t)grid->second.count;
}

/* A value times this is the number of particles in its cell. */
double samples_volume(const sample_grid *grid, int first, int second);

etawake_code samples_make(const table_columns *columns, scratch *pool, sample_grid *grid,
                          table_fault *fault);

/* Averages the samples of a long axis in groups. It is for one axis. */
void samples_thin(sample_grid *grid);

/* Every `step`th sample of one axis, from `low` up to `high`. */
typedef struct sample_choice {
    int low;
    int high;
    int step;
} sample_choice;

/* False if memory runs out. */
bool samples_choose(const sample_grid *grid, const sample_choice choices[static 2], scratch *pool,
                    sample_grid *part);

/* Stores the sum's value in each cell. False if memory runs out. */
bool samples_evaluate(const sample_grid *grid, const mixture *sum, double *fitted);

#endif
