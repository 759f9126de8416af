#include "solver/spectral/shell.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

/* A band costs about as much as the first phase in k_perp y, besides that of its own waves. A
 * square is cut if it holds over the second number times their sum, down to a core that holds the
 * third phase. See scripts/tables/tune.py. */
#define BAND_OVERHEAD 60.0
#define WORTH_CUTTING 16.0
#define CORE_PHASE 200.0

/* A patch's points crowd at its edge, so there it sees a sheet or a core whose waves turn this many
 * times further. A thinner one would fall between them, and leave no tail to show for it. */
#define EDGE_GAIN 6.0

/* Squares are solved apart where waves that go in all directions turn through this phase in one.
 * A quantum gas sends none to the upper squares from below the second part of its strip. */
#define PHASE_APART 200.0
#define STEEP_SHARE 0.1

enum { MAX_ZONES = UPPER_BLOCKS + SIDES * MAX_BANDS };

/* The m for which d 2^-m <= y < 2d 2^-m, but at most MAX_BANDS. */
static int octave_of(double d, double y)
{
    int octave = y > 0.0 ? ilogb(d) - ilogb(y) : MAX_BANDS;
    return octave < MAX_BANDS ? octave : MAX_BANDS;
}

static int upper_block(double d, double x)
{
    return (x >= -d) + (x >= 0.0) + (x >= d);
}

void shell_demand_add(shell_demand *demand, double d, double x, double y)
{
    demand->any = true;
    if (y >= d) {
        demand->upper[upper_block(d, x)] = true;
    } else {
        demand->octaves[x < 0.0 ? BEHIND : AHEAD][octave_of(d, y)] = true;
    }
}

bool shell_demand_has(const shell_demand *demand, double d, double x, double y)
{
    return y >= d ? demand->upper[upper_block(d, x)]
                  : demand->octaves[x < 0.0 ? BEHIND : AHEAD][octave_of(d, y)];
}

/* The place of the block that holds an octave from 1 on. */
static int block_beside_axis(const shell_solution *shell, shell_side side, int octave)
{
    int from_axis = octave > shell->bands[side] ? 0 : shell->bands[side] + 1 - octave;
    return side == BEHIND ? from_axis : shell->count - 1 - from_axis;
}

const patch_block *shell_block(const shell_solution *shell, double x, double y)
{
    double d = shell->d;
    if (shell->inner) {
        return &shell->blocks[x < 0.0 ? BEHIND : AHEAD];
    }
    if (y >= d) {
        return &shell->blocks[shell->bands[BEHIND] + 1 + upper_block(d, x)];
    }
    shell_side side = x < 0.0 ? BEHIND : AHEAD;
    int octave = shell->bands[side] > 0 ? octave_of(d, y) : 1;
    return &shell->blocks[block_beside_axis(shell, side, octave)];
}

/* A bound on k_perp y for any wave in the shell. A wave arrives at y = |x dk_x/dk_perp|, along its
 * resonance k_x V = omega(k). While d omega/dk <= omega/k, that slope is at most k_x/k_perp, and it
 * is just that for particles that stream freely. */
static double phase_across(const shell_solution *shell, bandwidth reach)
{
    return shell->longest_path * reach.along;
}

/* Those of the waves that reach a height y, on one side. */
static bandwidth reach_above(const shell_solution *shell, bandwidth reach, shell_side side,
                             double y)
{
    double across = y > 0.0 ? fmax(phase_across(shell, reach) / y, reach.sideways) : INFINITY;
    return (bandwidth){reach.along, fmin(fmin(shell->across[side], reach.across), across),
                       .sideways = reach.sideways};
}

/* The waves that arrive beside the axis, up to the height `top`. */
static bandwidth reach_below(const dielectric *medium, const shell_solution *shell, shell_side side,
                             double top)
{
    return side == BEHIND ? bandwidth_behind(medium, shell->reach, shell->d, top / shell->d)
                          : shell->reach;
}

/* No core is thinner than a bunch's box. */
static int count_bands(const spectral_problem *problem, const shell_solution *shell,
                       shell_side side)
{
    bandwidth near_axis = reach_below(&problem->medium, shell, side, 0.0);
    double phase = fmin(shell->across[side], near_axis.across) * shell->d;
    if (!(phase > WORTH_CUTTING * (phase_across(shell, near_axis) + BAND_OVERHEAD))) {
        return 0;
    }
    double most = spectral_has_bunch(problem) ? logb(shell->d / problem->box.across) : HUGE_VAL;
    return (int)fmin(fmin(ceil(log2(phase / CORE_PHASE)), most), MAX_BANDS - 1);
}

/* A count beyond any block's limit stands for all that are larger. */
static int first_patches(double wavenumber, double length)
{
    return (int)fmin(fmax(ceil(wavenumber * length / (2 * PATCH_PHASE)), 1.0), MAX_PATCHES + 1);
}

/* Ahead of the charge there is a thin core only if all the waves reach there too. */
static double core_wavenumber(const shell_solution *shell, shell_side side, double across)
{
    return side == BEHIND ? across : across == shell->across[BEHIND] ? across / EDGE_GAIN : 0.0;
}

/* Only the blocks beside the axis or a sheet start with enough patches for the finest
 * waves. */
static void lay_out(const dielectric *medium, shell_solution *shell)
{
    double d = shell->d;
    for (int n = 0; n < UPPER_BLOCKS; n++) {
        int columns = n == 1 || n == 2 ? first_patches(shell->reach.sheet / EDGE_GAIN, d) : 1;
        shell->blocks[shell->bands[BEHIND] + 1 + n].layout =
            (block_layout){(n - 2) * d, d, d, d, columns, 1};
    }
    for (shell_side side = BEHIND; side < SIDES; side++) {
        for (int octave = 1; octave <= shell->bands[side] + 1; octave++) {
            bool core = octave > shell->bands[side];
            double height = ldexp(d, core ? 1 - octave : -octave);
            double y = core ? 0.0 : height;
            patch_block *block = &shell->blocks[block_beside_axis(shell, side, octave)];
            block->reach =
                reach_above(shell, reach_below(medium, shell, side, y + height), side, y);
            block->layout = (block_layout){
                .x = side == BEHIND ? -2 * d : d,
                .y = y,
                .width = d,
                .height = height,
                .columns = side == BEHIND ? first_patches(block->reach.along, d) : 1,
                .rows =
                    core ? first_patches(core_wavenumber(shell, side, block->reach.across), height)
                         : 1};
        }
    }
}

/* The waves that reach an inner shell, whose block ahead is given. */
static bandwidth inner_reach(const spectral_problem *problem, const block_layout *ahead)
{
    if (ahead->x > 0.0) {
        bandwidth reach = bandwidth_at(problem, ahead->x);
        reach.across = bandwidth_within(problem).across;
        return reach;
    }
    return ahead->y > 0.0 ? bandwidth_beside(problem, ahead->y) : bandwidth_within(problem);
}

static shell_solution *inner_shell_new(const spectral_problem *problem, double d)
{
    shell_solution *shell = calloc(1, sizeof *shell + SIDES * sizeof(patch_block));
    if (shell == NULL) {
        return NULL;
    }
    double x = d < problem->box.along ? 0.0 : d;
    double y = d < problem->box.across ? 0.0 : d;
    block_layout ahead = {x, y, fmax(d, problem->box.along), fmax(d, problem->box.across), 1, 1};
    bandwidth reach = inner_reach(problem, &ahead);
    *shell = (shell_solution){.d = d, .reach = reach, .inner = true, .count = SIDES};
    ahead.rows = y > 0.0 ? 1 : first_patches(reach.across, ahead.height);
    block_layout behind = ahead;
    behind.x = -x - ahead.width;
    behind.columns = first_patches(reach.along, ahead.width);
    ahead.columns = x > 0.0 ? 1 : behind.columns;
    shell->blocks[BEHIND].layout = behind;
    shell->blocks[AHEAD].layout = ahead;
    return shell;
}

shell_solution *shell_new(const spectral_problem *problem, double d)
{
    if (d < fmax(problem->box.along, problem->box.across)) {
        return inner_shell_new(problem, d);
    }
    bandwidth reach = bandwidth_at(problem, d);
    shell_solution outline = {
        .d = d,
        .longest_path = 2 * d + BUNCH_SPREAD * problem->bunch.along,
        .reach = reach,
        .across = {[BEHIND] = reach.across, [AHEAD] = bandwidth_ahead(&problem->medium, reach)}};
    outline.apart =
        reach.sideways * d > PHASE_APART && reach.along >= STEEP_SHARE * problem->medium.strip_end;
    outline.count = UPPER_BLOCKS;
    for (shell_side side = BEHIND; side < SIDES; side++) {
        outline.bands[side] = count_bands(problem, &outline, side);
        outline.count += outline.bands[side] + 1;
    }
    shell_solution *shell = calloc(1, sizeof *shell + (size_t)outline.count * sizeof(patch_block));
    if (shell != NULL) {
        *shell = outline;
        lay_out(&problem->medium, shell);
    }
    return shell;
}

void shell_free(shell_solution *shell)
{
    for (int n = 0; shell != NULL && n < shell->count; n++) {
        block_free(&shell->blocks[n]);
    }
    free(shell);
}

static shell_zone outer_zone(shell_solution *shell)
{
    shell_zone zone = {.d = shell->d,
                       .height = shell->d,
                       .reach = reach_above(shell, shell->reach, BEHIND, shell->d),
                       .count = UPPER_BLOCKS,
                       .blocks =
                           &shell->blocks[shell->bands[BEHIND] > 0 ? shell->bands[BEHIND] + 1 : 0]};
    zone.reach.along = fmax(zone.reach.along, shell->reach.sheet);
    for (shell_side side = BEHIND; side < SIDES; side++) {
        if (shell->bands[side] == 0) {
            zone.reach.across = fmax(zone.reach.across, shell->across[side]);
            zone.count++;
        }
    }
    return zone;
}

static shell_zone zone_of(shell_solution *shell, patch_block *block)
{
    const block_layout *layout = &block->layout;
    if (layout->height < shell->d || (shell->apart && layout->y == 0.0)) {
        return (shell_zone){shell->d, layout->height, block->reach, block, .count = 1};
    }
    shell_zone zone = outer_zone(shell);
    if (shell->apart) {
        zone.reach = reach_above(shell, shell->reach, BEHIND, shell->d);
        zone.reach.along = fmax(zone.reach.along, shell->reach.sheet);
        zone.count = 1;
        zone.blocks = block;
    }
    return zone;
}

static shell_zone inner_zone(shell_solution *shell)
{
    const block_layout *ahead = &shell->blocks[AHEAD].layout;
    return (shell_zone){(ahead->x + ahead->width) / 2,
                        ahead->height,
                        shell->reach,
                        shell->blocks,
                        SIDES,
                        .spans_x = ahead->x == 0.0,
                        .spans_y = ahead->y == 0.0};
}

/* Adds the zone to the list, unless it has been taken before. */
static int take_zone(shell_zone zone, shell_zone *zones, int count)
{
    if (zone.blocks->tried) {
        return count;
    }
    for (int n = 0; n < zone.count; n++) {
        zone.blocks[n].tried = true;
    }
    zones[count] = zone;
    return count + 1;
}

/* Lists the zones that are in demand and have not been taken before, and counts them. */
static int take_zones(const shell_demand *demand, shell_solution *shell,
                      shell_zone zones[static MAX_ZONES])
{
    if (shell->inner) {
        return demand->any ? take_zone(inner_zone(shell), zones, 0) : 0;
    }
    int count = 0;
    for (int n = 0; n < UPPER_BLOCKS; n++) {
        patch_block *block = &shell->blocks[shell->bands[BEHIND] + 1 + n];
        count = demand->upper[n] ? take_zone(zone_of(shell, block), zones, count) : count;
    }
    for (int octave = 1; octave <= MAX_BANDS; octave++) {
        for (shell_side side = BEHIND; side < SIDES; side++) {
            if (demand->octaves[side][octave]) {
                patch_block *block = &shell->blocks[block_beside_axis(shell, side, octave)];
                count = take_zone(zone_of(shell, block), zones, count);
            }
        }
    }
    return count;
}

bool shell_solve(const spectral_problem *problem, const shell_demand *demand, shell_solution *shell)
{
    shell_zone zones[MAX_ZONES];
    int count = take_zones(demand, shell, zones);
    atomic_bool failed = false;
#pragma omp taskgroup
    for (int n = 0; n < count; n++) {
        shell_zone zone = zones[n];
#pragma omp task shared(failed) firstprivate(zone)
        if (!failed && !zone_solve(problem, &zone)) {
            failed = true;
        }
    }
    return !failed && !spectral_is_cancelled(problem);
}

double shell_nodes(const spectral_problem *problem, const shell_demand *demand,
                   const shell_solution *shell)
{
    size_t bytes = sizeof *shell + (size_t)shell->count * sizeof(patch_block);
    shell_solution *trial = malloc(bytes);
    shell_zone zones[MAX_ZONES];
    double nodes = 0.0;
    for (int n = trial != NULL ? take_zones(demand, memcpy(trial, shell, bytes), zones) : 0;
         n-- > 0;) {
        nodes += zone_nodes(problem, &zones[n]);
    }
    free(trial);
    return nodes;
}
