/* Some of the charges are each paired with all the others and their images. Those pairs are sorted
 * into shells that double in radius, and an even sample of each shell is evaluated. A wake falls as
 * a power, so the shells beyond the last of a box shrink by the ratio of the last two. */
#include "dynamics/cutoff_loss.h"

#include "common/checksum.h"
#include "dynamics/pair_solver.h"

/* Shell 0 is within the cut-off. Without a box, the last holds all that is beyond the others. */
enum { SHELLS = 5, LAST_WHOLE = SHELLS - 2 };

/* These make a shell's sum good to about a tenth. */
enum { SAMPLED_CHARGES = 24, SAMPLED_PAIRS = 768 };

/* Of the sizes of the forces that are kept. A net force is often far smaller than their sum. */
#define WORST_LOSS 0.01

typedef struct loss_survey {
    const force_sum *sum;
    pair_source source;
    bool repeats;
    bool is_counting;
    double counts[SHELLS]; /* of the pairs */
    uint64_t met[SHELLS];  /* so far, while sampling */
    double sampled[SHELLS];
    double sizes[SHELLS];
    double bare_sizes[SHELLS];
    pair_solver batch;
    etawake_code code;
    etawake_error *error;
} loss_survey;

/* The first number of a pair is its shell, and the second the index of its entry in `products`. */
typedef struct weighed_survey {
    loss_survey survey;
    size_t count;
    double products[2 * SHELLS * SAMPLED_PAIRS];
} weighed_survey;

static void take_size(void *context, const uint32_t pair[static 2], vector3 field,
                      etawake_cause cause)
{
    weighed_survey *own = context;
    own->survey.sizes[pair[0]] +=
        cause == ETAWAKE_CAUSE_NONE ? own->products[pair[1]] * vector_length(field) : NAN;
}

/* Steps of the golden ratio pick evenly, and fall in with no lattice. */
static bool is_picked(uint64_t index, double share)
{
    return (double)(index * CHECKSUM_START) * 0x1p-64 < share;
}

static void sample_pair(weighed_survey *own, int shell, vector3 apart, double product)
{
    loss_survey *survey = &own->survey;
    if (!is_picked(survey->met[shell]++, SAMPLED_PAIRS / survey->counts[shell]) ||
        own->count == sizeof own->products / sizeof *own->products) {
        return;
    }
    const uint32_t pair[2] = {(uint32_t)shell, (uint32_t)own->count};
    own->products[own->count++] = product;
    survey->sampled[shell]++;
    survey->bare_sizes[shell] += product / vector_dot(apart, apart);
    pair_run run;
    run_hold(&run, (const double[]){apart.x, apart.y, apart.z}, 1);
    if (source_look_up(survey->source, &run) == 0) {
        take_size(own, pair, run_vector(run.on_first, 0), ETAWAKE_CAUSE_NONE);
    } else if (survey->code == ETAWAKE_OK) {
        survey->code = pair_solver_add(&survey->batch, pair[0], pair[1], apart, survey->error);
    }
}

static void meet_pair(weighed_survey *own, vector3 apart, double product)
{
    loss_survey *survey = &own->survey;
    double square = vector_dot(apart, apart) / (survey->sum->cutoff * survey->sum->cutoff);
    int shell = 0;
    for (; shell < SHELLS - 1 && square >= 1.0; shell++) {
        square /= 4;
    }
    if (square == 0.0 || !isfinite(square) || (shell > LAST_WHOLE && survey->repeats)) {
        return;
    }
    if (survey->is_counting) {
        survey->counts[shell]++;
    } else {
        sample_pair(own, shell, apart, product);
    }
}

static void meet_images(weighed_survey *own, size_t i, size_t j)
{
    const force_sum *sum = own->survey.sum;
    double reach = sum->cutoff * (1 << LAST_WHOLE);
    double nearest[3];
    int first[3];
    int last[3];
    for (int axis = 0; axis < 3; axis++) {
        nearest[axis] = sum->position[axis][i] - sum->position[axis][j];
        first[axis] = (int)ceil((-reach - nearest[axis]) * sum->per_box[axis]);
        last[axis] = (int)floor((reach - nearest[axis]) * sum->per_box[axis]);
    }
    for (int a = first[0]; a <= last[0]; a++) {
        for (int b = first[1]; b <= last[1]; b++) {
            for (int c = first[2]; c <= last[2]; c++) {
                const vector3 apart = {nearest[0] + a * sum->box[0], nearest[1] + b * sum->box[1],
                                       nearest[2] + c * sum->box[2]};
                meet_pair(own, apart, fabs(sum->charge[i] * sum->charge[j]));
            }
        }
    }
}

/* Returns how many charges it took. */
static double meet_all(weighed_survey *own)
{
    const force_sum *sum = own->survey.sum;
    work_budget work = force_sum_work(sum);
    double taken = 0;
    for (size_t i = 0; i < sum->count && own->survey.code == ETAWAKE_OK; i++) {
        if (is_picked(i, (double)SAMPLED_CHARGES / (double)sum->count)) {
            taken++;
            for (size_t j = 0; j < sum->count && work_spend(&work, 1); j++) {
                meet_images(own, i, j);
            }
            own->survey.code =
                work.cancelled ? cancel_failure(own->survey.error) : own->survey.code;
        }
    }
    return taken;
}

/* A last shell that is below the tolerance is only the table's error, which need not shrink. */
static double beyond_last(const loss_survey *survey, const double shells[static SHELLS])
{
    double tolerance = survey->source.table != NULL ? survey->source.table->info.tolerance
                                                    : plan_task(survey->source.plan)->tolerance;
    double last = shells[LAST_WHOLE];
    double before = shells[LAST_WHOLE - 1];
    double beyond = last < before ? last * last / (before - last) : INFINITY;
    bool is_faint = survey->sizes[LAST_WHOLE] <= tolerance * survey->bare_sizes[LAST_WHOLE];
    return is_faint ? fmin(beyond, last) : beyond;
}

etawake_code cutoff_loss_find(const force_sum *sum, pair_source source, cutoff_loss *loss,
                              etawake_error *error)
{
    weighed_survey own = {{sum, source, sum->box[0] + sum->box[1] + sum->box[2] > 0.0,
                           .is_counting = true, .error = error},
                          .count = 0};
    loss_survey *survey = &own.survey;
    survey->batch = (pair_solver){source.plan, sum->team, take_size, &own,
                                  .most = (uint64_t)SHELLS * SAMPLED_PAIRS};
    double charges = meet_all(&own);
    survey->is_counting = false;
    meet_all(&own);
    etawake_code code = pair_solver_end(&survey->batch, survey->code, error);
    double shells[SHELLS];
    *loss = (cutoff_loss){0.0, 0.0};
    for (int n = 0; n < SHELLS; n++) {
        shells[n] = survey->sampled[n] > 0
                        ? survey->sizes[n] * survey->counts[n] / (survey->sampled[n] * charges)
                        : 0.0;
        *(n == 0 ? &loss->kept : &loss->left_out) += shells[n];
    }
    loss->left_out += survey->repeats ? beyond_last(survey, shells) : 0.0;
    return code;
}

void cutoff_loss_describe(cutoff_loss loss, etawake_error *warning)
{
    const char *advice = "raise the cutoff, and see whether your results change";
    double share = loss.left_out / loss.kept;
    if (isnan(loss.left_out + loss.kept)) {
        failure_describe(warning,
                         "what the cutoff leaves out is not known, since some pairs beyond it miss "
                         "the tolerance, or lie outside a table that was loaded by itself; %s",
                         advice);
    } else if (isinf(loss.left_out)) {
        failure_describe(warning,
                         "the wake's force falls so slowly that the sizes of the pairs beyond the "
                         "cutoff have no finite sum, though their forces may cancel; %s",
                         advice);
    } else if (isinf(share)) {
        failure_describe(warning,
                         "the cutoff leaves a typical charge with no neighbours; check its units");
    } else if (share > WORST_LOSS) {
        failure_describe(warning,
                         "the pairs beyond the cutoff have forces that add up to about %.2g times "
                         "those within it, though they may partly cancel; %s",
                         share, advice);
    }
}
