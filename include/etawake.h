/* etawake: the screened potential and wake of a charge that moves through a plasma.
 *
 * This header is the reference for each call. It works in C11, and in C++ with g++ or clang++. The
 * .md files that it names are pages of the manual; library.md has an introduction and examples.
 *
 * TWO WAYS IN
 *
 * 1. A problem. Start here; see the section "Problems". You set the keys of a deck (the program's
 *    input file, described in deck.md), in SI or in normalized units. You then get the same numbers
 *    and warnings that the program would give for that deck.
 *
 * 2. A plasma and a plan. These are the solvers themselves, for a unit charge:
 *
 *        etawake_plasma_new, etawake_plasma_add    describe the plasma, one species at a time
 *        etawake_plan_new                          fix the speed, tolerance, method and fields
 *        etawake_plan_evaluate                     solve at your points, as often as you like
 *        etawake_plan_free, etawake_plasma_free    release both, in either order
 *
 *    The drag, the extrema, the scales and the stability check need only a plasma.
 *
 * FRAME AND UNITS
 *
 * The charge sits at the origin and moves towards +x. r is the distance from it. phi is its
 * potential in the plasma, and phi_0 is its bare potential, as it would be in a vacuum.
 * Frequencies are angular.
 *
 * A problem gives results in its own units, for its own charge. A plasma and a plan take any
 * consistent units of length and time, and give results for a unit charge with phi_0 = 1/r. For a
 * charge q in SI, give lengths in m and times in s, and then multiply:
 *
 *     this result                                  by                        to get
 *     phi_ratio                                    q / (4 pi epsilon_0 r)    V
 *     phi, phi_induced; e_x, e_y, e_z              q / (4 pi epsilon_0)      V; V/m
 *     charge_density                               q                         C/m^3
 *     drag; forces, for charges in units of q      q^2 / (4 pi epsilon_0)    N
 *
 * RULES FOR ALL CALLS
 *
 * Structs. If a struct begins with `size`, set that to the struct's sizeof, even if the call only
 * writes to the struct. Leave the members that you do not need at zero:
 *
 *     etawake_options options = {.size = sizeof options, .speed = 32.0, .tolerance = 1e-8};
 *
 * Errors. A function that can fail returns an etawake_code, and explains a failure in its last
 * argument, which may be NULL. The library never prints or exits. A point that misses the tolerance
 * does NOT make the call fail, so always read the status or the causes that come with the results.
 *
 * Threads. Any number of threads may evaluate one plan, make plans from one plasma, or use one
 * table or crystal, all at once. Their results are identical, bit for bit, to a single thread's.
 * Give each thread its own results and its own etawake_error, and do not change or free an object
 * that another thread is using. Only one thread may use a problem at a time. The library starts
 * OpenMP threads only if you set a member `threads` above 1. If you use a BLAS or fork, also see
 * etawake_plan_new and etawake_before_fork.
 *
 * Floating-point settings. Your code may trap exceptions (feenableexcept, gfortran -ffpe-trap),
 * change the rounding mode, or flush small numbers to zero. Each call works in C's default
 * environment, on all its threads and in your callbacks, so it raises no trap and gives the same
 * bits. It then restores your settings and exception flags, on OpenMP's threads too. Some results
 * are NaN or infinite by design, such as the field at the origin.
 *
 * Later releases. They only add functions, and append members for which 0 keeps today's behaviour,
 * so a compiled program goes on working. A program built with a later header also runs on this
 * release, unless it sets a member that this release lacks: that gives ETAWAKE_UNSUPPORTED. On
 * Linux the shared library is libetawake.so.0, and exports only names that begin with etawake_. */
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

/* Returns the release of the library in use, as "MAJOR.MINOR.PATCH". */
const char *etawake_version(void);

/* Returns a number that rises whenever a release changes the computed results. */
int etawake_numerics_revision(void);

/* ---- Errors ---- */

typedef enum etawake_code {
    ETAWAKE_OK = 0,
    /* A NULL, a value out of range, a wrong `size`, or a response that is not finite and smooth. */
    ETAWAKE_BAD_ARGUMENT = 1,
    /* An allocation failed, or `ulimit -v` leaves no room for the BLAS. */
    ETAWAKE_NO_MEMORY = 2,
    /* The plasma has a growing mode, and so no steady wake. */
    ETAWAKE_UNSTABLE = 3,
    /* The method, the CPU or this release cannot do what was asked, or stability is undecided. */
    ETAWAKE_UNSUPPORTED = 4,
    /* Your cancel function asked to stop; see etawake_plasma_set_cancel. */
    ETAWAKE_CANCELLED = 5
} etawake_code;

/* A function that fails writes the reason here, as a sentence. This struct will never grow. */
typedef struct etawake_error {
    char message[512];
} etawake_error;

/* ---- The function eta ---- */

/* Returns Dewar and Leykam's eta(z) = (z/i) int_0^inf exp(it) / (t^2 + z^2) dt, continued to the
 * plane cut along the negative imaginary axis. On the cut, the sign of Re z (+0 or -0) picks the
 * side. eta(0) = -i pi/2, and NaN gives NaN. An infinite z gives 0, except that Im z = -infinity
 * with a finite Re z gives NaN, because there is no limit there. */
double _Complex etawake_eta(double _Complex z);

/* Returns the derivative eta'(z), by the same rules. eta'(0) = +infinity. */
double _Complex etawake_eta_prime(double _Complex z);

/* ---- Plasmas ---- */

#define ETAWAKE_MAX_SPECIES 64

/* How a species responds. Each model uses the members of etawake_species that are listed beside it,
 * and the others must be 0. The Maxwellian, Lorentzian, kappa, field-driven and tabulated models
 * also take drift_y and drift_z, unless the species has an omega_c. */
typedef enum etawake_model {
    /* omega_p, v_th, drift; optionally v_th_perp, axis, collision_rate, omega_c. */
    ETAWAKE_MAXWELLIAN = 0,
    /* k_debye. It screens instantly, as electrons do for a slow charge. */
    ETAWAKE_STATIC = 1,
    /* omega_p, v_th (here the half width), drift. */
    ETAWAKE_LORENTZIAN = 2,
    /* omega_p, v_th, kappa, drift. It has a power-law tail. */
    ETAWAKE_KAPPA = 3,
    /* omega_p, v_th (that of the gas), drift, collision_rate; optionally omega_c. These are ions
     * that an electric field drives through a gas. The charge's speed must be 0. */
    ETAWAKE_FIELD_DRIVEN = 4,
    /* response, context, drift. See etawake_response. */
    ETAWAKE_CUSTOM = 5,
    /* omega_p, v_fermi, k_fermi, theta, drift, collision_rate. These are degenerate electrons. */
    ETAWAKE_FERMI = 6,
    /* omega_p, drift, the members from `rows` on; and v_th_perp if the table has v_x alone. */
    ETAWAKE_TABULATED = 7
} etawake_model;

/* Your own response function, for a species of model ETAWAKE_CUSTOM. It must compute
 * Phi(u) = k^2 (epsilon - 1) at omega = k u speed, and store its real and imaginary parts in phi[0]
 * and phi[1]. Here u = k_x/k lies from 0 to 1, and `speed` is the charge's speed minus the species'
 * drift, of either sign. Phi is added to the responses of the other species.
 *
 * If the distribution along any direction is g(v), normalised to 1, then
 *
 *     Phi(u) = -omega_p^2 int g'(v) dv / (v - u speed - i0).
 *
 * So a Lorentzian of half width a has Phi = -omega_p^2 / (u speed + i a)^2, as in the example
 * own_response.c. Damping makes Im Phi positive for a positive speed.
 *
 * - Phi must be smooth in u and accurate to about 14 digits. A plan refuses a NaN, a step, or the
 *   noise of single precision, so do not interpolate in a coarse table.
 * - Phi may depend only on the direction of k. The romberg and classic methods accept it. The
 *   spectral method does not, which rules out collisions and the charge density.
 * - Any thread that uses the plasma or one of its plans may call the function.
 * - The stability check calls it at all speeds, far beyond the charge's. Give NaN for a speed that
 *   your function does not cover. See etawake_plasma_check_stability. */
typedef void etawake_response(double u, double speed, void *context, double phi[2]);

typedef struct etawake_species {
    size_t size;
    int model;                  /* an etawake_model */
    double omega_p;             /* plasma frequency */
    double v_th;                /* thermal speed (T/m)^(1/2); 0 gives a cold fluid */
    double v_th_perp;           /* thermal speed across `axis`; 0 means the same as v_th */
    double k_debye;             /* inverse Debye length */
    double kappa;               /* index of the power-law tail; above 3/2 */
    double drift;               /* mean velocity towards +x */
    double collision_rate;      /* with neutrals (BGK), or Mermin's for ETAWAKE_FERMI; 0 for none */
    etawake_response *response; /* your own response function */
    void *context;              /* passed to `response`; must outlive the plasma and its plans */
    double omega_c;             /* cyclotron frequency; 0 if the species is not magnetised */
    double v_fermi;             /* Fermi speed */
    double k_fermi;             /* Fermi wavenumber, m v_fermi/hbar */
    double theta;               /* temperature over the Fermi energy; may be 0 */
    double drift_y;             /* mean velocity towards +y */
    double drift_z;             /* mean velocity towards +z */
    /* The direction along which the thermal speed is v_th, as a vector of any length. All zeros
     * mean x or, if the species has an omega_c, the direction of the magnetic field. */
    double axis[3];

    /* A tabulated distribution. Give f, and one of these sets of coordinates:
     *
     *     v                 for an isotropic distribution
     *     v_x and v_perp    for one that is symmetric about x; the rows must fill a grid
     *     v_x alone         for one that is Maxwellian across x, with the thermal speed v_th_perp
     *
     * etawake_plasma_add fits a smooth function to the table, and does not keep the arrays. It does
     * not warn of a poor fit; only a problem does. */
    size_t rows;          /* the length of each array; the rows may be in any order */
    const double *v;      /* speed */
    const double *v_x;    /* velocity along x */
    const double *v_perp; /* speed across x */
    const double *f;      /* density in phase space, with any normalisation */
    double v_unit;        /* multiplies the table's speeds; 0 means 1 */
} etawake_species;

typedef struct etawake_plasma etawake_plasma;

/* Returns a plasma with no species, or NULL if memory runs out. */
etawake_plasma *etawake_plasma_new(void);

/* Frees a plasma, which may be NULL. Plans that were made from it stay usable. */
void etawake_plasma_free(etawake_plasma *plasma);

/* Checks a species, and adds a copy of it to the plasma. */
etawake_code etawake_plasma_add(etawake_plasma *plasma, const etawake_species *species,
                                etawake_error *error);

/* Sets the direction of the magnetic field, which is x by default. `along` may have any length
 * except 0. Each species' omega_c gives the field's strength, and such a species has v_th along the
 * field and v_th_perp across it. models.md says what can be solved for a field at an angle. */
etawake_code etawake_plasma_set_field(etawake_plasma *plasma, const double along[3],
                                      etawake_error *error);

/* Your function for stopping a long call. It returns 0 to go on, or nonzero to stop. Once it has
 * returned nonzero, it must keep doing so until the library's call has returned. */
typedef int (*etawake_cancel)(void *context);

/* Makes long calls cancellable. The stability check, the drag and any plans made from this plasma
 * afterwards then call `cancel` every few milliseconds, from any thread that works for them. A call
 * that is stopped returns ETAWAKE_CANCELLED. Its results are undefined, but the plasma and its
 * plans stay usable. `context` must outlive them. Give NULL for `cancel` to turn this off.
 *
 *     static int time_is_up(void *deadline) { return time(NULL) > *(time_t *)deadline; }
 *     etawake_plasma_set_cancel(plasma, time_is_up, &deadline); */
void etawake_plasma_set_cancel(etawake_plasma *plasma, etawake_cancel cancel, void *context);

/* Declares that your lengths are in metres and your times in seconds. The stability check's
 * messages then name those units, and a table of forces gets the force_factor for SI. Potentials,
 * fields and forces do not change: they are still those of a unit charge. */
void etawake_plasma_set_si(etawake_plasma *plasma, int is_si);

/* Checks that the plasma has no growing electrostatic mode. It returns ETAWAKE_UNSTABLE if there is
 * one, with the growth rate in the message, and ETAWAKE_UNSUPPORTED if it cannot decide. Every
 * plan, drag and search for extrema runs this check too; see etawake_plasma_certify.
 *
 * The check includes custom species, which may drive a wave or stabilise the other species. It fits
 * Phi over all speeds in each direction, tests that the fit obeys the Kramers-Kronig relations, and
 * applies Penrose's criterion. It cannot see growth that depends on less than about 1e-9 of |Phi|,
 * or a dip in the distribution that is narrower than its steps.
 *
 * A response that ignores `speed`, or covers only some speeds, cannot be checked. The plasma then
 * passes, and its stability is up to you. To learn of this, read etawake_growth.unjudged. */
etawake_code etawake_plasma_check_stability(const etawake_plasma *plasma, etawake_error *error);

/* What the stability check found. For an unstable plasma, this is the fastest-growing wave that was
 * found; its rate is 0 if it is too small to tell from rounding error.
 *
 * A plasma that passes may still have a wave here, because rare collisions can make very long waves
 * grow slowly. A rate below 2e-7 of the plasma frequency counts as stable, and the wake is then
 * valid at distances well below that wave's length. */
typedef struct etawake_growth {
    size_t size;
    double rate;       /* growth rate; 0 if no wave grows */
    double wavenumber; /* |k| */
    /* In the frame in which the drifts are given. Negative if the wave runs against `direction`. */
    double frequency;
    double direction[3];   /* the unit vector along k */
    int unjudged;          /* nonzero if a custom species made the check impossible */
    etawake_error warning; /* tells the user of slow growth or of `unjudged`; otherwise empty */
} etawake_growth;

/* Checks stability as etawake_plasma_check_stability does, and describes any wave in *growth. */
etawake_code etawake_plasma_find_growth(const etawake_plasma *plasma, etawake_growth *growth,
                                        etawake_error *error);

/* Checks stability and fills *growth as etawake_plasma_find_growth does, and remembers a pass.
 * Later plans, drags and searches for extrema then skip the check, which can take seconds for a
 * field-driven flow. Adding a species or setting the field's direction undoes this. */
etawake_code etawake_plasma_certify(etawake_plasma *plasma, etawake_growth *growth,
                                    etawake_error *error);

/* Stores in *force the x component of the drag on a unit charge that moves at `speed`. Only
 * wavenumbers below the cut-off k_max count. k_max may be INFINITY if every species is degenerate
 * or static.
 *
 * The call returns ETAWAKE_UNSUPPORTED if it cannot find the drag to six digits. The exception is a
 * charge that crosses a magnetic field, whose drag may have as few as two. A problem reports that
 * accuracy as its value "drag_error". */
etawake_code etawake_plasma_drag(const etawake_plasma *plasma, double speed, double k_max,
                                 double *force, etawake_error *error);

/* Stores in shares[s] the part of the drag along x that is due to species s, with its own cut-off
 * k_max[s]. Both arrays follow the order in which the species were added.
 *
 * The energy lost to a wave is credited to the species that absorb it, in proportion to the
 * imaginary parts of their responses. A static species absorbs nothing, so its share is 0 and its
 * k_max is ignored. A degenerate species may have k_max = INFINITY. Each share is accurate to 1e-6
 * of the sum of the shares' magnitudes. */
etawake_code etawake_plasma_drag_shares(const etawake_plasma *plasma, double speed,
                                        const double *k_max, double *shares, etawake_error *error);

/* Finds the drag as etawake_plasma_drag does, but stores its x, y and z components. y and z are 0
 * if the plasma is symmetric about x. */
etawake_code etawake_plasma_drag_vector(const etawake_plasma *plasma, double speed, double k_max,
                                        double force[3], etawake_error *error);

/* Finds the shares as etawake_plasma_drag_shares does, but stores x, y and z for each species in
 * turn. `shares` needs three elements for each species. */
etawake_code etawake_plasma_drag_share_vectors(const etawake_plasma *plasma, double speed,
                                               const double *k_max, double *shares,
                                               etawake_error *error);

/* Stores the x, y and z components of the drag on a Gaussian bunch whose total charge is 1. sigma_x
 * and sigma_perp are its rms sizes, as in etawake_options. A bunch needs no cut-off. */
etawake_code etawake_plasma_bunch_drag(const etawake_plasma *plasma, double speed, double sigma_x,
                                       double sigma_perp, double force[3], etawake_error *error);

/* A plasma is symmetric about a line if the species' velocities relative to the charge, their axes
 * and any magnetic field all lie along that line, to within rounding error. */
typedef enum etawake_symmetry {
    ETAWAKE_ABOUT_X = 0, /* symmetric about the x axis */
    ETAWAKE_ROTATED = 1, /* symmetric about another line; solved as fast, and by the same methods */
    ETAWAKE_OBLIQUE = 2  /* no such line; needs romberg, or spectral if there is a magnetic field */
} etawake_symmetry;

/* The length scale and the geometry of a moving charge's wake. */
typedef struct etawake_scales {
    size_t size;
    /* The Debye length with each v_th^2 replaced by v_th^2 + (speed - drift)^2, so that it is
     * finite in a cold plasma too. It is the unit of length in which the tolerance applies to the
     * induced potential and to the charge density; see conventions.md. */
    double screening_length;
    double wake_side; /* the sign of x on the side of the stronger wake: -1 or 1 */
    /* The unit vector along the trailing axis, which is the half line from the charge into its
     * wake. It is (wake_side, 0, 0) in a plasma that is symmetric about x. Otherwise it follows the
     * mean flow past the charge, with each species weighted by omega_p^2. */
    double wake_direction[3];
    int symmetry; /* an etawake_symmetry */
} etawake_scales;

/* Fills *scales for a charge that moves through the plasma at `speed`. */
etawake_code etawake_plasma_scales(const etawake_plasma *plasma, double speed,
                                   etawake_scales *scales, etawake_error *error);

/* The first minimum of a unit charge's potential on the trailing axis, and the maximum that follows
 * it. The members for an extremum that does not exist are NaN. */
typedef struct etawake_extrema {
    size_t size;
    double minimum_x;   /* the minimum's x coordinate */
    double minimum_phi; /* the potential there */
    double maximum_x;
    double maximum_phi;
    double searched_to; /* the x where the search ended; NaN if a cold fluid's wake is infinite */
    double minimum_distance; /* from the charge: the minimum lies at this times `direction` */
    double maximum_distance;
    double direction[3];        /* the unit vector along the trailing axis */
    double measured_wavelength; /* the distance from the first extremum to the third */
} etawake_extrema;

/* Searches the trailing axis for the first extrema of the potential. An extremum counts only if
 * phi/phi_0 turns back from it by more than `tolerance`; 0 means ETAWAKE_DEFAULT_TOLERANCE.
 *
 * If the flow crosses a magnetic field, the tolerance is raised to at least 1e-3, the search takes
 * seconds, and no wavelength is measured. The search then ends at 16 Debye lengths, or at 16/k for
 * a wake of wavenumber k if that is further. */
etawake_code etawake_plasma_extrema(const etawake_plasma *plasma, double speed, double tolerance,
                                    etawake_extrema *extrema, etawake_error *error);

/* ---- Points ---- */

/* The kind of a grid says what its three arrays contain, and how long they are:
 *
 *     kind         first         second       third (optional)    number of points
 *     CARTESIAN    x[columns]    y[rows]      z[layers]           columns * rows (* layers)
 *     POLAR        r[columns]    psi[rows]    must be NULL        columns * rows
 *     POINTS       x[columns]    y[columns]   z[columns]          columns
 *     LINES        x[columns]    y[rows]      z[rows]             columns * rows */
typedef enum etawake_grid_kind {
    ETAWAKE_CARTESIAN = 0, /* a map in the plane z = 0, or with `third` a volume */
    ETAWAKE_POLAR = 1,     /* a map in the plane z = 0; psi is in degrees from +x */
    ETAWAKE_POINTS = 2,    /* a list of separate points */
    ETAWAKE_LINES = 3      /* lines along x, each with its own y and z */
} etawake_grid_kind;

/* The points at which to solve. Coordinates must be finite, and may be in any order. In a plasma
 * that is symmetric about x, rows at the same distance from the x axis are solved only once. */
typedef struct etawake_grid {
    size_t size;
    int kind; /* an etawake_grid_kind; the table above it explains the other members */
    size_t columns;
    size_t rows;
    const double *first;
    const double *second;
    size_t layers;
    const double *third; /* NULL means z = 0 */
} etawake_grid;

/* ---- Plans ---- */

typedef enum etawake_method {
    ETAWAKE_AUTOMATIC = 0, /* romberg where it applies, and otherwise spectral */
    ETAWAKE_ROMBERG = 1,   /* solves each point independently */
    ETAWAKE_CLASSIC = 2,   /* the scheme of Dewar and Leykam's paper, for comparison */
    ETAWAKE_SPECTRAL = 3   /* one Fourier-Hankel transform for all points; fast for large maps */
} etawake_method;

/* What to compute besides the potential. Combine these with |. */
typedef enum etawake_field {
    ETAWAKE_INDUCED = 1,  /* the induced potential, phi - phi_0 */
    ETAWAKE_ELECTRIC = 2, /* the electric field */
    ETAWAKE_DENSITY = 4   /* the induced charge density; needs the spectral method */
} etawake_field;

#define ETAWAKE_DEFAULT_TOLERANCE 1e-6
#define ETAWAKE_MIN_TOLERANCE 1e-11
#define ETAWAKE_MAX_TOLERANCE 1e-1

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): its members cannot be reordered */
typedef struct etawake_options {
    size_t size;
    double speed;     /* the charge's speed towards +x; 0 or more */
    double tolerance; /* absolute error allowed in phi/phi_0 and in r^2 E; 0 means the default */
    int method;       /* an etawake_method */
    int fields;       /* etawake_field bits; 0 for the potential alone */
    int threads;      /* OpenMP threads for making the plan, or solving a problem; 0 means 1 */
    /* "baseline", "avx2" or "avx512". NULL means the environment variable ETAWAKE_ISA if that is
     * set, and otherwise the best that the CPU has. */
    const char *instruction_set;
    /* Optional: all the points that you will evaluate, whether in one call or in several. Give it
     * for the spectral method, which then does the work that the points share once, in the plan.
     * Without it, every evaluation repeats the part that it needs. The grid is read only while the
     * plan is being made. */
    const etawake_grid *grid;

    /* Optional: if that shared work is cancelled, *part_done is set to roughly the fraction that
     * was finished, from 0 to 1. Working this out delays the return a little. */
    double *part_done;

    /* The rms sizes of a Gaussian bunch: along x, and along each of y and z. Give both for a bunch,
     * or neither for a point charge. A bunch needs the spectral method; see models.md. Its results
     * are finite at its centre. phi_ratio is 0 there, so ask for etawake_results.phi. In the
     * tolerance, r is replaced by max(r, the smaller size). */
    double sigma_x;
    double sigma_perp;

    /* Nonzero for a flow that reverses too fast for the charge to follow. Every result and force,
     * and any table of forces, is then the mean of the wake at r and at -r. */
    int polarity_switching;
} etawake_options;

/* A solver that is set up for one plasma, speed, tolerance, method and set of fields. */
typedef struct etawake_plan etawake_plan;

/* Stores in *method the method that a plan with these options would use, or fails with the reason
 * why none applies. It is quick, because it makes no plan and does not check stability. */
etawake_code etawake_method_choose(const etawake_plasma *plasma, const etawake_options *options,
                                   etawake_method *method, etawake_error *error);

/* Returns "automatic", "romberg", "classic" or "spectral"; or NULL if `method` is none of them. */
const char *etawake_method_name(int method);

/* Returns the name of an instruction set that this CPU can run. Index 0 is the slowest, and an
 * index past the fastest gives NULL. */
const char *etawake_instruction_set(int index);

/* Makes a plan and stores it in *plan, or stores NULL on failure. This does all the set-up, and
 * refuses an unstable plasma. The plan keeps its own copy of the plasma.
 *
 * The spectral method multiplies matrices with the BLAS that `configure` found, on one thread for
 * each product. If your program uses the same BLAS, its setting for the number of threads
 *
 * - is 1 while a plan is made and is then restored, if your program loaded the BLAS first and it is
 *   an OpenMP build, BLIS or MKL;
 * - is left alone, if your program loaded it first and it is OpenBLAS with pthreads, or FlexiBLAS.
 *   If the setting is above 1, the library multiplies with its own code instead;
 * - may stay at 1 for the whole process, if the library loads the BLAS first or has it linked in,
 *   as in a static or cross build.
 *
 * With LLVM's OpenMP (seen in release 14), a thread that has made a spectral plan on several
 * threads must not exit while other threads are still making such plans, or OpenMP can abort. */
etawake_code etawake_plan_new(const etawake_plasma *plasma, const etawake_options *options,
                              etawake_plan **plan, etawake_error *error);

/* Frees a plan, which may be NULL. */
void etawake_plan_free(etawake_plan *plan);

/* Returns the method that the plan uses. */
etawake_method etawake_plan_method(const etawake_plan *plan);

/* Returns the name of the instruction set that the plan uses. */
const char *etawake_plan_instruction_set(const etawake_plan *plan);

/* ---- Evaluation ---- */

/* The bits of a point's status. Each says that a quantity missed the tolerance, which means that
 * its error may be larger than you allowed. A status of 0 means that all is well. */
typedef enum etawake_miss {
    ETAWAKE_MISSED_POTENTIAL = 1,
    ETAWAKE_MISSED_FIELD = 2,
    ETAWAKE_MISSED_DENSITY = 4
} etawake_miss;

/* Why a point, or a pair of charges, missed the tolerance. Later releases may add causes. */
typedef enum etawake_cause {
    ETAWAKE_CAUSE_NONE = 0,
    ETAWAKE_CAUSE_WAVES = 1,         /* too many undamped waves reach the point */
    ETAWAKE_CAUSE_ROUNDING = 2,      /* double precision cannot meet the tolerance there */
    ETAWAKE_CAUSE_UNSETTLED = 3,     /* refinement reached its limit before it converged */
    ETAWAKE_CAUSE_RANGE = 4,         /* the point is too many Debye lengths away */
    ETAWAKE_CAUSE_STOPPING_RULE = 5, /* the classic method stopped too soon */
    ETAWAKE_CAUSE_SINGULAR = 6,      /* a cold fluid's wake is infinite there */
    ETAWAKE_CAUSE_RETURNS = 7,       /* too near a line to which gyrating particles return */
    ETAWAKE_CAUSE_NO_PLAN = 8        /* the pair is outside a table that was loaded with no plan */
} etawake_cause;

/* Returns a sentence that explains an etawake_cause and says what to try. Returns NULL for
 * ETAWAKE_CAUSE_NONE or an unknown number. */
const char *etawake_cause_text(int cause);

/* Your arrays for the results, each with one element for each point. The column varies fastest,
 * then the row, then the layer. Leave an array NULL to skip it. In its options.fields, a plan needs
 * ETAWAKE_INDUCED for phi_induced, ETAWAKE_ELECTRIC for e_x, e_y and e_z, and ETAWAKE_DENSITY for
 * charge_density. */
typedef struct etawake_results {
    size_t size;
    double *phi_ratio;   /* phi/phi_0; 1 at a point charge */
    double *error;       /* estimated absolute error of phi_ratio */
    uint8_t *status;     /* etawake_miss bits; 0 where the tolerance was met */
    double *phi_induced; /* phi - phi_0; finite at the origin */
    double *e_x;         /* E = -grad phi, including the bare field; NaN at a point charge */
    double *e_y;
    /* -laplacian(phi_induced) / (4 pi). In a classical plasma it is -infinity at a point charge. */
    double *charge_density;
    /* Set by the call, as a measure of its work: how many values of eta, or of eta's mean on a
     * ring, it computed. */
    uint64_t eta_evaluations;
    uint8_t *cause; /* an etawake_cause: why the status is not 0, or 0 if it is */
    double *e_z;
    double *phi; /* the potential. A problem always offers it, but a plan only for a bunch */
    uint64_t missed_points; /* set by a problem only: the number of points whose status is not 0 */
} etawake_results;

/* Solves at every point of `grid`, and fills your arrays. It works on the calling thread alone, so
 * to use several threads, give each a part of the points. The same plan and grid always give the
 * same bits. The call succeeds even if some points miss the tolerance, so ask for `status`. */
etawake_code etawake_plan_evaluate(const etawake_plan *plan, const etawake_grid *grid,
                                   etawake_results *results, etawake_error *error);

/* ---- The gradient of the field ---- */

/* Your arrays for the gradient of E, with the points in the same order as in etawake_results. The
 * tolerance applies to r^3 times each element; for a bunch, r is replaced by max(r, its smaller
 * size). At a point charge the gradient is NaN, which does not count as a miss. */
typedef struct etawake_gradients {
    size_t size;
    double *gradient; /* nine for each point: element 3 i + j is dE_i/dx_j, bare field included */
    double *error;    /* optional: each point's error estimate, on the scale of the tolerance */
    uint8_t *cause;   /* optional: each point's etawake_cause, or 0 if it met the tolerance */
    int threads;      /* OpenMP threads to use; 0 means 1. The results do not depend on it */
    uint64_t missed_points; /* set by the call: the number of points that missed the tolerance */
} etawake_gradients;

/* Computes the gradient of a unit charge's field at every point of `grid`. The plan need not have
 * ETAWAKE_ELECTRIC. Each point takes about forty values of the field, at a hundredth of the plan's
 * tolerance, so most points miss a tolerance below 1e-9. The call succeeds even then, so read
 * missed_points. */
etawake_code etawake_plan_field_gradient(const etawake_plan *plan, const etawake_grid *grid,
                                         etawake_gradients *gradients, etawake_error *error);

/* ---- Forces ---- */

/* A set of point charges, such as dust grains. They all move with the plan's speed, and so are at
 * rest relative to each other. No two may be at the same place. */
typedef struct etawake_charges {
    size_t size;
    size_t count;            /* the number of charges */
    const double *positions; /* x, y and z of each charge in turn */
    const double *charges;   /* the value q of each charge */
    int threads;             /* OpenMP threads to use; 0 means 1. The results do not depend on it */

    /* A periodic box: the period along x, y and z, or 0 along an axis that does not repeat. Each
     * pair counts once, at its nearest image. Positions may lie outside the box. Each period must
     * be at least twice the cut-off. */
    double box[3];
    /* Only pairs that are closer than this count, which makes time and memory proportional to
     * `count`. 0 means half of the box's shortest period or, without a box, no cut-off. */
    double cutoff;

    /* Optional: a cancel function, used only with a table that was loaded without a plan. Any other
     * sum uses the function that was given to etawake_plasma_set_cancel. */
    etawake_cancel cancel;
    void *cancel_context;
} etawake_charges;

/* The results of a sum of forces. The force on charge i is the sum over j != i of
 * q_i q_j E(r_i - r_j), where E is the field of a unit charge. The drag, which is the force of a
 * charge's own wake on it, is not included. Each component of each term is accurate to the
 * tolerance times |q_i q_j| / r^2, unless that pair is reported as missed. */
typedef struct etawake_forces {
    size_t size;
    double *forces; /* your array: x, y and z for each charge in turn */
    /* Optional: your array, with one element for each charge. It gets the etawake_cause of the
     * first pair in that charge's sum that missed the tolerance, or 0 if none did. After a miss the
     * force may be NaN. */
    uint8_t *cause;

    /* The call sets these four. It counts (i, j) and (j, i) as two pairs. */
    uint64_t missed_pairs; /* pairs that missed the tolerance */
    uint64_t solved_pairs; /* pairs that were solved directly, and not looked up in a table */
    uint64_t pairs;        /* all the pairs in the sum */
    int solver_dominates;  /* nonzero if pairs outside the table took most of the time */

    /* Make this nonzero to estimate how much the cut-off leaves out, which may take a second. */
    int judges_cutoff;
    /* That estimate, or NaN if none was made. For a typical charge, `kept` adds up the magnitudes
     * of the pair forces within the cut-off. `left_out` adds up those beyond it, with all periodic
     * images. It is 0 without a cut-off, and infinite if the sum diverges. Opposite forces cancel,
     * so the net force may lose much less than left_out. */
    double kept;
    double left_out;
    etawake_error cutoff_warning; /* a warning for the user if left_out is large; otherwise empty */
} etawake_forces;

/* Computes the force on each charge, by solving for every pair. The plan must have
 * ETAWAKE_ELECTRIC, and must not be for a bunch. The call succeeds even if some pairs miss the
 * tolerance, so read missed_pairs. */
etawake_code etawake_plan_forces(const etawake_plan *plan, const etawake_charges *charges,
                                 etawake_forces *forces, etawake_error *error);

/* ---- A table of the force, for dynamics ---- */

#define ETAWAKE_MIN_TABLE_TOLERANCE 1e-9

typedef struct etawake_table_options {
    size_t size;
    /* The table covers pairs up to this far apart. 0 means 10 screening lengths, plus a far part
     * for more distant pairs, such as those of a thin layer of any width across the flow. */
    double radius;
    double tolerance; /* absolute error allowed in r^2 E; 0 means the plan's tolerance */
    int threads;      /* OpenMP threads for making the table; 0 means 1 */
    size_t max_bytes; /* the most memory that the table may take; 0 means 64 MiB */
} etawake_table_options;

/* A table of a unit charge's field. Looking up a pair in it is about a thousand times faster than
 * solving for the pair. A pair that the table does not cover is still solved. See dynamics.md. */
typedef struct etawake_table etawake_table;

/* Makes a table of the plan's field and stores it in *table, or stores NULL on failure. The plan
 * need not have ETAWAKE_ELECTRIC, and may be freed afterwards. The call refuses a bunch, and a
 * plasma whose symmetry is ETAWAKE_OBLIQUE. */
etawake_code etawake_table_new(const etawake_plan *plan, const etawake_table_options *options,
                               etawake_table **table, etawake_error *error);

/* Frees a table, which may be NULL. */
void etawake_table_free(etawake_table *table);

typedef struct etawake_table_info {
    size_t size;
    double radius;    /* as in etawake_table_options, with the default filled in */
    double tolerance; /* likewise */
    double error;     /* the largest estimated error of r^2 E in the table; within the tolerance */
    /* The fraction of the volume within `radius` that could not be tabulated to the tolerance.
     * Pairs there are solved directly, as are those beyond the table's reach. */
    double solver_share;
    size_t cells; /* the number of regions that have their own polynomial */
    size_t bytes; /* the memory that the table takes */
    int is_full;  /* nonzero if max_bytes kept the table from being refined further */

    /* The table covers pairs up to `reach` apart in any direction. It covers pairs up to
     * layer_reach apart if their separation along the flow is at most layer_thickness. Either reach
     * may be infinite. */
    double reach;
    double layer_thickness;
    double layer_reach;
    /* If the plasma was in SI, this is e^2 / (4 pi epsilon_0): with charges in elementary charges,
     * multiply the table's forces by it to get newtons. Otherwise it is 1. */
    double force_factor;
    const char *note; /* the text saved with a loaded table, or ""; valid as long as the table */
} etawake_table_info;

/* Fills *info with the table's reach, accuracy and size. */
etawake_code etawake_table_describe(const etawake_table *table, etawake_table_info *info,
                                    etawake_error *error);

/* Computes the force on each charge from the table, to the table's tolerance. The call succeeds
 * even if some pairs miss the tolerance, so read missed_pairs. */
etawake_code etawake_table_forces(const etawake_table *table, const etawake_charges *charges,
                                  etawake_forces *forces, etawake_error *error);

/* Looks up the forces on two unit charges; in a flow they are not equal and opposite. `separation`
 * is the first charge's position minus the second's. `on_second` may be NULL. The call returns
 * ETAWAKE_UNSUPPORTED if the pair misses the tolerance. */
etawake_code etawake_table_pair(const etawake_table *table, const double separation[3],
                                double on_first[3], double on_second[3], etawake_error *error);

/* Looks up the forces for `count` pairs of unit charges, several times faster than separate calls
 * of etawake_table_pair. `separations`, `on_first` and `on_second` have x, y and z for each pair in
 * turn, and `on_second` may be NULL. The call succeeds even if some pairs miss the tolerance, so
 * read `cause`, which gets an etawake_cause or 0 for each pair. */
etawake_code etawake_table_pairs(const etawake_table *table, size_t count,
                                 const double *separations, double *on_first, double *on_second,
                                 uint8_t *cause, etawake_error *error);

/* Writes the table into `bytes`, in a form that any machine and any later release can load. On
 * entry *size is the room in `bytes`, and on return it is the number of bytes that the table needs.
 * To learn that number first, call with `bytes` NULL. `note` is any text to save with the table,
 * such as its warnings; NULL keeps the note that the table already has. */
etawake_code etawake_table_save(const etawake_table *table, const char *note, void *bytes,
                                size_t *size, etawake_error *error);

/* Checks the bytes that etawake_table_save wrote and stores their table in *table, or stores NULL
 * on failure. `plan` is used to solve the pairs that the table does not cover, and is refused if
 * its wake differs from the table's. If `plan` is NULL, those pairs get NaN and
 * ETAWAKE_CAUSE_NO_PLAN. */
etawake_code etawake_table_load(const void *bytes, size_t size, const etawake_plan *plan,
                                etawake_table **table, etawake_error *error);

/* ---- The point-wake model ---- */

/* Where to fit the model: from x_min to x_max, and from across_min to across_max away from the x
 * axis. across_min must be positive, because the model is infinite at a point on the axis. If all
 * four are 0, they are taken as -L, L, L and 3 L, where L is etawake_scales.screening_length. The
 * region must lie within 1e4 L. In a rotated plasma, x here runs against the wake_direction. */
typedef struct etawake_fit_options {
    size_t size;
    double x_min;
    double x_max; /* may equal x_min, as for grains in one layer */
    double across_min;
    double across_max;
    double screening_length; /* fixes the model's screening length; 0 means that it is fitted */

    /* Set either of these to fit where a grain's nearest neighbours lie, in a layer across the
     * flow. Leave the four limits above at 0. For the spacing a, they are taken as -a/4, a/4, 0.9 a
     * and 1.3 a. */
    int monolayer;
    double spacing; /* between nearest neighbours; 0 means L */
} etawake_fit_options;

/* The point-wake model replaces the wake with a second point charge downstream:
 *
 *     phi = Y(|r|) - charge_fraction Y(|r - offset|),  where Y(s) = exp(-s/screening_length) / s */
typedef struct etawake_point_wake {
    size_t size;
    double charge_fraction; /* positive; the second charge is minus this times the grain's */
    double distance;        /* the length of `offset` */
    double offset[3];       /* from the grain to the second charge */
    double screening_length;
    double residual;       /* the rms of r^2 |E_model - E| in the region, over that of r^2 |E| */
    double worst_residual; /* the largest r^2 |E_model - E| there, over the rms of r^2 |E| */
    double x_min;          /* these four are the region that was used */
    double x_max;
    double across_min;
    double across_max;
} etawake_point_wake;

/* Fits the point-wake model to the plan's field. It matches r^2 E by least squares, at the centres
 * of 24 by 24 equal cells of the region. The plan need not have ETAWAKE_ELECTRIC.
 *
 * The call returns ETAWAKE_UNSUPPORTED, with the reason, for a bunch or an oblique plasma, if there
 * is no wake to fit (as for a charge at rest in the plasma), or if the model cannot describe it. */
etawake_code etawake_plan_fit_point_wake(const etawake_plan *plan,
                                         const etawake_fit_options *options,
                                         etawake_point_wake *wake, etawake_error *error);

/* ---- Forking ---- */

/* Call this just before fork() if other threads may be inside the library. It waits for any matrix
 * product that is under way. Without it, the child may find a lock of the BLAS held for ever. */
void etawake_before_fork(void);

/* Call this just after that fork(), in both the parent and the child. The child may then use every
 * plan and table, and any problem that no other thread was using. To use OpenMP's threads, the
 * child must call from a thread that has not used them before. */
void etawake_after_fork(void);

/* ---- Problems ---- */

/* A particle and a plasma, described by the keys of a deck. Make one with etawake_problem_new, set
 * its keys, call etawake_problem_resolve, and then ask for results. After changing a key, resolve
 * again. Results are in the problem's own units: SI if the key "run.units" is "si".
 *
 * A problem stores what it has computed, so only one thread may use it at a time. Give each other
 * thread a copy. */
typedef struct etawake_problem etawake_problem;

/* Makes a problem with no keys set and stores it in *problem, or stores NULL on failure. */
etawake_code etawake_problem_new(etawake_problem **problem, etawake_error *error);

/* Makes a problem with the same keys and stores it in *copy, or stores NULL on failure. The copy is
 * not yet resolved. Several threads may copy one problem at once. */
etawake_code etawake_problem_copy(const etawake_problem *problem, etawake_problem **copy,
                                  etawake_error *error);

/* Frees a problem, which may be NULL. */
void etawake_problem_free(etawake_problem *problem);

/* Sets a key to a number. Keys are named as for the program's --set: "particle.speed",
 * "species.ions.density", or by the species' position, "species.2.density". Using a new name, or
 * the next free position, adds a species.
 *
 * This call and the next two refuse an unknown key or a value of the wrong type, and then change
 * nothing. Whether the value is in range is checked later, when the problem is resolved. */
etawake_code etawake_problem_set(etawake_problem *problem, const char *key, double value,
                                 etawake_error *error);

/* Sets a key to a text, or to a keyword such as "si". Put commas between several keywords. */
etawake_code etawake_problem_set_text(etawake_problem *problem, const char *key, const char *text,
                                      etawake_error *error);

/* Sets a key to a list of `count` numbers, which are copied. */
etawake_code etawake_problem_set_list(etawake_problem *problem, const char *key, size_t count,
                                      const double *values, etawake_error *error);

/* Removes a key's value, as if the key had never been set. */
etawake_code etawake_problem_unset(etawake_problem *problem, const char *key, etawake_error *error);

/* Gives a species your own response function; see etawake_response. `key` is that species' key for
 * its model, such as "species.beam.model". */
etawake_code etawake_problem_set_response(etawake_problem *problem, const char *key,
                                          etawake_response *response, void *context,
                                          etawake_error *error);

/* Selects one case of the problem's sweep, counting from 0. Resolve the problem afterwards. Until
 * you select one, a problem with a sweep gives the results of its first case. A key that you set
 * after selecting overrides the sweep's value. With sweep.unstable = "skip", resolving refuses an
 * unstable plasma only once a case has been selected. */
etawake_code etawake_problem_select_case(etawake_problem *problem, size_t index,
                                         etawake_error *error);

/* Makes later calls on the problem cancellable, as etawake_plasma_set_cancel does for a plasma.
 * Copies that are made afterwards use the same function. */
void etawake_problem_set_cancel(etawake_problem *problem, etawake_cancel cancel, void *context);

/* Prepares the problem for use. It checks the keys, fills in defaults, converts units, collects
 * warnings, and refuses an unstable plasma. `error` gets the first mistake, and the problem's
 * records have all of them. The stability check can take seconds, so it is repeated only if the
 * plasma has changed. */
etawake_code etawake_problem_resolve(etawake_problem *problem, etawake_error *error);

/* Resolves the problem as etawake_problem_resolve does, but puts off the stability check until the
 * first call that solves for something. */
etawake_code etawake_problem_check(etawake_problem *problem, etawake_error *error);

/* Stores in *value a number from a resolved problem. `name` is a key, a root attribute of a result
 * file such as "stopping_power" (see output.md), or one of the "Names of values" in library.md.
 *
 * A value is computed when you first ask for it, and is then kept. Computing it may add warnings.
 * An extremum or a peak that does not exist is NaN. *value is also NaN after a failure. */
etawake_code etawake_problem_get(etawake_problem *problem, const char *name, double *value,
                                 etawake_error *error);

/* Stores in *text a text from a resolved problem. `name` is a key, or a name such as "method" that
 * library.md lists. The text is valid until the problem is changed. */
etawake_code etawake_problem_get_text(etawake_problem *problem, const char *name, const char **text,
                                      etawake_error *error);

/* Copies `count` elements of a list into `values`, beginning with element `start` (from 0). `name`
 * is one of these:
 *
 *     "x", "y", "z", "r", "psi"    an axis of the grid, in the problem's units
 *     "value", "value2"            the values of the sweep's first or second key
 *     "species.NAME.fit"           the fit to a tabulated distribution, at each row
 *     a key that takes a list      its values as they were given. So "grid.x", whether it was set
 *                                  or came from grid.file, is in the unit of grid.lengths */
etawake_code etawake_problem_get_list(etawake_problem *problem, const char *name, uint64_t start,
                                      size_t count, double *values, etawake_error *error);

/* Computes the drag, if the keys define one, and in SI checks how well linear response holds. The
 * problem's records then have the warnings that a run of the same deck would give. Call this and
 * read them before you trust a number.
 *
 * The check searches for the wake's first peak, and for the region where delta n/n is large. Each
 * search gives up, and leaves NaN, if it needs more work than both the problem's own task and about
 * 0.1 s; see validity.md. To have those values whatever they cost, get them ("first_peak",
 * "nonlinear_across") with etawake_problem_get before you call this. */
etawake_code etawake_problem_assess(etawake_problem *problem, etawake_error *error);

/* Computes the particle's range, in micrometres, for each of `count` initial energies in eV. The
 * problem must be in SI and have particle.mass_amu. An energy of NaN gives a range of NaN. */
etawake_code etawake_problem_ranges(etawake_problem *problem, size_t count,
                                    const double *energies_ev, double *ranges,
                                    etawake_error *error);

/* The parts of the summary that `etawake check` prints. */
typedef enum etawake_topic {
    ETAWAKE_TOPIC_SCALES = 0,   /* Debye lengths, Mach numbers and the like */
    ETAWAKE_TOPIC_SYMMETRY = 1, /* the plasma's axis of symmetry, or its lack of one */
    ETAWAKE_TOPIC_DRAG = 2,     /* the lines about the drag, except for the force along x */
    ETAWAKE_TOPIC_VALIDITY = 3, /* how well linear response holds */
    ETAWAKE_TOPIC_WINDOW = 4,   /* the grid that was chosen for a deck without one */
    ETAWAKE_TOPIC_FIT = 5,      /* how the fits to tabulated distributions affect the wake */
    ETAWAKE_TOPIC_BUNCH = 6,    /* the bunch, if the particle is one */
    ETAWAKE_TOPIC_GAS = 7,      /* what was derived from the gas, and any polarity switching */
    ETAWAKE_TOPIC_GRAIN = 8     /* a grain's radius and charge */
} etawake_topic;

/* Your function that receives one line of the summary. For a heading, `text` is NULL. */
typedef void etawake_line_taker(void *context, const char *label, const char *text);

/* Calls `take` for each line of the summary on one etawake_topic. A topic that does not apply to
 * the problem has no lines. */
etawake_code etawake_problem_describe(etawake_problem *problem, int topic, etawake_line_taker *take,
                                      void *context, etawake_error *error);

/* ---- A problem's errors and warnings ---- */

/* A place in an input file. This struct will never grow. */
typedef struct etawake_place {
    const char *source; /* the name of the file, or of some other source of keys */
    unsigned line;      /* from 1; 0 means the source as a whole */
    unsigned column;    /* from 1 */
} etawake_place;

/* One error or warning. Its texts are valid until the problem is next resolved, or is freed. In
 * your code, test `kind` and not `text`, because a later release may reword the text. */
typedef struct etawake_record {
    size_t size;
    int is_error;        /* nonzero for an error, and 0 for a warning */
    int species;         /* the position of the species that it concerns, from 1; or 0 for none */
    const char *kind;    /* a fixed name, such as "out_of_range"; library.md lists them */
    const char *key;     /* the key or group that it concerns; "" for the whole problem */
    const char *text;    /* the message for the user */
    etawake_place place; /* where the key is in a deck; `source` is NULL if it is from no deck */
} etawake_record;

/* Returns the number of errors and warnings that the problem has recorded. Resolving starts the
 * list afresh. Other calls only append to it: any warnings, and an error if they fail. */
size_t etawake_problem_record_count(etawake_problem *problem);

/* Fills *record with the error or warning at `index`, counting from 0. */
etawake_code etawake_problem_record(etawake_problem *problem, size_t index, etawake_record *record,
                                    etawake_error *error);

/* ---- Solving a problem ---- */

/* Where these calls take `options`, it may be NULL. Its speed, tolerance, sigma_x, sigma_perp and
 * polarity_switching must be 0, because the problem's keys set those. Its fields are added to those
 * of run.fields, and its method, unless automatic, replaces solver.method. Its grid gives the
 * points; without one, the problem's "grid." keys give them. */

/* Solves at the points, on options.threads threads, and fills each array that is not NULL. For any
 * number of threads, the values are the same bit for bit as in the program's result file. If some
 * points miss the tolerance, the call succeeds and records a warning. */
etawake_code etawake_problem_evaluate(etawake_problem *problem, const etawake_options *options,
                                      etawake_results *results, etawake_error *error);

/* Makes a plan for the problem's plasma and speed, as you need for a table of forces or the
 * point-wake fit. Like any plan, it gives results for a unit charge, and you must free it. If
 * `for_points` is nonzero, a spectral plan also does the work that the points share. */
etawake_code etawake_problem_plan(etawake_problem *problem, const etawake_options *options,
                                  int for_points, etawake_plan **plan, etawake_error *error);

/* Computes the force on each charge from `table`, or by solving for every pair if `table` is NULL.
 * In SI, give the charges in elementary charges, and the forces are in newtons.
 *
 * It records a warning if pairs miss the tolerance, if pairs outside the table take most of the
 * time, or if the cut-off leaves out much; it checks each new cut-off without being asked. In SI it
 * also warns if the largest charge is too large for linear response. */
etawake_code etawake_problem_forces(etawake_problem *problem, const etawake_table *table,
                                    const etawake_charges *charges, etawake_forces *forces,
                                    etawake_error *error);

/* Computes the gradient of the field as etawake_plan_field_gradient does, but for the particle's
 * own charge; in SI, in V/m^2. It records a warning if some points miss the tolerance. */
etawake_code etawake_problem_field_gradient(etawake_problem *problem, const etawake_grid *grid,
                                            etawake_gradients *gradients, etawake_error *error);

/* ---- The modes of a crystal ---- */

/* A crystal is an infinite lattice of grains, each like the problem's particle. The flow and the
 * vertical are both along x. All frequencies are angular: in SI, rad/s. See dynamics.md. */
typedef enum etawake_lattice_kind {
    ETAWAKE_MONOLAYER = 0, /* a hexagonal layer in the plane x = 0, with a neighbour along y */
    ETAWAKE_CHAIN = 1,     /* a row along y, across the flow */
    ETAWAKE_STRING = 2     /* a row along x, the direction of the flow */
} etawake_lattice_kind;

typedef struct etawake_lattice {
    size_t size;
    int kind;       /* an etawake_lattice_kind */
    double spacing; /* the distance between nearest neighbours */
    /* Give at most one of the next two. If both are 0, the mass comes from particle.mass_amu in SI,
     * and is 1 in normalized units. */
    double mass;         /* a grain's mass; in SI, kg */
    double mass_density; /* in kg/m^3; needs particle.radius */
    /* The factor in Epstein's gas friction: from 1 if atoms reflect off a grain as off a mirror, to
     * 1.44 if they reflect diffusely. 0 means 1. */
    double epstein_factor;
    int threads; /* OpenMP threads for making the crystal; 0 means 1 */
} etawake_lattice;

typedef struct etawake_crystal etawake_crystal;

/* Computes the lattice sums and stores the crystal in *crystal, or stores NULL on failure. It
 * records a warning if the sums miss the tolerance. The plasma must be symmetric about x, and the
 * particle must not be a bunch. The crystal stays usable after the problem is freed. */
etawake_code etawake_problem_crystal(etawake_problem *problem, const etawake_lattice *lattice,
                                     etawake_crystal **crystal, etawake_error *error);

/* Frees a crystal, which may be NULL. */
void etawake_crystal_free(etawake_crystal *crystal);

typedef struct etawake_crystal_info {
    size_t size;
    double spacing;
    double mass;     /* a grain's mass, as given or derived */
    double friction; /* Epstein's damping rate; 0 without a gas, NaN with a gas but no radius */
    /* The natural frequency scale, (Q^2 / (mass spacing^3))^(1/2) for grains of charge Q. In SI,
     * Q^2 is divided by 4 pi epsilon_0. */
    double unit_frequency;
    double error; /* estimated error of each element of the dynamical matrix / unit_frequency^2 */
    double reach; /* the distance at which the sums end; `error` includes what lies beyond */
} etawake_crystal_info;

/* Fills *info with the crystal's parameters and the accuracy of its lattice sums. */
etawake_code etawake_crystal_describe(const etawake_crystal *crystal, etawake_crystal_info *info,
                                      etawake_error *error);

/* The harmonic trap that confines the grains, and the friction that damps them. */
typedef struct etawake_trap {
    size_t size;
    double frequency;      /* at which a lone grain oscillates along x; for a string, across x */
    double side_frequency; /* for a chain only: the same along z; 0 means `frequency` */
    int has_friction;      /* nonzero to use `friction` even if that is 0 */
    /* The rate at which a free grain's velocity decays. If this and has_friction are both 0, the
     * gas's friction is used. */
    double friction;
} etawake_trap;

/* Your wave vectors, and your arrays for their modes. In a mode, the grains move as the real part
 * of polarisation exp(i k.r - i omega t), so Im omega > 0 means growth.
 *
 * Each wave vector has three modes. They come in the order longitudinal, transverse, vertical, by
 * the motion that each is most like. For a string, the last two are along y and z. Each mode has
 * Re omega >= 0; it also has a twin at -k with the frequency -conj(omega), which is not listed.
 *
 * A complex number takes two doubles. Leave any of the three arrays of results NULL to skip it. */
typedef struct etawake_modes {
    size_t size;
    size_t count; /* the number of wave vectors */
    /* x, y and z of each in turn. Components out of the lattice's line or plane must be 0. */
    const double *wave_vectors;
    double *frequencies;   /* three complex omega for each wave vector: 6 * count doubles */
    double *polarisations; /* a complex unit vector (x, y, z) for each mode: 18 * count doubles */
    double *errors;        /* the estimated error of each omega: 3 * count doubles */
} etawake_modes;

/* Computes the crystal's modes in this trap, at each of your wave vectors. */
etawake_code etawake_crystal_modes(const etawake_crystal *crystal, const etawake_trap *trap,
                                   etawake_modes *modes, etawake_error *error);

typedef enum etawake_instability {
    ETAWAKE_NO_INSTABILITY = 0,
    ETAWAKE_MODE_COUPLING = 1, /* a wave oscillates and grows, fed by the flow */
    ETAWAKE_BUCKLING = 2,      /* grains leave the line or the plane, without oscillating */
    ETAWAKE_REARRANGING = 3    /* grains leave their places within the line or the plane */
} etawake_instability;

typedef struct etawake_crystal_growth {
    size_t size;
    int kind;              /* an etawake_instability */
    double rate;           /* Im omega; 0 if nothing grows, and then the next two are NaN */
    double frequency;      /* Re omega */
    double wave_vector[3]; /* the lattice's symmetry gives others that grow equally fast */
    double least_friction; /* the least friction that stops all growth here; may be infinite */
} etawake_crystal_growth;

/* Finds the mode that grows fastest in this trap, in the whole Brillouin zone. */
etawake_code etawake_crystal_find_growth(const etawake_crystal *crystal, const etawake_trap *trap,
                                         etawake_crystal_growth *growth, etawake_error *error);

/* The trap frequencies at which instabilities set in, as the trap is weakened. A frequency is 0 if
 * its instability never sets in, or does so only after the crystal has buckled. If the grains
 * rearrange, which no trap prevents, mode_coupling, frictionless_coupling and buckling are NaN. */
typedef struct etawake_threshold {
    size_t size;
    int kind;              /* the etawake_instability that sets in first */
    double trap_frequency; /* nothing grows above this; infinite if no trap is strong enough */
    double mode_coupling;  /* the mode-coupling instability sets in below this */
    double frictionless_coupling; /* where it would set in without friction */
    double buckling;              /* the crystal buckles below this */
    double frequency;             /* the frequency of the first mode to grow, or NaN */
    double wave_vector[3];        /* that mode's wave vector */
} etawake_threshold;

/* Finds how weak the trap can be made before a mode grows. Only the friction in *trap affects the
 * result. A chain is assumed to be held rigidly along z. */
etawake_code etawake_crystal_find_threshold(const etawake_crystal *crystal,
                                            const etawake_trap *trap, etawake_threshold *threshold,
                                            etawake_error *error);

/* ---- Grids that are too large for memory ---- */

/* How a problem's grid is cut into rectangular tiles. For this purpose every grid is one matrix: a
 * volume has the rows of each layer in turn, and a list of points is a single row. Tiles are
 * numbered from 0, row after row. Every release cuts a grid in the same way. */
typedef struct etawake_layout {
    size_t size;
    int kind;           /* an etawake_grid_kind */
    uint64_t counts[3]; /* the number of values on each axis; the last is 0 if there is no z */
    double least[3];    /* the smallest value on each axis */
    double most[3];     /* the largest */
    uint64_t columns;   /* the size of the whole matrix */
    uint64_t rows;
    uint64_t tile_columns; /* the size of a tile; those at the far edges may be smaller */
    uint64_t tile_rows;
    /* The number of rows that must be solved. Each of the others is copied from a row at the same
     * distance from the x axis. */
    uint64_t solved_rows;
    /* If this is not NULL, the tiles take the rows in another order: their row i is the grid's row
     * row_order[i]. The array is valid until the problem is changed or resolved again. */
    const uint32_t *row_order;
} etawake_layout;

/* Fills *layout for the grid that the problem's keys define. */
etawake_code etawake_problem_layout(etawake_problem *problem, etawake_layout *layout,
                                    etawake_error *error);

#define ETAWAKE_MAX_ORDERED_ROWS 1048576

/* Sorts the rows of any volume by their distance from the x axis, as in etawake_layout.row_order.
 * `order` needs rows * layers elements, which must not exceed ETAWAKE_MAX_ORDERED_ROWS. */
etawake_code etawake_order_rows(size_t rows, const double *y, size_t layers, const double *z,
                                uint32_t *order, etawake_error *error);

/* A solved tile. Its arrays are reused once your function `take` returns, so copy what you need. */
typedef struct etawake_tile {
    uint64_t number;
    uint64_t row;         /* its first row; an index into row_order, if the layout has one */
    uint64_t column;      /* its first column */
    etawake_grid points;  /* its coordinates */
    double largest_error; /* the largest element of values->error */
    /* Its results. e_z is NULL if the grid has no z and the plasma is symmetric about x. */
    const etawake_results *values;
} etawake_tile;

/* Your functions for etawake_problem_stream. Several threads call `deal` and `take` at once. None
 * of the three functions may use the problem. */
typedef struct etawake_stream {
    size_t size;
    void *context; /* passed to each function */
    /* Optional: called once, after the set-up and before the first tile. `plan` is NULL if the
     * problem's value "has_wake" is 0. */
    void (*begin)(void *context, const etawake_plan *plan);
    /* Optional: returns the number of the next tile to solve, or -1 if there are no more. If it is
     * NULL, every tile is solved. */
    int64_t (*deal)(void *context);
    /* Receives a solved tile. It returns nonzero to go on, or 0 to end the call with ETAWAKE_OK. */
    int (*take)(void *context, const etawake_tile *tile);
} etawake_stream;

/* Solves as etawake_problem_evaluate does, but hands you one tile at a time, so that the whole grid
 * need not fit in memory. It records no warning of points that miss the tolerance, so read each
 * tile's values->missed_points. */
etawake_code etawake_problem_stream(etawake_problem *problem, const etawake_options *options,
                                    const etawake_stream *stream, etawake_error *error);

/* ---- The table of keys ---- */

typedef enum etawake_key_type {
    ETAWAKE_NUMBER = 0,
    ETAWAKE_TEXT = 1,   /* any text */
    ETAWAKE_KEYWORD = 2 /* a word from a fixed list; see etawake_key_keyword */
} etawake_key_type;

typedef enum etawake_key_trait {
    ETAWAKE_KEY_REQUIRED = 1,         /* needed wherever it applies, unless a key replaces it */
    ETAWAKE_KEY_WHOLE = 2,            /* takes whole numbers */
    ETAWAKE_KEY_FILE = 4,             /* takes the name of a file */
    ETAWAKE_KEY_SI_ONLY = 8,          /* applies only in SI */
    ETAWAKE_KEY_NORMALIZED_ONLY = 16, /* applies only in normalized units */
    ETAWAKE_KEY_ADDED = 32,           /* was added after release 1.0.0 */
    ETAWAKE_KEY_LOGICAL = 64          /* takes .false. or .true., which a deck does not quote */
} etawake_key_trait;

typedef struct etawake_key {
    size_t size;
    const char *group;        /* such as "particle" */
    const char *name;         /* such as "speed" */
    const char *meaning;      /* a description for the user */
    const char *unit;         /* its unit in SI; "" for a pure number */
    const char *default_text; /* its default, as text; NULL if it has none */
    int type;                 /* an etawake_key_type */
    int traits;               /* etawake_key_trait bits */
    int replaces;             /* the number of a key in whose place it may be given, or 0 */
    int rival;                /* another such replacement, which cannot be given with it; or 0 */
    size_t most_values;       /* the most values that it takes; above 1 for a list */
    char takes[256];          /* its range or its keywords, in words */
    char used_with[256];      /* the units, models or kinds of grid that use it; "" for all */
} etawake_key;

/* Fills *key with the description of one key. To list all the keys, count `number` up from 1 until
 * the call fails. A key's number may change from one release to the next. */
etawake_code etawake_key_describe(int number, etawake_key *key, etawake_error *error);

/* Returns one of the keywords that key `number` takes, with `index` counting from 0. Returns "" for
 * an index that a user cannot choose, and NULL past the last keyword. */
const char *etawake_key_keyword(int number, int index);

/* ---- For readers of files, and bindings ---- */

/* You need this section only to write a parser for decks, or a binding to another language.
 *
 * A parser carries on after a mistake, so that it can report them all, each with its place. These
 * calls tell the problem what the parser found and where, so that one mistake does not cause a
 * second error. The problem does not copy the texts and arrays that these calls are given, so those
 * must outlive the problem and its copies. */

/* The terms in which a problem words its messages. */
typedef enum etawake_voice {
    ETAWAKE_VOICE_KEYS = 0,   /* the default: messages speak only of keys */
    ETAWAKE_VOICE_DECK = 1,   /* also of groups, places and --set; a missing grid is supplied */
    ETAWAKE_VOICE_CLASSES = 2 /* models are named as Python's classes are, such as FieldDriven */
} etawake_voice;

/* Chooses the etawake_voice of the problem's messages. `source` names the input, for messages that
 * concern no one group. It may be NULL. */
etawake_code etawake_problem_set_voice(etawake_problem *problem, int voice, const char *source,
                                       etawake_error *error);

/* Tells the problem that a group begins at `place`. For the group "species", it adds a species and
 * stores its position, from 1, in *species. Set `is_damaged` if a syntax error may have hidden some
 * of the group's keys. None of them is then reported as missing. */
etawake_code etawake_problem_add_group(etawake_problem *problem, const char *group,
                                       etawake_place place, int is_damaged, int *species,
                                       etawake_error *error);

/* A value as the user typed it, for quoting in messages. This struct will never grow. */
typedef struct etawake_word {
    etawake_place place;
    const char *text;
} etawake_word;

typedef enum etawake_setting_flag {
    ETAWAKE_SETTING_BROKEN = 1,    /* a mistake in it has already been reported */
    ETAWAKE_SETTING_MAY_FILL = 2,  /* its zeros may only be what Fortran writes for an unused key */
    ETAWAKE_SETTING_OVERRIDES = 4, /* it removes other keys that give the same quantity */
    ETAWAKE_SETTING_DERIVED = 8    /* the problem computed it, for example from the gas */
} etawake_setting_flag;

/* The value of one key, in one group or species. If all the members from `place` on are 0, the key
 * is not set. */
typedef struct etawake_setting {
    size_t size;
    int key;                          /* the key's number, as for etawake_key_describe */
    int species;                      /* for a key of a species: its position, from 1 */
    etawake_place place;              /* where the key was given */
    int flags;                        /* etawake_setting_flag bits */
    size_t count;                     /* the number of values */
    const double *numbers;            /* the values; a keyword is given by its index */
    const etawake_word *const *words; /* optional: each value as typed, or NULL for a gap */
    const char *text;                 /* the value of a key that takes text; `count` is then 1 */
    size_t unstored; /* the full length of a list that is longer than most_values; otherwise 0 */
} etawake_setting;

/* Looks up a key by name, and stores its number and its species in *setting. If there is no such
 * key, it records an error at setting->place. It never adds a species.
 *
 * With a `group`, `name` is the key's own name, such as "density", and you give setting->species.
 * If `group` is NULL, `name` is a full name, such as "species.ions.density". */
etawake_code etawake_problem_find_key(etawake_problem *problem, const char *group, const char *name,
                                      etawake_setting *setting, etawake_error *error);

/* Fills *setting with the value of the key that setting->key and setting->species select. A
 * resolved problem gives default values too. The pointers are valid until the problem changes. */
etawake_code etawake_problem_read_setting(etawake_problem *problem, etawake_setting *setting,
                                          etawake_error *error);

/* Sets the key that setting->key and setting->species select, to the value in *setting. */
etawake_code etawake_problem_write_setting(etawake_problem *problem, const etawake_setting *setting,
                                           etawake_error *error);

/* Gives the problem the points of the file that grid.file names, since the library reads no files.
 * The grid must be of kind ETAWAKE_POINTS, and in the unit of grid.lengths. A resolved problem
 * stays resolved. */
etawake_code etawake_problem_set_points(etawake_problem *problem, const etawake_grid *points,
                                        etawake_error *error);

/* Gives a resolved problem a value from a stored result, so that it can describe the value and warn
 * about it without computing it again. The value may be a drag, a measure of validity, or a doubt:
 * an attribute such as "density_doubt", which causes a warning if it passes its limit. Values that
 * are normally computed together with it are NaN, unless you recall them too.
 *
 * If you know that the plasma is stable, recall "is_stable" as 1 after etawake_problem_check. The
 * stability check is then skipped. */
etawake_code etawake_problem_recall(etawake_problem *problem, const char *name, double value,
                                    etawake_error *error);

/* Records one warning for a whole sweep, if a doubt passes its limit in any of the cases. `doubt`
 * is a name such as "density_doubt", and `sizes` has its value in each case. NaN is ignored. */
etawake_code etawake_problem_judge_cases(etawake_problem *problem, const char *doubt,
                                         const double *sizes, etawake_error *error);

#ifdef __cplusplus
}
#endif

#endif
