/* One thread fits and judges the cells in a fixed order, and work is counted and not timed. So the
 * table does not depend on the number of threads, which only solve its points.
 *
 * Undamped waves may fill a cone behind the charge for ever, and no table can hold those. So cells
 * are taken by their rank: those within the radius, then the far ones that a layer of grains across
 * the flow needs, and then any others for as long as they are cheap. */
#include "dynamics/table_growth.h"

#include <stdlib.h>

#include "dynamics/table_fit.h"

/* No cell is narrower. That resolves the core of a wake up to V/v_th of about 1e6, beyond which
 * rounding flags the field there. */
#define NARROWEST_CELL 0x1p-24

/* A cell in which the solver misses points is divided until it holds this share of the pairs, which
 * then adds a few nanoseconds to the mean. If the misses are widespread, it stops at the second. */
#define NEGLIGIBLE_SHARE 1e-4
#define HOPELESS_SHARE 4e-3
#define WIDESPREAD_MISSES 0.25

/* On the meter, for what the solvers do not count: reading a cell's points and fitting them. */
#define WORK_OF_CELL 2e5

typedef enum cell_rank { RANK_NEAR, RANK_LAYER, RANK_OTHER, RANKS } cell_rank;

/* The work that all the far cells may have taken when one of some rank is begun: the larger of the
 * least, and of a multiple of what the near cells took. */
typedef struct rank_budget {
    double least;
    double multiple;
} rank_budget;

static const rank_budget LAYER_BUDGET = {5e9, 8};
static const rank_budget OTHER_BUDGET = {1.5e8, 0};

/* A pair that is left to a method that shares work makes it repeat that work in each step. */
static const rank_budget SHARED_BUDGET = {3e9, 3};

/* A collisional wake narrows without end. The last rank follows it only to this many radii, and
 * tries only so many cells. */
#define FURTHEST_OTHER 1000.0
enum { MOST_OTHERS = 800 };

typedef struct open_cell {
    cell_box box;
    int32_t fork; /* whose half it is */
    int half;
} open_cell;

typedef struct cell_queue {
    open_cell *cells;
    size_t next;
    size_t count;
    size_t room;
} cell_queue;

typedef struct table_builder {
    etawake_table *table;
    cell_fitter fitter;
    size_t max_leaves; /* there is one more of them than forks */
    size_t room;       /* for cells, and for forks */
    cell_queue queues[RANKS];
} table_builder;

/* What each undivided cell may come to take. */
static size_t leaf_bytes(int degree)
{
    return table_cell_bytes(degree) + sizeof(table_fork);
}

size_t growth_least_bytes(int degree)
{
    return sizeof(etawake_table) + table_slot_bytes(FEWEST_SLOTS) + 2 * leaf_bytes(degree);
}

/* The box's share of all directions. */
static double solid_share(const cell_box *box)
{
    return table_cosine(box->low[TABLE_ANGLE]) - table_cosine(box_high(box, TABLE_ANGLE));
}

static cell_rank rank_of(const etawake_table_info *info, const cell_box *box)
{
    double least_x = info->radius * table_distance(box->low[TABLE_RADIUS]) *
                     table_cosine(box_high(box, TABLE_ANGLE));
    return box->low[TABLE_RADIUS] < 1.0       ? RANK_NEAR
           : least_x <= info->layer_thickness ? RANK_LAYER
                                              : RANK_OTHER;
}

static cell_box half_of(cell_box box, table_axis axis, int half)
{
    box.width[axis] /= 2;
    box.low[axis] += half * box.width[axis];
    return box;
}

static bool add_open(table_builder *builder, open_cell cell)
{
    cell_queue *queue = &builder->queues[rank_of(&builder->table->info, &cell.box)];
    if (queue->count == queue->room) {
        open_cell *cells = realloc(queue->cells, (2 * queue->room + 64) * sizeof *cells);
        if (cells == NULL) {
            return false;
        }
        *queue = (cell_queue){cells, queue->next, queue->count, 2 * queue->room + 64};
    }
    queue->cells[queue->count++] = cell;
    return true;
}

/* Near pairs count for more than their volume, since a cluster may fill little of the table. */
static bool is_worth_dividing(const cell_box *box, const cell_verdict *verdict)
{
    double share = solid_share(box) * box->width[TABLE_RADIUS];
    double least = verdict->missed_share > WIDESPREAD_MISSES ? HOPELESS_SHARE
                   : isinf(verdict->error)                   ? NEGLIGIBLE_SHARE
                                                             : 0.0;
    return share > least && box->width[verdict->to_divide] > NARROWEST_CELL;
}

/* A layer's cell first sheds any half that the layer does not need. */
static bool divide(table_builder *builder, const cell_box *box, table_axis axis, table_link *link)
{
    etawake_table *table = builder->table;
    const cell_box steeper = half_of(*box, TABLE_ANGLE, 0);
    axis = rank_of(&table->info, &steeper) != rank_of(&table->info, box) ? TABLE_ANGLE : axis;
    int32_t fork = (int32_t)table->fork_count++;
    table->forks[fork] =
        (table_fork){half_of(*box, axis, 1).low[axis], axis, {SOLVER_CELL, SOLVER_CELL}};
    *link = FIRST_FORK - fork;
    return add_open(builder, (open_cell){half_of(*box, axis, 0), fork, 0}) &&
           add_open(builder, (open_cell){half_of(*box, axis, 1), fork, 1});
}

static void leave_to_solver(etawake_table_info *info, const cell_box *box)
{
    cell_rank rank = rank_of(info, box);
    double nearest = table_distance(box->low[TABLE_RADIUS]);
    if (rank == RANK_NEAR) {
        double volume = pow(box_high(box, TABLE_RADIUS), 3) - pow(nearest, 3);
        info->solver_share = fmin(info->solver_share + solid_share(box) * volume, 1.0);
        return;
    }
    info->reach = fmin(info->reach, info->radius * nearest);
    if (rank == RANK_LAYER) {
        info->layer_reach = fmin(info->layer_reach, info->radius * nearest);
    }
}

static bool has_room(table_builder *builder)
{
    etawake_table *table = builder->table;
    if (table->fork_count + 2 > builder->room) {
        builder->room = 2 * table->fork_count + 64;
        return table_resize(table, builder->room, builder->room);
    }
    return true;
}

/* Keeps, divides or gives up the cell. */
static etawake_code settle(table_builder *builder, open_cell cell, double allowance,
                           etawake_error *error)
{
    etawake_table *table = builder->table;
    etawake_table_info *info = &table->info;
    if (!has_room(builder)) {
        return table_lacks_memory(error);
    }
    cell_verdict verdict;
    cell_values *fitted = table->cells + info->cells * (size_t)cell_length(table->degree);
    etawake_code code = fitter_fit(&builder->fitter, &cell.box, allowance, fitted, &verdict, error);
    builder->fitter.sampler.meter.spent += (uint64_t)WORK_OF_CELL;
    table_link *link = &table->forks[cell.fork].halves[cell.half];
    if (code != ETAWAKE_OK) {
        return code;
    }
    if (verdict.error <= info->tolerance) {
        *link = (table_link)info->cells++;
        info->error = fmax(info->error, verdict.error);
        return ETAWAKE_OK;
    }
    bool is_worth = is_worth_dividing(&cell.box, &verdict);
    if (is_worth && table->fork_count + 1 < builder->max_leaves) {
        return divide(builder, &cell.box, verdict.to_divide, link) ? ETAWAKE_OK
                                                                   : table_lacks_memory(error);
    }
    info->is_full |= is_worth;
    leave_to_solver(info, &cell.box);
    return ETAWAKE_OK;
}

/* It ends because each division halves a width, and no width goes below NARROWEST_CELL. A cell's
 * halves never have an earlier rank than its own. */
static etawake_code grow(table_builder *builder, etawake_error *error)
{
    const work_meter *meter = &builder->fitter.sampler.meter;
    double near_work = 0.0;
    etawake_code code = ETAWAKE_OK;
    for (cell_rank rank = RANK_NEAR; rank < RANKS; rank++) {
        rank_budget budget = rank == RANK_LAYER                       ? LAYER_BUDGET
                             : plan_shares_work(builder->table->plan) ? SHARED_BUDGET
                                                                      : OTHER_BUDGET;
        double limit = near_work + fmax(budget.least, budget.multiple * near_work);
        for (cell_queue *queue = &builder->queues[rank];
             code == ETAWAKE_OK && queue->next < queue->count;) {
            const open_cell cell = queue->cells[queue->next++];
            double left = rank == RANK_NEAR ? INFINITY : limit - (double)meter->spent;
            bool is_wanted =
                rank != RANK_OTHER || (queue->next <= MOST_OTHERS &&
                                       table_distance(cell.box.low[TABLE_RADIUS]) < FURTHEST_OTHER);
            if (left > 0.0 && is_wanted) {
                code = settle(builder, cell, left, error);
            } else {
                leave_to_solver(&builder->table->info, &cell.box);
            }
        }
        near_work = rank == RANK_NEAR ? (double)meter->spent : near_work;
    }
    return code;
}

static bool plant(table_builder *builder, bool has_far_part)
{
    etawake_table *table = builder->table;
    if (!has_room(builder)) {
        return false;
    }
    table->forks[table->fork_count++] = (table_fork){1.0, TABLE_RADIUS, {SOLVER_CELL, SOLVER_CELL}};
    table->info.reach = table->info.layer_reach = has_far_part ? INFINITY : table->info.radius;
    return add_open(builder, (open_cell){{{0, 0}, {1, 1}}, 0, 0}) &&
           (!has_far_part || add_open(builder, (open_cell){{{1, 0}, {1, 1}}, 0, 1}));
}

etawake_code growth_run(etawake_table *table, double length, bool has_far_part, size_t max_bytes,
                        const thread_team *team, etawake_error *error)
{
    size_t leaves = 2 + (max_bytes - growth_least_bytes(table->degree)) / leaf_bytes(table->degree);
    table_builder builder = {table, .max_leaves = leaves < INT32_MAX ? leaves : INT32_MAX};
    etawake_code code = fitter_begin(&builder.fitter, table, length, team, error);
    if (code == ETAWAKE_OK) {
        code = plant(&builder, has_far_part) ? grow(&builder, error) : table_lacks_memory(error);
    }
    sampler_end(&builder.fitter.sampler);
    for (cell_rank rank = RANK_NEAR; rank < RANKS; rank++) {
        free(builder.queues[rank].cells);
    }
    return code != ETAWAKE_OK || table_resize(table, table->info.cells, table->fork_count)
               ? code
               : table_lacks_memory(error);
}
