/* Which parts of which shells a grid touches. */
#include <math.h>

#include "solver/solver.h"
#include "solver/spectral/shell_set.h"

/* Takes a point into the medium's units, and returns its shell; MAX_SHELLS if it needs none. */
static int shell_of(const shell_set *set, double *x, double *y)
{
    const spectral_problem *problem = &set->problem;
    *x *= problem->mirrored ? -problem->medium.k_unit : problem->medium.k_unit;
    *y = fabs(*y) * problem->medium.k_unit;
    double extent = shell_set_extent(set, *x, *y);
    if (extent < set->innermost) {
        shell_set_move_out(set, x, y);
    }
    return extent > 0.0 || spectral_solves_origin(problem) ? shell_set_index(set, extent)
                                                           : MAX_SHELLS;
}

static void mark(const shell_set *set, double x, double y, shell_demand *demands)
{
    int index = shell_of(set, &x, &y);
    if (index < MAX_SHELLS) {
        shell_demand_add(&demands[index], ldexp(set->innermost, index), x, y);
    }
}

static bool is_marked(const shell_set *set, double x, double y, const shell_demand *demands)
{
    int index = shell_of(set, &x, &y);
    return index == MAX_SHELLS ||
           shell_demand_has(&demands[index], ldexp(set->innermost, index), x, y);
}

/* Neighbours on an axis that have one sign and lie within a factor of 2. */
typedef struct axis_run {
    size_t ends[2]; /* of the smallest and the largest */
    size_t next;
} axis_run;

static axis_run run_from(const double *axis, size_t start, size_t count)
{
    axis_run run = {{start, start}, start + 1};
    for (; run.next < count && (axis[run.next] < 0.0) == (axis[start] < 0.0); run.next++) {
        double size = fabs(axis[run.next]);
        double smallest = fabs(axis[run.ends[0]]);
        double largest = fabs(axis[run.ends[1]]);
        if (size >= 2 * smallest || 2 * size <= largest) {
            break;
        }
        run.ends[0] = size < smallest ? run.next : run.ends[0];
        run.ends[1] = size > largest ? run.next : run.ends[1];
    }
    return run;
}

/* Between two such points, x and y each pass one power of two at most. So the corners of their
 * rectangle lie in every zone that the points between do. */
static void mark_between(const shell_set *set, const etawake_grid *grid, axis_run columns,
                         axis_run rows, shell_demand *demands)
{
    vector3 low = solver_grid_position(grid, rows.ends[0] * grid->columns + columns.ends[0]);
    vector3 high = solver_grid_position(grid, rows.ends[1] * grid->columns + columns.ends[1]);
    for (int corner = 0; corner < 4; corner++) {
        mark(set, corner / 2 ? high.x : low.x, corner % 2 ? high.y : low.y, demands);
    }
}

enum { CANCEL_INTERVAL = 1 << 16 };

/* Every `stride`th point from `first` on. */
static void mark_points(const shell_set *set, const etawake_grid *grid, size_t first, size_t stride,
                        shell_demand *demands)
{
    work_budget work = plasma_work(&set->problem.medium.plasma, UINT64_MAX, CANCEL_INTERVAL);
    for (size_t n = first, count = solver_grid_count(grid); n < count && work_spend(&work, 1);
         n += stride) {
        axial_point at = frame_point(&set->frame, solver_grid_position(grid, n));
        mark(set, at.x, at.y, demands);
    }
}

/* A box of a grid's points: `count` along each axis, from `first` on. */
typedef struct index_box {
    size_t first[3];
    size_t count[3];
} index_box;

typedef struct box_search {
    const shell_set *set;
    const etawake_grid *grid;
    shell_demand *demands;
    work_budget work;
} box_search;

/* How far the box's points lie from the one at `middle`, by their places on each axis. */
static void find_spans(const etawake_grid *grid, const index_box *box,
                       const size_t middle[static 3], double spans[static 3])
{
    const double *axes[3] = {grid->first, grid->second, grid->third};
    for (int axis = 0; axis < 3; axis++) {
        int index = axis == 2 && grid->kind == ETAWAKE_LINES ? 1 : axis;
        double span = 0.0;
        for (size_t n = 0; n < box->count[index] && axes[axis] != NULL; n++) {
            double apart = fabs(axes[axis][box->first[index] + n] - axes[axis][middle[index]]);
            span = apart > span ? apart : span;
        }
        spans[axis] = axis == index ? span : 0.0;
        spans[index] = axis == index ? span : hypot(spans[index], span);
    }
    spans[1] *= grid->kind == ETAWAKE_POLAR ? fabs(grid->first[middle[0]]) * PI / 180 : 1.0;
}

/* Whether all zones within `radius` of a point are marked. As in mark_between, the corners tell, if
 * y passes one power of two at most, and x does too or is below y. */
static bool surroundings_are_marked(const box_search *search, axial_point at, double radius)
{
    bool marked = 3 * radius < at.y && (3 * radius < fabs(at.x) || fabs(at.x) + 2 * radius < at.y);
    for (int corner = 0; corner < 4 && marked; corner++) {
        marked = is_marked(search->set, at.x + (corner / 2 ? radius : -radius),
                           at.y + (corner % 2 ? radius : -radius), search->demands);
    }
    return marked;
}

/* Marks the middle point, and halves the box until that leaves nothing new near it. A zone that
 * rounding hid would still be solved when its point is asked for. */
static void mark_box(box_search *search, index_box box)
{
    const etawake_grid *grid = search->grid;
    size_t middle[3];
    for (int axis = 0; axis < 3; axis++) {
        middle[axis] = box.first[axis] + box.count[axis] / 2;
    }
    size_t index = (middle[2] * grid->rows + middle[1]) * grid->columns + middle[0];
    axial_point at = frame_point(&search->set->frame, solver_grid_position(grid, index));
    mark(search->set, at.x, at.y, search->demands);
    double spans[3];
    find_spans(grid, &box, middle, spans);
    double radius =
        grid->kind == ETAWAKE_POLAR ? spans[0] + spans[1] : vector_length(vector_load(spans));
    if (!work_spend(&search->work, 1) || radius == 0.0 ||
        surroundings_are_marked(search, at, radius)) {
        return;
    }
    int longest = spans[0] >= spans[1] ? 0 : 1;
    longest = spans[2] > spans[longest] ? 2 : longest;
    index_box rest = box;
    box.count[longest] /= 2;
    rest.first[longest] += box.count[longest];
    rest.count[longest] -= box.count[longest];
    mark_box(search, box);
    mark_box(search, rest);
}

void demand_of_grid(const shell_set *set, const etawake_grid *grid,
                    shell_demand demands[static MAX_SHELLS])
{
    if (grid->kind == ETAWAKE_POINTS || solver_grid_count(grid) == 0) {
        mark_points(set, grid, 0, 1, demands);
        return;
    }
    if (set->frame.symmetry != ETAWAKE_ABOUT_X) {
        size_t layers = solver_grid_count(grid) / (grid->columns * grid->rows);
        box_search search = {set, grid, demands,
                             plasma_work(&set->problem.medium.plasma, UINT64_MAX, CANCEL_INTERVAL)};
        mark_box(&search, (index_box){.count = {grid->columns, grid->rows, layers}});
        return;
    }
    bool flat = solver_grid_is_flat(&set->frame, grid);
    for (axis_run columns = {0}; columns.next < grid->columns;) {
        columns = run_from(grid->first, columns.next, grid->columns);
        for (int end = 0; end < 2 && !flat; end++) {
            mark_points(set, grid, columns.ends[end], grid->columns, demands);
        }
        for (axis_run rows = {0}; rows.next < grid->rows && flat;) {
            size_t last = grid->kind == ETAWAKE_POLAR ? rows.next + 1 : grid->rows;
            rows = run_from(grid->second, rows.next, last);
            mark_between(set, grid, columns, rows, demands);
        }
    }
}
