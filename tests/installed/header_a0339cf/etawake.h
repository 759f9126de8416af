/* etawake: the screened potential and wake of a point charge that moves through a plasma.
 *
 * The charge sits at the origin and moves towards +x; y is the distance from the x axis. Any
 * consistent units serve. Results are for a unit charge whose bare potential is phi_0 = 1/r.
 *
 * Describe a plasma, make a plan from it, evaluate the plan at points, and free both. The library
 * never prints or exits and keeps no global state. A plan is read-only, so any number of threads
 * may evaluate one plan at once.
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

/* The library's release, such as "1.0.0". */
const char *etawake_version(void);

/* ---- Errors ---- */

typedef enum etawake_code {
    ETAWAKE_OK = 0,
    ETAWAKE_BAD_ARGUMENT = 1,
    ETAWAKE_NO_MEMORY = 2,
    ETAWAKE_UNSTABLE = 3,   /* the plasma has a growing mode, hence no steady wake */
    ETAWAKE_UNSUPPORTED = 4 /* the method or this CPU cannot do what was asked */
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

/* Each model reads the members of etawake_species named here. The others must be zero. */
typedef enum etawake_model {
    ETAWAKE_MAXWELLIAN = 0,   /* omega_p, v_th, drift, and v_th_perp or collision_rate */
    ETAWAKE_STATIC = 1,       /* k_debye */
    ETAWAKE_LORENTZIAN = 2,   /* omega_p, v_th (the half width), drift */
    ETAWAKE_KAPPA = 3,        /* omega_p, v_th, kappa, drift */
    ETAWAKE_FIELD_DRIVEN = 4, /* omega_p, v_th, drift, collision_rate; the charge is at rest */
    ETAWAKE_CUSTOM = 5        /* response, context, drift */
} etawake_model;

/* A species' own Phi(u) = k^2 (epsilon - 1) at omega = k u speed, for 0 <= u = k_x/k <= 1, where
 * `speed` is that of the charge relative to the species. It stores the real and imaginary parts in
 * phi[0] and phi[1]. It must be smooth in u and good to about 14 digits, and describe a stable
 * plasma. Damping makes Im Phi positive for a positive speed. */
typedef void etawake_response(double u, double speed, void *context, double phi[2]);

typedef struct etawake_species {
    size_t size;
    int model;                  /* an etawake_model */
    double omega_p;             /* plasma frequency */
    double v_th;                /* (T/m)^(1/2) */
    double v_th_perp;           /* thermal speed across x; 0 means v_th */
    double k_debye;             /* inverse Debye length */
    double kappa;               /* index above 3/2 */
    double drift;               /* mean velocity along x */
    double collision_rate;      /* BGK ion-neutral rate */
    etawake_response *response; /* called from any thread that uses the plasma or its plans */
    void *context;              /* handed to `response`; must outlive the plasma and its plans */
} etawake_species;

typedef struct etawake_plasma etawake_plasma;

/* An empty plasma, or NULL when memory runs out. Release it with etawake_plasma_free. */
etawake_plasma *etawake_plasma_new(void);
void etawake_plasma_free(etawake_plasma *plasma);

/* Checks a species and adds a copy of it. */
etawake_code etawake_plasma_add(etawake_plasma *plasma, const etawake_species *species,
                                etawake_error *error);

/* ETAWAKE_UNSTABLE, with the direction in the message, if the plasma has a growing electrostatic
 * mode. Making a plan runs this check too. Custom species are taken on trust. */
etawake_code etawake_plasma_check_stability(const etawake_plasma *plasma, etawake_error *error);

/* The x component of the drag on a unit charge at `speed`, from wavenumbers below k_max. */
etawake_code etawake_plasma_drag(const etawake_plasma *plasma, double speed, double k_max,
                                 double *force, etawake_error *error);

/* ---- Points ---- */

typedef enum etawake_grid_kind {
    ETAWAKE_CARTESIAN = 0, /* first[columns] holds x and second[rows] holds y */
    ETAWAKE_POLAR = 1,     /* first[columns] holds r and second[rows] holds psi, degrees from +x */
    ETAWAKE_POINTS = 2     /* first[columns] holds x and second[columns] holds y; rows is unused */
} etawake_grid_kind;

/* Coordinates are finite and in any order. A negative y mirrors. */
typedef struct etawake_grid {
    size_t size;
    int kind; /* an etawake_grid_kind */
    size_t columns;
    size_t rows;
    const double *first;
    const double *second;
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

/* The caller's arrays, with one element a point, row after row. NULL skips an array. The last four
 * need the matching etawake_field bit in the plan. */
typedef struct etawake_results {
    size_t size;
    double *phi_ratio;        /* phi/phi_0; 1 at the origin */
    double *error;            /* estimated absolute error of phi_ratio */
    uint8_t *status;          /* etawake_miss bits */
    double *phi_induced;      /* phi - phi_0; finite at the origin */
    double *e_x;              /* E = -grad phi, bare field included; NaN at the origin */
    double *e_y;              /* odd in y */
    double *charge_density;   /* -laplacian(phi_induced) / 4 pi; -infinity at the origin */
    uint64_t eta_evaluations; /* set by the call: how many values of eta it took */
} etawake_results;

/* Solves at every point of `grid`, on the calling thread. A point that misses the tolerance is no
 * failure of the call, so read its status. The same plan and grid always give the same bits. */
etawake_code etawake_plan_evaluate(const etawake_plan *plan, const etawake_grid *grid,
                                   etawake_results *results, etawake_error *error);

#ifdef __cplusplus
}
#endif

#endif
