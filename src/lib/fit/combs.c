#include "fit/combs.h"

#include <stdlib.h>

/* Each tooth is lower than the last by this part, so that even a plateau damps a wave. */
#define TILT 1e-11

/* An edge is at least this many times as wide as the table's step there. It lies no further beyond
 * the table's end than the second number of widths. */
#define EDGE_STEPS 0.9
#define EDGE_OVERHANG 2.5

/* Soft edges come in these ratios, and their teeth end this many times their softness beyond. */
enum { SOFTER = 3, SOFTEST = 27, SOFT_REACH = 7 };

/* Plain Gaussians on a peak have widths in this ratio. Their sums give any power law. */
#define PLAIN_RATIO 1.189207115002721
enum { MOST_PLAIN = 64 };

/* The peaks share so many of the finest teeth on each side. Beyond them, combs are symmetric and
 * much coarser, and their edges begin where those of the last size end. */
enum { FINE_TEETH = 256, COARSE_TEETH = 48, COARSER = 4, COARSE_EDGE = 10, COARSE_SIZES = 6 };

typedef struct comb_maker {
    const sample_grid *grid;
    double low;
    double high;
    double narrowest; /* of the peaks */
    comb_set *set;
} comb_maker;

/* Returns the number of the tooth on the peak, or -1 if there is no room. */
static int add_teeth(comb_set *set, double peak, double width, int below, int above)
{
    if (set->tooth_count + below + above + 1 > MOST_TERMS) {
        return -1;
    }
    for (int n = -below; n <= above; n++) {
        set->teeth[set->tooth_count++] = (comb_tooth){peak + TOOTH_SPACING * width * n, width};
    }
    return set->tooth_count - above - 1;
}

static void add_comb(comb_set *set, comb own)
{
    if (own.start >= 0 && set->count < MOST_COMBS) {
        set->combs[set->count++] = own;
    }
}

static bool is_resolved(const comb_maker *maker, double place, double width)
{
    const sample_axis *axis = &maker->grid->first;
    bool near_zero = maker->grid->layout == LAYOUT_ISOTROPIC && place < axis->at[0];
    double outside = fmax(maker->low - place, place - maker->high);
    return outside <= EDGE_OVERHANG * width &&
           width >= EDGE_STEPS * (near_zero ? axis->at[0] : axis_gap(axis, place));
}

/* A narrower Gaussian could hide between the samples. One as wide as the peak is always allowed. */
static bool suits_peak(const comb_maker *maker, double peak, double width)
{
    return width >= maker->narrowest || is_resolved(maker, peak, 2 * width);
}

/* From the peak to the end of the range on one side, or on the further one. */
static double room(const comb_maker *maker, double peak, int side)
{
    return fmax(side >= 0 ? maker->high - peak : 0.0, side <= 0 ? peak - maker->low : 0.0);
}

static int teeth_to_cover(double distance, double width, int most)
{
    return (int)fmin((distance / width + EDGE_OVERHANG) / TOOTH_SPACING + 1, most);
}

/* A comb for each edge from `nearest` on. `whole` is the one that has every tooth. */
static void add_edges(const comb_maker *maker, comb whole, int nearest, int softest)
{
    comb_tooth peak = maker->set->teeth[whole.start];
    int outward = whole.side != 0                                               ? whole.side
                  : room(maker, peak.centre, 1) >= room(maker, peak.centre, -1) ? 1
                                                                                : -1;
    double step = TOOTH_SPACING * peak.width;
    bool covers = whole.last * step > room(maker, peak.centre, outward);
    for (int soft = 1; soft <= softest; soft *= SOFTER) {
        comb own = whole;
        own.softness = soft > 1 ? soft : 0.0;
        for (own.edge = nearest; own.edge <= whole.last; own.edge += soft) {
            int end = own.edge + SOFT_REACH * (int)own.softness;
            own.last = end < whole.last ? end : whole.last;
            if ((covers || end <= whole.last) &&
                is_resolved(maker, peak.centre + outward * step * (own.edge + 0.5),
                            hypot(peak.width, step * own.softness))) {
                add_comb(maker->set, own);
            }
        }
    }
}

/* Returns the number of teeth on its longer side. */
static int add_fine(const comb_maker *maker, double peak, double width, int most)
{
    comb_set *set = maker->set;
    bool isotropic = maker->grid->layout == LAYOUT_ISOTROPIC;
    int above = teeth_to_cover(room(maker, peak, 1), width, most);
    int below = isotropic ? above : teeth_to_cover(room(maker, peak, -1), width, most);
    int start = add_teeth(set, peak, width, below, above);
    set->low = fmin(set->low, set->teeth[start - below].centre);
    set->high = fmax(set->high, set->teeth[start + above].centre);
    for (int n = -FREE_TEETH; n <= FREE_TEETH; n++) {
        if (n == 0 ? suits_peak(maker, peak, width)
                   : !isotropic && is_resolved(maker, set->teeth[start + n].centre, width)) {
            add_comb(set, (comb){.start = start + n, .side = 1, .is_free = n != 0});
        }
    }
    if (isotropic) {
        add_edges(maker, (comb){start, .last = above}, 1, SOFTEST);
    } else if (suits_peak(maker, peak, width)) {
        add_edges(maker, (comb){start, 1, .last = above}, 1, SOFTEST);
        add_edges(maker, (comb){start, -1, .last = below}, 1, SOFTEST);
    }
    return above > below ? above : below;
}

static void add_wide(const comb_maker *maker, double peak, double width, int fine_teeth)
{
    double distance = room(maker, peak, 0);
    double plain = width * PLAIN_RATIO;
    for (int n = 0; n < MOST_PLAIN && plain < distance / 2; n++, plain *= PLAIN_RATIO) {
        if (suits_peak(maker, peak, plain)) {
            add_comb(maker->set,
                     (comb){.start = add_teeth(maker->set, peak, plain, 0, 0), .side = 1});
        }
    }
    double covered = fine_teeth * TOOTH_SPACING * width;
    for (int n = 0; n < COARSE_SIZES && covered < distance; n++) {
        width = covered / (TOOTH_SPACING * COARSE_TEETH) * COARSER;
        int teeth = teeth_to_cover(distance, width, COARSE_TEETH);
        int start = add_teeth(maker->set, peak, width, teeth, teeth);
        if (start >= 0) {
            add_edges(maker, (comb){start, .last = teeth}, COARSE_EDGE, 1);
        }
        covered = teeth * TOOTH_SPACING * width;
    }
}

void combs_make(const sample_grid *grid, const peak_list *peaks, double width, double low,
                double high, comb_set *set)
{
    const comb_maker maker = {grid, low, high, peaks->narrowest, set};
    set->tooth_count = set->count = 0;
    set->low = INFINITY;
    set->high = -INFINITY;
    int most = peaks->count > 2 ? 2 * FINE_TEETH / peaks->count : FINE_TEETH;
    int teeth[MOST_PEAKS];
    for (int n = 0; n < peaks->count; n++) {
        teeth[n] = add_fine(&maker, peaks->at[n], width, most);
    }
    for (int n = 0; n < peaks->count; n++) {
        add_wide(&maker, peaks->at[n], width, teeth[n]);
    }
}

void combs_tie(comb_set *set)
{
    int count = set->count;
    set->count = 0;
    for (int n = 0; n < count; n++) {
        set->combs[set->count] = set->combs[n];
        set->count += !set->combs[n].is_free;
    }
}

void comb_add(const comb *own, double factor, double *weights)
{
    for (int n = own->side != 0 ? 0 : -own->last; n <= own->last; n++) {
        double past = abs(n) - (own->edge + 0.5);
        double fall = own->softness > 0.0 ? erfc(M_SQRT1_2 * past / own->softness) / 2 : 1.0;
        fall /= n == 0 && own->side != 0 ? 2 : 1;
        weights[own->start + (own->side < 0 ? -n : n)] += factor * fall * (1 - TILT * abs(n));
    }
}
