/* etawake: the screened potential and wake of a point charge that moves through a plasma.
 *
 * The charge sits at the origin and moves towards +x. The library never prints or exits and keeps
 * no global state. There are two ways to use it.
 *
 * Most callers want a problem; see "Problems" below. It takes the keys of a deck, in SI or in
 * normalized units, and gives the numbers and the warnings that the program would.
 *
 * Beneath that lie the solvers. Describe a plasma, make a plan from it, evaluate the plan at
 * points, and free both. Any consistent units serve, and results are for a unit charge whose bare
 * potential is phi_0 = 1/r. A plan is read-only, so any number of threads may evaluate it at once.
 *
 * A caller may trap floating-point exceptions, or round or flush as it likes. Each call works in
 * C's default environment, callbacks included, and then puts back the settings and the flags.
 *
 * Each struct that a caller fills begins with `size`. Set it to the struct's sizeof and leave the
 * members that you do not need at zero. Later releases only append members whose zero keeps
 * today's behaviour, so compiled programs go on working. */
#ifndef ETAWAKE_H
#define ETAWAKE_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The release of this header. */
#define ETAWAKE_VERSION_MAJOR 1
#define ETAWAKE_VERSION_MINOR 2
#define ETAWAKE_VERSION_PATCH 0

/* The release of the library in use, as "MAJOR.MINOR.PATCH". */
const char *etawake_version(void);

/* A number that rises whenever a release changes the results. */
int etawake_numerics_revision(void);

/* ---- Errors ---- */

typedef enum etawake_code {
    ETAWAKE_OK = 0,
    ETAWAKE_BAD_ARGUMENT = 1,
    ETAWAKE_NO_MEMORY = 2,
    ETAWAKE_UNSTABLE = 3,    /* the plasma has a growing mode, hence no steady wake */
    ETAWAKE_UNSUPPORTED = 4, /* the method or this CPU cannot do what was asked */
    ETAWAKE_CANCELLED = 5    /* see etawake_plasma_set_cancel */
} etawake_code;

/* A function that fails says why in one of these, unless it is given NULL. The layout is final. */
typedef struct etawake_error {
    char message[512];
} etawake_error;

/* ---- The function eta ---- */

/* Dewar and Leykam's eta(z) = (z/i) int_0^inf exp(it) / (t^2 + z^2) dt, continued to the plane cut
 * along the negative imaginary axis, and its derivative. On the cut, the sign of Re z (+0 or -0)
 * picks the side. eta(0) = -i pi/2 and eta'(0) = +infinity. NaN gives NaN. An infinite argument
 * gives 0, or NaN where there is no limit: Im z = -infinity with Re z finite. */
double _Complex etawake_eta(double _Complex z);
double _Complex etawake_eta_prime(double _Complex z);

/* ---- Plasmas ---- */

#define ETAWAKE_MAX_SPECIES 64

/* Each model reads the members of etawake_species named here. The others must be zero. The first
 * four that drift, and a table, also take drift_y and drift_z, unless they have an omega_c. */
typedef enum etawake_model {
    ETAWAKE_MAXWELLIAN = 0,   /* omega_p, v_th, drift; v_th_perp, axis; collision_rate, omega_c */
    ETAWAKE_STATIC = 1,       /* k_debye */
    ETAWAKE_LORENTZIAN = 2,   /* omega_p, v_th (the half width), drift */
    ETAWAKE_KAPPA = 3,        /* omega_p, v_th, kappa, drift */
    ETAWAKE_FIELD_DRIVEN = 4, /* omega_p, v_th, drift, collision_rate, omega_c; speed 0 */
    ETAWAKE_CUSTOM = 5,       /* response, context, drift */
    ETAWAKE_FERMI = 6,        /* omega_p, v_fermi, k_fermi, theta, drift, collision_rate */
    ETAWAKE_TABULATED = 7     /* omega_p, the members from `rows` on, drift; v_th_perp */
} etawake_model;

/* A species' own Phi(u) = k^2 (epsilon - 1) at omega = k u speed, for 0 <= u = k_x/k <= 1, where
 * `speed` is that of the charge relative to the species. It stores the real and imaginary parts in
 * phi[0] and phi[1]. It must be smooth in u and good to about 14 digits. Damping makes Im Phi
 * positive for a positive speed. The stability check calls it at all speeds, of either sign; it
 * may give NaN at those that it does not cover. */
typedef void etawake_response(double u, double speed, void *context, double phi[2]);

typedef struct etawake_species {
    size_t size;
    int model;                  /* an etawake_model */
    double omega_p;             /* plasma frequency */
    double v_th;                /* (T/m)^(1/2); 0 is the cold fluid */
    double v_th_perp;           /* thermal speed across `axis`; 0 means v_th */
    double k_debye;             /* inverse Debye length */
    double kappa;               /* index above 3/2 */
    double drift;               /* mean velocity along x */
    double collision_rate;      /* BGK ion-neutral rate, or Mermin's */
    etawake_response *response; /* called from any thread that uses the plasma or its plans */
    void *context;              /* handed to `response`; must outlive the plasma and its plans */
    double omega_c;             /* cyclotron frequency, in the plasma's magnetic field */
    double v_fermi;             /* Fermi speed */
    double k_fermi;             /* Fermi wavenumber, m v_fermi/hbar */
    double theta;               /* temperature over the Fermi energy; may be 0 */
    double drift_y;             /* mean velocity across the motion */
    double drift_z;
    double axis[3]; /* along which v_th holds, of any length; zeros mean x, or with omega_c the
                       field */

    /* A table of the density f in phase space, of any scale. It has a coordinate v if it is
     * isotropic, v_x and v_perp on a full grid if it is symmetric about x, or v_x alone if it is
     * Maxwellian across x with v_th_perp. Each array has `rows` elements, in any order of rows.
     * Adding the species fits them, and does not keep them. Only a problem warns of a poor fit. */
    size_t rows;
    const double *v;
    const double *v_x;
    const double *v_perp;
    const double *f;
    double v_unit; /* multiplies the table's speeds; 0 means 1 */
} etawake_species;

typedef struct etawake_plasma etawake_plasma;

/* An empty plasma, or NULL when memory runs out. Release it with etawake_plasma_free. */
etawake_plasma *etawake_plasma_new(void);
void etawake_plasma_free(etawake_plasma *plasma);

/* Checks a species and adds a copy of it. */
etawake_code etawake_plasma_add(etawake_plasma *plasma, const etawake_species *species,
                                etawake_error *error);

/* Turns the magnetic field, which is otherwise along x. `along` may have any length but 0. A
 * species with an omega_c has v_th along the field and v_th_perp across it. */
etawake_code etawake_plasma_set_field(etawake_plasma *plasma, const double along[3],
                                      etawake_error *error);

/* Returns nonzero to stop the work, and must then do so until the call that asked has returned. */
typedef int (*etawake_cancel)(void *context);

/* Long work on this plasma, and on plans made from it afterwards, calls `cancel` every few
 * milliseconds, from any thread that does the work. If told to stop, it returns ETAWAKE_CANCELLED
 * and leaves its results undefined; the plasma and its plans stay usable. `context` must outlive
 * them. A NULL `cancel` turns this off. */
void etawake_plasma_set_cancel(etawake_plasma *plasma, etawake_cancel cancel, void *context);

/* Says that lengths are in metres and times in seconds, so that messages can name those units. It
 * changes no result. */
void etawake_plasma_set_si(etawake_plasma *plasma, int is_si);

/* ETAWAKE_UNSTABLE, with the rate in the message, if the plasma has a growing electrostatic mode,
 * and ETAWAKE_UNSUPPORTED if that cannot be decided. Making a plan runs this check too. It includes
 * custom species, but passes a plasma whose custom response it cannot judge; see `unjudged` below.
 */
etawake_code etawake_plasma_check_stability(const etawake_plasma *plasma, etawake_error *error);

/* Of an unstable plasma, the fastest wave that was found. Its rate is 0 if it is lost in rounding.
 *
 * Of one that passes, any slow growth. Rare collisions can make very long waves grow, at a rate
 * that vanishes with them. Below 2e-7 of the plasma frequency that counts as stable, and the wake
 * holds well within such a wavelength. The caller sets `size`, and the call the rest. */
typedef struct etawake_growth {
    size_t size;
    double rate; /* 0 if there is no such wave */
    double wavenumber;
    double frequency;      /* angular, in the frame of the drifts; negative against `direction` */
    double direction[3];   /* the unit vector along k */
    int unjudged;          /* nonzero if a custom species kept the check from a verdict */
    etawake_error warning; /* of that or of slow growth, for the user; empty if there is neither */
} etawake_growth;

/* As etawake_plasma_check_stability, and also fills in `growth`. */
etawake_code etawake_plasma_find_growth(const etawake_plasma *plasma, etawake_growth *growth,
                                        etawake_error *error);

/* As etawake_plasma_find_growth, and a plasma that passes remembers it until a species is added.
 * Its plans, drags and extrema then skip the check, which can take seconds with collisions. */
etawake_code etawake_plasma_certify(etawake_plasma *plasma, etawake_growth *growth,
                                    etawake_error *error);

/* The x component of the drag on a unit charge at `speed`, from wavenumbers below k_max. That may
 * be INFINITY if each species is degenerate or static. ETAWAKE_UNSUPPORTED if it cannot be found to
 * six digits. A charge that crosses a magnetic field may get fewer, and at least two; a problem
 * says how many, in its value "drag_error". */
etawake_code etawake_plasma_drag(const etawake_plasma *plasma, double speed, double k_max,
                                 double *force, etawake_error *error);

/* The same drag with a cut-off for each species, and each one's share of it. Both arrays follow the
 * order in which the species were added. Species s takes the part Im P_s / Im P of what each wave
 * below k_max[s] absorbs. A static species takes none, and its k_max is not read. That of a
 * degenerate one may be INFINITY. Each share is good to six digits of the sum of their sizes. */
etawake_code etawake_plasma_drag_shares(const etawake_plasma *plasma, double speed,
                                        const double *k_max, double *shares, etawake_error *error);

/* The last two, with the x, y and z components of each force in turn. Only a plasma with no
 * symmetry about x pushes the charge sideways. */
etawake_code etawake_plasma_drag_vector(const etawake_plasma *plasma, double speed, double k_max,
                                        double force[3], etawake_error *error);
etawake_code etawake_plasma_drag_share_vectors(const etawake_plasma *plasma, double speed,
                                               const double *k_max, double *shares,
                                               etawake_error *error);

/* The x, y and z components of the drag on a Gaussian bunch of unit charge, with the rms sizes of
 * etawake_options. It needs no cut-off. */
etawake_code etawake_plasma_bunch_drag(const etawake_plasma *plasma, double speed, double sigma_x,
                                       double sigma_perp, double force[3], etawake_error *error);

/* A plasma is symmetric about a line if the species' velocities past the charge, their axes and any
 * magnetic field all lie along it, to within rounding. */
typedef enum etawake_symmetry {
    ETAWAKE_ABOUT_X = 0,
    ETAWAKE_ROTATED = 1, /* about another line: it is solved as fast, and by any method */
    ETAWAKE_OBLIQUE = 2  /* about none: romberg solves it, or with a magnetic field spectral */
} etawake_symmetry;

/* How a plasma looks to a moving charge. The caller sets `size`, and the call the rest. */
typedef struct etawake_scales {
    size_t size;
    /* The Debye length with v_th^2 + (speed - drift)^2 for each v_th^2, which is finite in a cold
     * plasma too. The induced potential and the density meet the tolerance in this unit. */
    double screening_length;
    double wake_side; /* the sign of x on the side of the stronger wake: -1 or 1 */
    /* The unit vector along the trailing axis. It is (wake_side, 0, 0) in a plasma that is
     * symmetric about x, and otherwise follows the mean flow past the charge, weighted by
     * omega_p^2. */
    double wake_direction[3];
    int symmetry; /* an etawake_symmetry */
} etawake_scales;

etawake_code etawake_plasma_scales(const etawake_plasma *plasma, double speed,
                                   etawake_scales *scales, etawake_error *error);

/* The first extrema of a unit charge's potential on the trailing axis of etawake_scales.
 * The minimum comes first. Each member is NaN if there is no such extremum. The caller sets `size`,
 * and the call the rest. */
typedef struct etawake_extrema {
    size_t size;
    double minimum_x;
    double minimum_phi;
    double maximum_x;
    double maximum_phi;
    double searched_to; /* the last x looked at; NaN if a cold fluid leaves the axis no value */
    double minimum_distance; /* each lies at its distance times `direction` */
    double maximum_distance;
    double direction[3];
    double measured_wavelength; /* the distance from the first extremum to the third */
} etawake_extrema;

/* A turn counts only if phi/phi_0 comes back from it by more than `tolerance`; 0 is the default.
 * Across a magnetic field it is at least 1e-3, and the search takes seconds, ends at 16 Debye
 * lengths or 16/k of the wake, and measures no wavelength. */
etawake_code etawake_plasma_extrema(const etawake_plasma *plasma, double speed, double tolerance,
                                    etawake_extrema *extrema, etawake_error *error);

/* ---- Points ---- */

typedef enum etawake_grid_kind {
    ETAWAKE_CARTESIAN = 0, /* first[columns] holds x and second[rows] holds y */
    ETAWAKE_POLAR = 1,     /* first[columns] holds r and second[rows] holds psi, degrees from +x */
    ETAWAKE_POINTS = 2,    /* first[columns] holds x and second[columns] holds y; rows is unused */
    ETAWAKE_LINES = 3      /* as Cartesian, but each row has its own z as well as y */
} etawake_grid_kind;

/* Coordinates are finite and in any order. Without `third`, z is 0. With it, a Cartesian grid is a
 * volume, with z in third[layers]. Points have z in third[columns], and lines in third[rows]. In a
 * plasma that is symmetric about x, rows at one distance from that axis are solved once. */
typedef struct etawake_grid {
    size_t size;
    int kind; /* an etawake_grid_kind */
    size_t columns;
    size_t rows;
    const double *first;
    const double *second;
    size_t layers;
    const double *third;
} etawake_grid;

/* ---- Plans ---- */

typedef enum etawake_method {
    ETAWAKE_AUTOMATIC = 0, /* Romberg where it applies, else spectral */
    ETAWAKE_ROMBERG = 1,   /* an independent inversion at each point */
    ETAWAKE_CLASSIC = 2,   /* the scheme of Dewar and Leykam's paper, for comparison */
    ETAWAKE_SPECTRAL = 3   /* a Fourier-Hankel transform that all points share */
} etawake_method;

/* What to compute beside the potential; combine with |. */
typedef enum etawake_field {
    ETAWAKE_INDUCED = 1,
    ETAWAKE_ELECTRIC = 2,
    ETAWAKE_DENSITY = 4
} etawake_field;

#define ETAWAKE_DEFAULT_TOLERANCE 1e-6
#define ETAWAKE_MIN_TOLERANCE 1e-11
#define ETAWAKE_MAX_TOLERANCE 1e-1

typedef struct etawake_options {
    size_t size;
    double speed;     /* of the charge, towards +x; not negative */
    double tolerance; /* absolute error allowed in phi/phi_0 and r^2 E; 0 means the default */
    int method;       /* an etawake_method */
    int fields;       /* etawake_field bits */
    int threads;      /* OpenMP threads that making the plan may use; 0 means 1 */
    /* "baseline", "avx2" or "avx512". NULL means the environment variable ETAWAKE_ISA if it is
     * set, and otherwise the best that the CPU has. */
    const char *instruction_set;
    /* Optional: all the points that will be asked for, in one call or in parts. The spectral method
     * then does its shared work once, in the plan. It is read only while the plan is made. */
    const etawake_grid *grid;

    /* Optional: if that shared work is cancelled, this is set to about the part of it that was
     * done, from 0 to 1. Finding that out delays the return a little. */
    double *part_done;

    /* The rms sizes of a Gaussian bunch, along x and along each axis across it. Give both, or
     * neither for a point charge. A bunch needs the spectral method. Its results are finite at the
     * centre, where phi_ratio is 0, and the tolerance takes max(r, the smaller size) for r. */
    double sigma_x;
    double sigma_perp;

    /* Nonzero for a flow that reverses too fast for the charge to follow. Each result, and each
     * force, is then the mean of this wake and of its reflection through the charge. */
    int polarity_switching;
} etawake_options;

typedef struct etawake_plan etawake_plan;

/* Stores in *method the method that a plan with these options would use, or says why there is none.
 * It is quick: it makes no plan and does not check stability. */
etawake_code etawake_method_choose(const etawake_plasma *plasma, const etawake_options *options,
                                   etawake_method *method, etawake_error *error);

/* "automatic", "romberg", "classic" or "spectral"; NULL for any other number. */
const char *etawake_method_name(int method);

/* The names of the instruction sets that this CPU can run, slowest first; NULL past the last. */
const char *etawake_instruction_set(int index);

/* Does all set-up and stores the plan in *plan, or NULL on failure. The plan keeps its own copy of
 * the plasma. Release it with etawake_plan_free. */
etawake_code etawake_plan_new(const etawake_plasma *plasma, const etawake_options *options,
                              etawake_plan **plan, etawake_error *error);
void etawake_plan_free(etawake_plan *plan);

etawake_method etawake_plan_method(const etawake_plan *plan);
const char *etawake_plan_instruction_set(const etawake_plan *plan);

/* ---- Evaluation ---- */

/* Bits of a point's status, which is 0 where everything asked for met the tolerance. */
typedef enum etawake_miss {
    ETAWAKE_MISSED_POTENTIAL = 1,
    ETAWAKE_MISSED_FIELD = 2,
    ETAWAKE_MISSED_DENSITY = 4
} etawake_miss;

/* Why a point missed the tolerance. Later releases may add causes. */
typedef enum etawake_cause {
    ETAWAKE_CAUSE_NONE = 0,
    ETAWAKE_CAUSE_WAVES = 1,         /* more undamped waves than the method will follow */
    ETAWAKE_CAUSE_ROUNDING = 2,      /* the tolerance is beyond double precision there */
    ETAWAKE_CAUSE_UNSETTLED = 3,     /* refinement reached its limit */
    ETAWAKE_CAUSE_RANGE = 4,         /* the point is too far away for the method's numbers */
    ETAWAKE_CAUSE_STOPPING_RULE = 5, /* the classic method stopped too soon */
    ETAWAKE_CAUSE_SINGULAR = 6,      /* a cold fluid's wake is infinite there */
    ETAWAKE_CAUSE_RETURNS = 7,       /* it is too near a line to which gyrating particles return */
    ETAWAKE_CAUSE_NO_PLAN = 8 /* a table that was loaded without a plan does not hold the pair */
} etawake_cause;

/* A sentence that gives the cause and what to try; NULL for a number that is no cause. */
const char *etawake_cause_text(int cause);

/* The caller's arrays, with one element a point, row after row and layer after layer. NULL skips
 * an array. e_z, and those from phi_induced to charge_density, need the matching etawake_field bit
 * in the plan. */
typedef struct etawake_results {
    size_t size;
    double *phi_ratio;   /* phi/phi_0; 1 at the origin */
    double *error;       /* estimated absolute error of phi_ratio */
    uint8_t *status;     /* etawake_miss bits */
    double *phi_induced; /* phi - phi_0; finite at the origin */
    double *e_x;         /* E = -grad phi, bare field included; NaN at the origin */
    double *e_y;
    double *charge_density;   /* -laplacian(phi_induced) / 4 pi; classically -infinity at r = 0 */
    uint64_t eta_evaluations; /* set by the call: values of eta, or of its mean on a ring */
    uint8_t *cause;           /* an etawake_cause, which is 0 exactly where the status is */
    double *e_z;
    double *phi;            /* the potential itself; a plan gives it only for a bunch */
    uint64_t missed_points; /* set by a problem: those whose status is not 0 */
} etawake_results;

/* Solves at every point of `grid`, on the calling thread. A point that misses the tolerance is no
 * failure of the call, so read its status. The same plan and grid always give the same bits. */
etawake_code etawake_plan_evaluate(const etawake_plan *plan, const etawake_grid *grid,
                                   etawake_results *results, etawake_error *error);

/* ---- The gradient of the field ---- */

/* The caller's arrays, with the points in the order of etawake_results. Each element times r^3 is
 * good to the tolerance, unless its point is missed. A bunch takes max(r, its smaller size) for r.
 * The gradient is NaN at a point charge, which is no miss. */
typedef struct etawake_gradients {
    size_t size;
    double *gradient; /* nine for each point: element 3 i + j is dE_i/dx_j, bare field included */
    double *error;    /* NULL, or the estimate that was compared with the tolerance */
    uint8_t *cause;   /* NULL, or an etawake_cause, which is 0 unless the point is missed */
    int threads;      /* OpenMP threads that the call may use; 0 means 1. The bits are the same */
    uint64_t missed_points; /* set by the call */
} etawake_gradients;

/* The plan may have any fields. A point costs some forty of the field, at a hundredth of the
 * tolerance, so one below 1e-9 is mostly missed. A miss is no failure of the call. */
etawake_code etawake_plan_field_gradient(const etawake_plan *plan, const etawake_grid *grid,
                                         etawake_gradients *gradients, etawake_error *error);

/* ---- Forces ---- */

/* Charges that all move as the plan's charge does, and so are at rest relative to each other. No
 * two may be at one place. */
typedef struct etawake_charges {
    size_t size;
    size_t count;
    const double *positions; /* x, y and z of each charge in turn */
    const double *charges;
    int threads; /* OpenMP threads that the call may use; 0 means 1. The bits are the same */

    /* The period along x, y and z, or 0 along an axis that does not repeat. Positions may lie
     * outside it. Each period must be at least twice the cut-off. */
    double box[3];
    /* Only pairs that are nearer than this count, and time and memory are then in proportion to
     * `count`. 0 means half of the box's shortest period, or without a box no cut-off. */
    double cutoff;

    /* Optional: stops a sum whose table was loaded without a plan, as etawake_plasma_set_cancel
     * stops any other. */
    etawake_cancel cancel;
    void *cancel_context;
} etawake_charges;

/* The force on charge i is the sum over j != i of q_i q_j E(r_i - r_j), where E is the field of a
 * unit charge. It leaves out the drag, which is the charge's force on itself. Each pair's part is
 * good to the tolerance times |q_i q_j| / r^2, in each component, unless the pair is missed. */
typedef struct etawake_forces {
    size_t size;
    double *forces; /* the caller's array: x, y and z for each charge in turn */
    /* The caller's array, or NULL: for each charge, the etawake_cause of the first pair in its sum
     * that missed the tolerance, or 0. Its force may then be NaN. */
    uint8_t *cause;
    /* Set by the call. (i, j) and (j, i) are two pairs. */
    uint64_t missed_pairs;
    uint64_t solved_pairs; /* those that went to the solver, and not to a table */
    uint64_t pairs;        /* all that were added */
    int solver_dominates;  /* nonzero if a table's call spent most of its time in the solver */

    /* Set this to have the call estimate what the cut-off leaves out, which may take a second. */
    int judges_cutoff;
    /* Set by the call, or NaN if it was not asked. For a typical charge, these are the sums of the
     * sizes of its pairs' forces within the cut-off, and beyond it with all images. Opposite forces
     * cancel, so the second is a bound. It is infinite if its sum does not converge. */
    double kept;
    double left_out;
    etawake_error cutoff_warning; /* for the user, if that loss matters; otherwise empty */
} etawake_forces;

/* Solves for every pair. The plan needs ETAWAKE_ELECTRIC, and no bunch. A missed pair is no failure
 * of the call, so read missed_pairs. */
etawake_code etawake_plan_forces(const etawake_plan *plan, const etawake_charges *charges,
                                 etawake_forces *forces, etawake_error *error);

/* ---- A table of the force, for dynamics ---- */

#define ETAWAKE_MIN_TABLE_TOLERANCE 1e-9

typedef struct etawake_table_options {
    size_t size;
    /* The table holds pairs up to this far apart. 0 means 10 screening lengths, and as much beyond
     * as can be tabulated, which serves a layer of any width across the flow. */
    double radius;
    double tolerance; /* absolute error allowed in r^2 E; 0 means the plan's */
    int threads;      /* OpenMP threads that making the table may use; 0 means 1 */
    size_t max_bytes; /* refinement stops before the table outgrows this; 0 means 64 MiB */
} etawake_table_options;

typedef struct etawake_table etawake_table;

/* Tabulates the field of the plan's charge, and stores the table in *table, or NULL on failure. The
 * plan may have any fields, and may be freed afterwards. A table is read-only, so any number of
 * threads may use it at once. Release it with etawake_table_free. An oblique plasma is refused, and
 * so is a bunch. */
etawake_code etawake_table_new(const etawake_plan *plan, const etawake_table_options *options,
                               etawake_table **table, etawake_error *error);
void etawake_table_free(etawake_table *table);

/* The caller sets `size`, and the call the rest. */
typedef struct etawake_table_info {
    size_t size;
    double radius;
    double tolerance;
    double error; /* the largest estimate in any tabulated cell; within the tolerance */
    /* The share of the volume within the radius whose cells could not meet the tolerance. Pairs
     * there go to the solver, as do those beyond the table's reach. */
    double solver_share;
    size_t cells;
    size_t bytes;
    int is_full; /* nonzero if max_bytes stopped the refinement */

    /* It holds pairs up to `reach` apart in any direction. If they are within `layer_thickness` of
     * each other along the flow, it holds them up to `layer_reach`. Either reach may be infinite.
     */
    double reach;
    double layer_thickness;
    double layer_reach;
    double
        force_factor; /* in SI, turns its forces between elementary charges into newtons; else 1 */
    const char *note; /* that it was saved with, or ""; it lasts as long as the table */
} etawake_table_info;

etawake_code etawake_table_describe(const etawake_table *table, etawake_table_info *info,
                                    etawake_error *error);

/* As etawake_plan_forces, to the table's tolerance. */
etawake_code etawake_table_forces(const etawake_table *table, const etawake_charges *charges,
                                  etawake_forces *forces, etawake_error *error);

/* The forces between two unit charges, where `separation` is the first one's position less the
 * second's. `on_second` may be NULL. ETAWAKE_UNSUPPORTED if the pair misses the tolerance. */
etawake_code etawake_table_pair(const etawake_table *table, const double separation[3],
                                double on_first[3], double on_second[3], etawake_error *error);

/* The same for a list, at several times the speed. The arrays have x, y and z for each pair in
 * turn. A missed pair is no failure of the call, so read its etawake_cause in `cause`. */
etawake_code etawake_table_pairs(const etawake_table *table, size_t count,
                                 const double *separations, double *on_first, double *on_second,
                                 uint8_t *cause, etawake_error *error);

/* Writes the table as bytes that any machine and any later release can load. *size is the room in
 * `bytes`, and is set to what the table takes. To learn that first, give NULL for `bytes`. `note`
 * is any text to keep with it, such as its warnings; NULL keeps the one that it has. */
etawake_code etawake_table_save(const etawake_table *table, const char *note, void *bytes,
                                size_t *size, etawake_error *error);

/* Checks those bytes and stores their table in *table, or NULL on failure. `plan` solves the pairs
 * that the table does not hold, and is refused if it has another wake. If it is NULL, those pairs
 * are missed, with ETAWAKE_CAUSE_NO_PLAN. */
etawake_code etawake_table_load(const void *bytes, size_t size, const etawake_plan *plan,
                                etawake_table **table, etawake_error *error);

/* ---- The point-wake model ---- */

/* The model is fitted where x_min <= x <= x_max, at distances from the x axis between across_min
 * and across_max. The model is infinite at a point on the axis, so across_min must be positive.
 * If all four are 0, they are -L, L, L and 3 L, where L is etawake_scales.screening_length. In a
 * rotated plasma, x runs against the wake_direction. An oblique one is refused, and so is a region
 * that reaches beyond 1e4 L. */
typedef struct etawake_fit_options {
    size_t size;
    double x_min;
    double x_max; /* may equal x_min, as for grains in one layer */
    double across_min;
    double across_max;
    double screening_length; /* of the model; 0 means that it is fitted too */

    /* Either of these asks for the region of a grain's neighbours in a layer across the flow, and
     * the first four must then be 0. With the spacing a, they are -a/4, a/4, 0.9 a and 1.3 a. */
    int monolayer;
    double spacing; /* 0 means L */
} etawake_fit_options;

/* phi = Y(|r|) - charge_fraction Y(|r - offset|), where Y(s) = exp(-s / screening_length) / s.
 * The caller sets `size`, and the call the rest. */
typedef struct etawake_point_wake {
    size_t size;
    double charge_fraction; /* positive: the wake's charge is minus this times the grain's */
    double distance;        /* the length of `offset` */
    double offset[3];       /* from the grain to the wake's charge, which is downstream */
    double screening_length;
    double residual;       /* the rms of r^2 |E_model - E| in the region, over that of r^2 |E| */
    double worst_residual; /* the largest r^2 |E_model - E| there, over the same rms of r^2 |E| */
    double x_min;          /* the region that was used */
    double x_max;
    double across_min;
    double across_max;
} etawake_point_wake;

/* Fits the model's r^2 E to the true one by least squares, at the centres of 24 by 24 equal cells
 * of the region. The plan may have any fields, but no bunch. ETAWAKE_UNSUPPORTED, with the reason,
 * if there is no wake to fit, as for a charge at rest in the plasma, or if no such point charge
 * describes it. */
etawake_code etawake_plan_fit_point_wake(const etawake_plan *plan,
                                         const etawake_fit_options *options,
                                         etawake_point_wake *wake, etawake_error *error);

/* ---- Forking ---- */

/* A program that forks while other threads are in the library calls the first just before, and the
 * second just after, in both processes. The first waits for any matrix product that is under way.
 * The child may then use every plan and table, and any problem that no other thread was using. It
 * must start OpenMP's threads from a thread that has not had them. */
void etawake_before_fork(void);
void etawake_after_fork(void);

/* ---- Problems ---- */

/* A particle and a plasma in the terms of a deck. Set its keys, resolve it, and ask for results,
 * which are in its own units. It keeps what it has worked out, so only one thread may use it at a
 * time; give each other thread a copy. Release it with etawake_problem_free. */
typedef struct etawake_problem etawake_problem;

/* Each stores the new problem, or NULL on failure. A copy has the same keys, and is not resolved.
 * Several threads may copy one problem at once. */
etawake_code etawake_problem_new(etawake_problem **problem, etawake_error *error);
etawake_code etawake_problem_copy(const etawake_problem *problem, etawake_problem **copy,
                                  etawake_error *error);
void etawake_problem_free(etawake_problem *problem);

/* Keys are named as for --set: "particle.speed", "species.ions.density" or "species.2.density". The
 * first mention of a name, or of the next position, adds that species. Text serves for keywords
 * too, with commas between several. These calls refuse an unknown key or a wrong type, and then
 * change nothing. Otherwise the problem must be resolved again, which judges the values. */
etawake_code etawake_problem_set(etawake_problem *problem, const char *key, double value,
                                 etawake_error *error);
etawake_code etawake_problem_set_text(etawake_problem *problem, const char *key, const char *text,
                                      etawake_error *error);
etawake_code etawake_problem_set_list(etawake_problem *problem, const char *key, size_t count,
                                      const double *values, etawake_error *error);
etawake_code etawake_problem_unset(etawake_problem *problem, const char *key, etawake_error *error);

/* Makes a custom species of the one whose model `key` names, as "species.beam.model" does. */
etawake_code etawake_problem_set_response(etawake_problem *problem, const char *key,
                                          etawake_response *response, void *context,
                                          etawake_error *error);

/* A problem with a sweep stands for its first case, until this picks another. They count from 0.
 * A key that is set afterwards wins over the sweep. With sweep.unstable = "skip", resolving refuses
 * an unstable plasma only once a case has been picked. */
etawake_code etawake_problem_select_case(etawake_problem *problem, size_t index,
                                         etawake_error *error);

/* As etawake_plasma_set_cancel, for all later work on the problem and on its copies. */
void etawake_problem_set_cancel(etawake_problem *problem, etawake_cancel cancel, void *context);

/* Checks the keys, fills in defaults, converts units, collects warnings and refuses an unstable
 * plasma. `error` gets the first fault, and the records have them all. The check of stability can
 * take seconds, so it is repeated only if the plasma has changed. */
etawake_code etawake_problem_resolve(etawake_problem *problem, etawake_error *error);

/* The same, but it leaves stability to the first call that solves for anything. */
etawake_code etawake_problem_check(etawake_problem *problem, etawake_error *error);

/* A value of a resolved problem. `name` is that of a result's root attribute, such as
 * "stopping_power", or that of a key; library.md lists the others. Only what it needs is worked
 * out, and that may add warnings. An extremum or a peak that does not exist is NaN, as is the value
 * after a failure. A text lasts until the problem is changed. */
etawake_code etawake_problem_get(etawake_problem *problem, const char *name, double *value,
                                 etawake_error *error);
etawake_code etawake_problem_get_text(etawake_problem *problem, const char *name, const char **text,
                                      etawake_error *error);

/* Part of an axis of the grid ("x", "y", "z", "r" or "psi"), of the sweep's values ("value" or
 * "value2"), or of a key that takes a list. An axis is in the problem's units. A key such as
 * "grid.x" is as it was given, there or in grid.file, and so in the unit of grid.lengths. */
etawake_code etawake_problem_get_list(etawake_problem *problem, const char *name, uint64_t start,
                                      size_t count, double *values, etawake_error *error);

/* Works out any drag, and in SI how well linear response holds. The problem then has every warning
 * that a run of the same deck would give. */
etawake_code etawake_problem_assess(etawake_problem *problem, etawake_error *error);

/* In SI, the range in micrometres from each of these energies. It needs particle.mass_amu. NaN
 * gives NaN. */
etawake_code etawake_problem_ranges(etawake_problem *problem, size_t count,
                                    const double *energies_ev, double *ranges,
                                    etawake_error *error);

/* The summary that `etawake check` prints, a line at a time. A heading has no text. */
typedef enum etawake_topic {
    ETAWAKE_TOPIC_SCALES = 0,
    ETAWAKE_TOPIC_SYMMETRY = 1,
    ETAWAKE_TOPIC_DRAG = 2, /* all but the force along x */
    ETAWAKE_TOPIC_VALIDITY = 3,
    ETAWAKE_TOPIC_WINDOW = 4, /* the grid that was chosen for a deck without one */
    ETAWAKE_TOPIC_FIT = 5,    /* what the fits of tables do to the wake */
    ETAWAKE_TOPIC_BUNCH = 6,
    ETAWAKE_TOPIC_GAS = 7,  /* what was derived from it, and any polarity switching */
    ETAWAKE_TOPIC_GRAIN = 8 /* its radius and its charge */
} etawake_topic;

typedef void etawake_line_taker(void *context, const char *label, const char *text);

etawake_code etawake_problem_describe(etawake_problem *problem, int topic, etawake_line_taker *take,
                                      void *context, etawake_error *error);

/* ---- A problem's errors and warnings ---- */

/* In a file, from line 1 and column 1. Line 0 is the source as a whole. The layout is final. */
typedef struct etawake_place {
    const char *source;
    unsigned line;
    unsigned column;
} etawake_place;

/* The caller sets `size`, and the call the rest. The texts last until the next resolve. */
typedef struct etawake_record {
    size_t size;
    int is_error;
    int species;         /* the one that it is about, from 1; or 0 */
    const char *kind;    /* such as "out_of_range"; it stays the same from release to release */
    const char *key;     /* the key or the group that it is about; "" for the whole problem */
    const char *text;    /* for the user */
    etawake_place place; /* where a reader found the key; the source is NULL if none did */
} etawake_record;

/* Resolving starts the records afresh. Other calls only add to their end: warnings, and an error if
 * they fail. */
size_t etawake_problem_record_count(etawake_problem *problem);
etawake_code etawake_problem_record(etawake_problem *problem, size_t index, etawake_record *record,
                                    etawake_error *error);

/* ---- Solving a problem ---- */

/* In these calls `options` may be NULL. Its speed and tolerance must be 0, since they are keys. Its
 * fields add to those of run.fields, and its method replaces solver.method. Without its grid, the
 * points are those of the keys of &grid. */

/* Solves on options.threads threads, and gives the bits of a result file for any number of them.
 * Each array that is not NULL is filled. Points that miss the tolerance draw a warning. */
etawake_code etawake_problem_evaluate(etawake_problem *problem, const etawake_options *options,
                                      etawake_results *results, etawake_error *error);

/* A plan for the problem's plasma and speed, which the caller frees. Its results are for a unit
 * charge. With `for_points`, it does the work that the problem's points share. */
etawake_code etawake_problem_plan(etawake_problem *problem, const etawake_options *options,
                                  int for_points, etawake_plan **plan, etawake_error *error);

/* As etawake_plan_forces, or as etawake_table_forces unless `table` is NULL. In SI the charges are
 * in elementary charges and the forces in newtons, and the largest charge draws the warnings that
 * it would as the particle's. */
etawake_code etawake_problem_forces(etawake_problem *problem, const etawake_table *table,
                                    const etawake_charges *charges, etawake_forces *forces,
                                    etawake_error *error);

/* As etawake_plan_field_gradient, for the particle's charge. In SI it is in V/m^2. Points that miss
 * the tolerance draw a warning. */
etawake_code etawake_problem_field_gradient(etawake_problem *problem, const etawake_grid *grid,
                                            etawake_gradients *gradients, etawake_error *error);

/* ---- The modes of a crystal ---- */

/* An endless lattice of a problem's particles. The flow and the vertical are along x. */
typedef enum etawake_lattice_kind {
    ETAWAKE_MONOLAYER = 0, /* hexagonal, in the plane x = 0, with a neighbour along y */
    ETAWAKE_CHAIN = 1,     /* along y */
    ETAWAKE_STRING = 2     /* along x */
} etawake_lattice_kind;

typedef struct etawake_lattice {
    size_t size;
    int kind;       /* an etawake_lattice_kind */
    double spacing; /* between nearest neighbours */
    /* Give at most one. Without either, the mass is the particle's in SI, and otherwise 1. */
    double mass;           /* in SI, kg */
    double mass_density;   /* in kg/m^3, for a grain with a radius */
    double epstein_factor; /* from 1 for mirror reflection to 1.44 for diffuse; 0 means 1 */
    int threads;           /* OpenMP threads that making the crystal may use; 0 means 1 */
} etawake_lattice;

typedef struct etawake_crystal etawake_crystal;

/* Prepares the lattice sums, and stores the crystal in *crystal, or NULL on failure. Sums that miss
 * the tolerance draw a warning. The plasma must be symmetric about x, and the particle no bunch. A
 * crystal is read-only, and may outlive the problem. Release it with etawake_crystal_free. */
etawake_code etawake_problem_crystal(etawake_problem *problem, const etawake_lattice *lattice,
                                     etawake_crystal **crystal, etawake_error *error);
void etawake_crystal_free(etawake_crystal *crystal);

/* The caller sets `size`, and the call the rest. All frequencies of a crystal are angular. */
typedef struct etawake_crystal_info {
    size_t size;
    double spacing;
    double mass;
    double friction;       /* Epstein's rate; 0 without a gas, and NaN with one but no radius */
    double unit_frequency; /* (Q^2 / m spacing^3)^(1/2), in SI with Q^2 over 4 pi epsilon_0 */
    double error; /* estimated, of each element of the dynamical matrix, over unit_frequency^2 */
    double reach; /* of the sums; the error includes what lies beyond */
} etawake_crystal_info;

etawake_code etawake_crystal_describe(const etawake_crystal *crystal, etawake_crystal_info *info,
                                      etawake_error *error);

/* What holds and damps the grains. */
typedef struct etawake_trap {
    size_t size;
    double frequency;      /* of a lone grain along x; for a string, across x */
    double side_frequency; /* along z, for a chain alone; 0 means `frequency` */
    int has_friction;      /* nonzero to take the next in place of the gas's */
    double friction;       /* the rate at which a free grain's velocity decays */
} etawake_trap;

/* Grains move as the real part of polarisation exp(i k.r - i omega t). Each wave vector has three
 * modes: the longitudinal, the transverse and the vertical, whichever each is most like. A string's
 * last two are along y and z. Each has Re omega >= 0; the others are -conj(omega) at -k. The arrays
 * are the caller's, and a complex number is two doubles. NULL skips any but the first. */
typedef struct etawake_modes {
    size_t size;
    size_t count;
    const double *wave_vectors; /* x, y and z of each in turn; 0 off the lattice's line or plane */
    double *frequencies;        /* three complex numbers for each; Im omega > 0 is growth */
    double *polarisations;      /* x, y and z of each of those, as a complex unit vector */
    double *errors;             /* an estimate for each frequency */
} etawake_modes;

etawake_code etawake_crystal_modes(const etawake_crystal *crystal, const etawake_trap *trap,
                                   etawake_modes *modes, etawake_error *error);

typedef enum etawake_instability {
    ETAWAKE_NO_INSTABILITY = 0,
    ETAWAKE_MODE_COUPLING = 1, /* a wave oscillates and grows, fed by the flow */
    ETAWAKE_BUCKLING = 2,      /* grains leave the line or the plane, without oscillating */
    ETAWAKE_REARRANGING = 3    /* they leave their places within it */
} etawake_instability;

/* The fastest growth in the whole Brillouin zone. The caller sets `size`, and the call the rest. */
typedef struct etawake_crystal_growth {
    size_t size;
    int kind;              /* an etawake_instability */
    double rate;           /* Im omega; 0 if nothing grows, and then the next two are NaN */
    double frequency;      /* Re omega */
    double wave_vector[3]; /* one of those that the lattice's symmetry makes alike */
    double least_friction; /* with which nothing grows in this trap; it may be infinite */
} etawake_crystal_growth;

etawake_code etawake_crystal_find_growth(const etawake_crystal *crystal, const etawake_trap *trap,
                                         etawake_crystal_growth *growth, etawake_error *error);

/* The trap frequencies at which instabilities set in, as the trap is weakened. Each is 0 if its
 * instability never does, or only once the crystal has buckled. The caller sets `size`, and the
 * call the rest. */
typedef struct etawake_threshold {
    size_t size;
    int kind;              /* the etawake_instability that comes first */
    double trap_frequency; /* above which nothing grows; infinite if no trap is enough */
    double mode_coupling;
    double frictionless_coupling; /* the same without friction */
    double buckling;
    double frequency; /* of the first mode to grow, or NaN */
    double wave_vector[3];
} etawake_threshold;

/* Only the trap's friction counts. A chain is taken to be held firmly along z. */
etawake_code etawake_crystal_find_threshold(const etawake_crystal *crystal,
                                            const etawake_trap *trap, etawake_threshold *threshold,
                                            etawake_error *error);

/* ---- Grids that are too large for memory ---- */

/* How the problem's grid is cut into tiles, which are numbered row after row. The rows of a volume
 * run through each layer in turn, and a list of points is one row. The cut is the same in every
 * release. The caller sets `size`, and the call the rest. */
typedef struct etawake_layout {
    size_t size;
    int kind;           /* an etawake_grid_kind */
    uint64_t counts[3]; /* of the values on each axis; the last is 0 without z */
    double least[3];
    double most[3];
    uint64_t columns;
    uint64_t rows;
    uint64_t tile_columns; /* the last tile of a row or of the grid may be smaller */
    uint64_t tile_rows;
    uint64_t solved_rows; /* the others are copied from a row at the same distance from the axis */
    /* NULL, or the order in which the tiles take the rows. It lasts until the next resolve. */
    const uint32_t *row_order;
} etawake_layout;

etawake_code etawake_problem_layout(etawake_problem *problem, etawake_layout *layout,
                                    etawake_error *error);

#define ETAWAKE_MAX_ORDERED_ROWS 1048576

/* That order for any volume, by distance from the x axis. `order` has room for rows times layers.
 */
etawake_code etawake_order_rows(size_t rows, const double *y, size_t layers, const double *z,
                                uint32_t *order, etawake_error *error);

/* A solved tile. Its memory is the thread's, and is used again once it has been taken. */
typedef struct etawake_tile {
    uint64_t number;
    uint64_t row; /* its first, as a place in any row_order */
    uint64_t column;
    etawake_grid points;
    double largest_error;
    const etawake_results *values; /* e_z is NULL in the plane z = 0 of a plasma about x */
} etawake_tile;

/* The last two functions are called from several threads at once. None may use the problem. */
typedef struct etawake_stream {
    size_t size;
    void *context;
    /* After the set-up; may be NULL. So is the plan, if the problem's "has_wake" is 0. */
    void (*begin)(void *context, const etawake_plan *plan);
    int64_t (*deal)(void *context); /* the next tile, or -1 for none; NULL deals them all */
    int (*take)(void *context, const etawake_tile *tile); /* 0 ends the work, and is no failure */
} etawake_stream;

/* As etawake_problem_evaluate, a tile at a time. */
etawake_code etawake_problem_stream(etawake_problem *problem, const etawake_options *options,
                                    const etawake_stream *stream, etawake_error *error);

/* ---- The table of keys ---- */

typedef enum etawake_key_type {
    ETAWAKE_NUMBER = 0,
    ETAWAKE_TEXT = 1,
    ETAWAKE_KEYWORD = 2
} etawake_key_type;

typedef enum etawake_key_trait {
    ETAWAKE_KEY_REQUIRED = 1, /* where it is used, unless another key stands in for it */
    ETAWAKE_KEY_WHOLE = 2,
    ETAWAKE_KEY_FILE = 4,
    ETAWAKE_KEY_SI_ONLY = 8,
    ETAWAKE_KEY_NORMALIZED_ONLY = 16,
    ETAWAKE_KEY_ADDED = 32,  /* after release 1.0.0 */
    ETAWAKE_KEY_LOGICAL = 64 /* its keywords are .false. and .true., which a deck does not quote */
} etawake_key_trait;

/* The caller sets `size`, and the call the rest. */
typedef struct etawake_key {
    size_t size;
    const char *group;
    const char *name;
    const char *meaning;
    const char *unit;         /* in SI; "" for a pure number */
    const char *default_text; /* NULL if it has none */
    int type;                 /* an etawake_key_type */
    int traits;               /* etawake_key_trait bits */
    int replaces;             /* the number of the key that it may stand in for, or 0 */
    int rival;                /* that of another stand-in, which cannot be given beside it */
    size_t most_values;       /* above 1 for a list */
    char takes[256];          /* its range or its keywords, in words */
    char used_with[256];      /* the units, models or kinds of grid that use it; "" for all */
} etawake_key;

/* Keys are numbered from 1, and the call fails past the last. Their numbers may change from one
 * release to the next. */
etawake_code etawake_key_describe(int number, etawake_key *key, etawake_error *error);

/* The keyword that `index` stands for, from 0. It is "" for one that cannot be chosen, and NULL
 * past the last. */
const char *etawake_key_keyword(int number, int index);

/* ---- For readers of files, and bindings ---- */

/* A reader of decks goes on after a fault, and says where each one is. These calls let it tell the
 * problem what it found and where, so that one slip does not draw a second error. The problem does
 * not copy what they are given: that must outlive it and its copies. */

typedef enum etawake_voice {
    ETAWAKE_VOICE_KEYS = 0,   /* messages speak of keys alone */
    ETAWAKE_VOICE_DECK = 1,   /* also of groups, places and --set; and a grid is needed */
    ETAWAKE_VOICE_CLASSES = 2 /* a model is a class, as FieldDriven is in Python */
} etawake_voice;

/* `source` is the place of what is in no group, and may be NULL. */
etawake_code etawake_problem_set_voice(etawake_problem *problem, int voice, const char *source,
                                       etawake_error *error);

/* Notes a group, or adds a species and stores its position, from 1. In a group that `is_damaged`,
 * a fault may have hidden some keys, so none is said to be missing. */
etawake_code etawake_problem_add_group(etawake_problem *problem, const char *group,
                                       etawake_place place, int is_damaged, int *species,
                                       etawake_error *error);

/* A value as it was typed. The layout is final. */
typedef struct etawake_word {
    etawake_place place;
    const char *text;
} etawake_word;

typedef enum etawake_setting_flag {
    ETAWAKE_SETTING_BROKEN = 1,    /* a fault in it has been reported */
    ETAWAKE_SETTING_MAY_FILL = 2,  /* zeros in it may be Fortran's filling of an unused key */
    ETAWAKE_SETTING_OVERRIDES = 4, /* it displaces the file's other ways of saying the same */
    ETAWAKE_SETTING_DERIVED = 8    /* nobody gave it: the problem worked it out, as from the gas */
} etawake_setting_flag;

/* One key of one group or species. With none of the members from `place` on, it is not set. */
typedef struct etawake_setting {
    size_t size;
    int key;     /* its number in the table */
    int species; /* from 1, for a key of a species */
    etawake_place place;
    int flags; /* etawake_setting_flag bits */
    size_t count;
    const double *numbers;            /* for a keyword, its index */
    const etawake_word *const *words; /* NULL, or one for each number and NULL for a gap */
    const char *text;                 /* of a key that takes text; its count is 1 */
    size_t unstored;                  /* the length of a list of more than most_values, or 0 */
} etawake_setting;

/* Sets the key and the species that `name` means, or records at setting->place why there are none.
 * In a `group`, that is the key's own name, and the species is given. Where `group` is NULL, it is
 * a name as for --set. No species is added. */
etawake_code etawake_problem_find_key(etawake_problem *problem, const char *group, const char *name,
                                      etawake_setting *setting, etawake_error *error);

/* Each is for the setting's key and species. A resolved problem gives its defaults too, and what it
 * gives lasts until it is changed. */
etawake_code etawake_problem_read_setting(etawake_problem *problem, etawake_setting *setting,
                                          etawake_error *error);
etawake_code etawake_problem_write_setting(etawake_problem *problem, const etawake_setting *setting,
                                           etawake_error *error);

/* The points of grid.file, in the unit of grid.lengths, since the library reads no files. The
 * problem stays resolved. */
etawake_code etawake_problem_set_points(etawake_problem *problem, const etawake_grid *points,
                                        etawake_error *error);

/* Takes a drag, a measure of validity or a doubt from a stored result, so that it is described and
 * warned of without being worked out again. The values that would be worked out with it are NaN,
 * unless they are recalled too. After etawake_problem_check, an "is_stable" of 1 spares a plasma
 * that is known to be stable its check. */
etawake_code etawake_problem_recall(etawake_problem *problem, const char *name, double value,
                                    etawake_error *error);

/* Warns once of a doubt in a whole sweep, from its size in each case. NaN is no doubt. */
etawake_code etawake_problem_judge_cases(etawake_problem *problem, const char *doubt,
                                         const double *sizes, etawake_error *error);

#ifdef __cplusplus
}
#endif

#endif
