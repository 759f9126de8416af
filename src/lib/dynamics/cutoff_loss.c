/* Some of the charges are each paired with all the others and their images. Those pairs are sorted
 * into shells that double in radius, and an even sample of each shell is evaluated.
 *
 * Further out in a box, images are as good as uniform. Those shells are sampled for as long as the
 * table holds them. A wake falls as a power, so the rest shrink by the ratio of the last two. */
#include "dynamics/cutoff_loss.h"

#include "common/checksum.h"
#include "dynamics/pair_solver.h"

/* Shell 0 is within the cut-off. Without a box, the one after these holds all the rest. */
enum { COUNTED_SHELLS = 4, MOST_SHELLS = 16 };

/* These make a shell's sum good to about a tenth. */
enum { SAMPLED_CHARGES = 24, SAMPLED_PAIRS = 768 };
enum { MOST_SAMPLES = 2 * (COUNTED_SHELLS + 1) * SAMPLED_PAIRS };

/* Of the sizes of the forces that are kept. A net force is often far smaller than their sum. */
#define WORST_LOSS 0.01

typedef struct pair_shell {
    double pairs; /* of all the sampled charges */
    uint64_t met; /* so far, while sampling */
    double sampled;
    double sizes; /* of the sampled pairs' forces */
    double bare_sizes;
} pair_shell;

typedef struct loss_survey {
    const force_sum *sum;
    pair_source source;
    bool repeats;
    bool is_counting;
    pair_shell shells[MOST_SHELLS];
    pair_solver batch;
    etawake_code code;
    etawake_error *error;
    size_t sample_count;
    double products[MOST_SAMPLES]; /* of each sampled pair's charges */
} loss_survey;

/* Steps of an irrational size spread evenly over [0, 1), and fall in with no lattice. */
static double spread(uint64_t index, uint64_t step)
{
    return (double)(index * step) * 0x1p-64;
}

static bool is_picked(uint64_t index, double share)
{
    return spread(index, CHECKSUM_START) < share;
}

/* False if the table does not hold it. */
static bool look_up(const loss_survey *survey, vector3 apart, vector3 *field)
{
    pair_run run;
    run_hold(&run, (const double[]){apart.x, apart.y, apart.z}, 1);
    bool is_held = source_look_up(survey->source, &run) == 0;
    *field = is_held ? run_vector(run.on_first, 0) : (vector3){0};
    return is_held;
}

/* ---- The shells whose pairs are counted ---- */

/* The first number of a pair is its shell, and the second its place in `products`. */
static void take_size(void *context, const uint32_t pair[static 2], vector3 field,
                      etawake_cause cause)
{
    loss_survey *survey = context;
    survey->shells[pair[0]].sizes +=
        cause == ETAWAKE_CAUSE_NONE ? survey->products[pair[1]] * vector_length(field) : NAN;
}

static void sample_pair(loss_survey *survey, int index, vector3 apart, double product)
{
    pair_shell *shell = &survey->shells[index];
    if (!is_picked(shell->met++, SAMPLED_PAIRS / shell->pairs) ||
        survey->sample_count == MOST_SAMPLES) {
        return;
    }
    const uint32_t pair[2] = {(uint32_t)index, (uint32_t)survey->sample_count};
    survey->products[survey->sample_count++] = product;
    shell->sampled++;
    shell->bare_sizes += product / vector_dot(apart, apart);
    vector3 field;
    if (look_up(survey, apart, &field)) {
        take_size(survey, pair, field, ETAWAKE_CAUSE_NONE);
    } else if (survey->code == ETAWAKE_OK) {
        survey->code = pair_solver_add(&survey->batch, pair[0], pair[1], apart, survey->error);
    }
}

static void meet_pair(loss_survey *survey, vector3 apart, double product)
{
    double square = vector_dot(apart, apart) / (survey->sum->cutoff * survey->sum->cutoff);
    int index = 0;
    for (; index < COUNTED_SHELLS && square >= 1.0; index++) {
        square /= 4;
    }
    if (square == 0.0 || !isfinite(square) || (index == COUNTED_SHELLS && survey->repeats)) {
        return;
    }
    if (survey->is_counting) {
        survey->shells[index].pairs++;
    } else {
        sample_pair(survey, index, apart, product);
    }
}

static void meet_images(loss_survey *survey, size_t i, size_t j)
{
    const force_sum *sum = survey->sum;
    double reach = ldexp(sum->cutoff, COUNTED_SHELLS - 1);
    double apart[3];
    int first[3] = {0, 0, 0};
    int last[3] = {0, 0, 0};
    for (int axis = 0; axis < 3; axis++) {
        apart[axis] = sum->position[axis][i] - sum->position[axis][j];
        if (sum->box[axis] > 0.0) {
            first[axis] = (int)ceil((-reach - apart[axis]) * sum->per_box[axis]);
            last[axis] = (int)floor((reach - apart[axis]) * sum->per_box[axis]);
        }
    }
    for (int a = first[0]; a <= last[0]; a++) {
        for (int b = first[1]; b <= last[1]; b++) {
            for (int c = first[2]; c <= last[2]; c++) {
                const vector3 shift = {a * sum->box[0], b * sum->box[1], c * sum->box[2]};
                meet_pair(survey, vector_add(vector_load(apart), 1.0, shift),
                          fabs(sum->charge[i] * sum->charge[j]));
            }
        }
    }
}

/* Returns how many charges it took. */
static double meet_all(loss_survey *survey)
{
    const force_sum *sum = survey->sum;
    work_budget work = force_sum_work(sum);
    double taken = 0;
    for (size_t i = 0; i < sum->count && survey->code == ETAWAKE_OK; i++) {
        if (is_picked(i, (double)SAMPLED_CHARGES / (double)sum->count)) {
            taken++;
            for (size_t j = 0; j < sum->count && work_spend(&work, 1); j++) {
                meet_images(survey, i, j);
            }
            survey->code = work.cancelled ? cancel_failure(survey->error) : survey->code;
        }
    }
    return taken;
}

/* ---- The shells beyond ---- */

/* Takes pairs of charges, with images anywhere in the cube that holds the shell. False unless the
 * table holds them all. */
static bool sample_far_shell(loss_survey *survey, int index, double charges)
{
    /* 2^64 times the fractions of the roots of 2, 3, 5, 7 and 11. */
    static const uint64_t steps[] = {0x6A09E667F3BCC908, 0xBB67AE8584CAA73B, 0x3C6EF372FE94F82B,
                                     0xA54FF53A5F1D36F1, 0x510E527FADE682D1};
    const force_sum *sum = survey->sum;
    pair_shell *shell = &survey->shells[index];
    double radius = ldexp(sum->cutoff, index);
    *shell = (pair_shell){charges * (double)sum->count, .sampled = SAMPLED_PAIRS};
    for (int axis = 0; axis < 3; axis++) {
        shell->pairs *= sum->box[axis] > 0.0 ? 2 * radius / sum->box[axis] : 1.0;
    }
    bool is_held = true;
    for (uint64_t n = 1; n <= SAMPLED_PAIRS && is_held; n++) {
        size_t i = (size_t)(spread(n, steps[3]) * (double)sum->count) % sum->count;
        size_t j = (size_t)(spread(n, steps[4]) * (double)sum->count) % sum->count;
        double apart[3];
        for (int axis = 0; axis < 3; axis++) {
            apart[axis] = sum->box[axis] > 0.0 ? radius * (2 * spread(n, steps[axis]) - 1)
                                               : sum->position[axis][i] - sum->position[axis][j];
        }
        double r = vector_length(vector_load(apart));
        if (r >= radius / 2 && r < radius) {
            vector3 field;
            is_held = look_up(survey, vector_load(apart), &field);
            shell->sizes += fabs(sum->charge[i] * sum->charge[j]) * vector_length(field);
            shell->bare_sizes += fabs(sum->charge[i] * sum->charge[j]) / (r * r);
        }
    }
    return is_held;
}

/* For all the sampled charges. */
static double whole_size(const pair_shell *shell)
{
    return shell->sampled > 0 ? shell->sizes * shell->pairs / shell->sampled : 0.0;
}

/* Below the tolerance, what is left may be only the table's error, which need not shrink. */
static bool is_faint(const loss_survey *survey, const pair_shell *shell)
{
    double tolerance = survey->source.table != NULL ? survey->source.table->info.tolerance
                                                    : plan_task(survey->source.plan)->tolerance;
    return shell->sizes <= tolerance * shell->bare_sizes;
}

static double size_of_far_images(loss_survey *survey, double charges)
{
    const pair_shell *shells = survey->shells;
    double size = 0.0;
    int count = COUNTED_SHELLS;
    while (count < MOST_SHELLS && !is_faint(survey, &shells[count - 1]) &&
           sample_far_shell(survey, count, charges)) {
        size += whole_size(&shells[count++]);
    }
    double last = whole_size(&shells[count - 1]);
    double before = whole_size(&shells[count - 2]);
    double rest = last < before ? last * last / (before - last) : INFINITY;
    return size + (is_faint(survey, &shells[count - 1]) ? fmin(rest, last) : rest);
}

etawake_code cutoff_loss_find(const force_sum *sum, pair_source source, cutoff_loss *loss,
                              etawake_error *error)
{
    loss_survey survey = {sum, source, force_sum_repeats(sum), .is_counting = true, .error = error};
    survey.batch = (pair_solver){source.plan, sum->team, take_size, &survey, .most = MOST_SAMPLES};
    double charges = meet_all(&survey);
    survey.is_counting = false;
    meet_all(&survey);
    etawake_code code = pair_solver_end(&survey.batch, survey.code, error);
    double beyond = 0.0;
    for (int n = 1; n <= COUNTED_SHELLS; n++) {
        beyond += whole_size(&survey.shells[n]);
    }
    beyond += survey.repeats ? size_of_far_images(&survey, charges) : 0.0;
    *loss = (cutoff_loss){whole_size(survey.shells) / charges, beyond / charges};
    return code;
}

void cutoff_loss_describe(cutoff_loss loss, etawake_error *warning)
{
    const char *advice = "raise the cutoff, and see whether your results change";
    double share = loss.left_out / loss.kept;
    if (isnan(loss.left_out + loss.kept)) {
        failure_describe(warning,
                         "the size of the forces that the cutoff leaves out is not known, since "
                         "some pairs beyond it miss the tolerance, or lie outside a table of "
                         "forces that was loaded without its wake; %s",
                         advice);
    } else if (isinf(loss.left_out)) {
        failure_describe(
            warning,
            "the wake's force falls so slowly with distance that the magnitudes of the forces "
            "beyond the cutoff seem to have no finite sum, though the forces may cancel; %s",
            advice);
    } else if (isinf(share)) {
        failure_describe(
            warning,
            "the cutoff leaves a typical charge with no neighbours; check the cutoff's units");
    } else if (share > WORST_LOSS) {
        failure_describe(warning,
                         "the pairs beyond the cutoff have forces that add up to about %.2g times "
                         "those within it, though they may partly cancel; %s",
                         share, advice);
    }
}
