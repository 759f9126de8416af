/* An electron gas at any degeneracy, in the random-phase approximation, with Mermin's collisions.
 *
 * Its distribution along k, F = (theta/2) ln(1 + exp((mu - s^2)/theta)) with s = v/v_F, is fitted
 * by a sum of poles. Those below the real axis, at the speeds u_j, then act as cold streams:
 *
 *     P_0 = -omega_p^2 sum_j c_j / ((omega/k - u_j)^2 - (hbar k/2m)^2),      sum_j c_j = 1.
 *
 * Those poles close in on the real axis as the gas cools. A blurred gas keeps them where a warmer
 * one has them, and takes other c_j. Warmth multiplies a Friedel wave by z/sinh z, with
 * z = pi theta k_F r, and those c_j undo that up to z^12; see scripts/tables/fermi_poles.py. */
#include "models/fermi_table.h"
#include "models/response.h"

/* Of P, which takes a derivative of the fit. Single waves err by up to twice this, or twenty
 * times below theta = 0.01, but a wake sees only the mean over many. */
#define FIT_PRECISION 2e-13

/* A fit may have a stray pole far out, whose share is below this and within its error. */
#define FAINTEST_STREAM 1e-12

/* Far from the streams, their sum is a series in 1/(w +- q)^2. That holds where the real part of
 * (w +- q)^2 is above FAR_RATIO eta + FAR_MARGIN. The margin leaves the thermal tail behind, and
 * the terms then fall by the ratio at least. */
#define FAR_RATIO 4.2
#define FAR_MARGIN 42.0
enum { FAR_TERMS = 24 };

/* The fits end at this theta. A colder gas differs from it by 1e-8, except within 1e-4 v_F of the
 * edge. Wakes do not rest on that, since their blurred gas stands for the true theta. */
#define COLDEST_FIT 1e-4

/* At a sharpness of 1, a blurred gas has this z at the distance for which it is made, which counts
 * as longer by the second number over k_F. Its error there is 0.4% of the Friedel wave. */
#define BLUR_REACH 6.5
#define BLUR_NEAREST 17.0

/* Of mu/T. The first is below that of the largest theta. */
#define LOWEST_POTENTIAL (-110.0)
enum { MAX_POTENTIAL_STEPS = 60 };

static double fermi_wavenumber(const si_species *species)
{
    return cbrt(3 * PI * PI * species->density);
}

static double fermi_speed(const si_species *species)
{
    return species->hbar * fermi_wavenumber(species) / species->mass;
}

static double degeneracy(const si_species *species)
{
    double speed = fermi_speed(species);
    return species->temperature / (species->mass * speed * speed / 2);
}

static const model_parameter v_fermi = {
    PARAMETER(v_fermi),
    .dimension = DIMENSION_SPEED,
    .above = SMALLEST_PARAMETER,
    .from_si = fermi_speed,
};

static const model_parameter k_fermi = {
    PARAMETER(k_fermi),
    .dimension = DIMENSION_WAVENUMBER,
    .above = SMALLEST_PARAMETER,
    .from_si = fermi_wavenumber,
};

static const model_parameter theta = {
    PARAMETER(theta),
    .dimension = DIMENSION_NUMBER,
    .zero = ZERO_IS_ORDINARY,
    .from_si = degeneracy,
};

/* The u_j over sqrt(theta) v_F, and the c_j. */
typedef struct streams {
    int count;
    double speed[2][MOST_POLES];
    double share[2][MOST_POLES];
} streams;

/* Each instruction set rounds the streams in its own way. */
typedef struct gas_state {
    double theta; /* of the fit */
    double eta;   /* mu/T, at that theta */
    bool blurred;
    double warmth;     /* of a blurred gas: the square of twice its own theta over the fit's */
    double far_square; /* that bound */
    double moments[FAR_TERMS]; /* of the speed squared, in units of it */
    streams streams_baseline;
    streams streams_avx2;
    streams streams_avx512;
} gas_state;

static const pole_fit *fit_for(const gas_state *gas)
{
    const pole_fit *fit = gas->blurred ? blurred_fits : pole_fits;
    size_t count = (gas->blurred ? sizeof blurred_fits : sizeof pole_fits) / sizeof *fit;
    for (; count > 1 && gas->eta > fit->limit; count--) {
        fit++;
    }
    return fit;
}

/* The fit ln(1 + exp(eta - s^2)) = sum r_j/(s^2 - p_j^2) has the residue r_j/2p_j at p_j. Returns
 * the logarithm of its integral over s, which is -i pi sum r_j/p_j. */
static double find_streams(const gas_state *gas, streams *found)
{
    const pole_fit *fit = fit_for(gas);
    bool classical = fit == pole_fits;
    double eta = gas->eta;
    double variable = gas->blurred ? gas->warmth : exp(fmin(eta - fit->limit, 0.0));
    for (int n = 0; n < (fit->count + LANES - 1) / LANES * LANES; n++) {
        ptrdiff_t pole = n < fit->count ? n : 0;
        const double *residues = fit->residues + 2 * pole * fit->terms;
        for (int part = 0; part < 2; part++) {
            double residue = 0.0;
            for (int term = fit->terms - 1; term >= 0 && n < fit->count; term--) {
                residue = residue * variable + residues[2 * term + part];
            }
            found->speed[part][n] = fit->poles[2 * pole + part];
            found->share[part][n] = residue;
        }
    }
    found->count = fit->count;
    vreal total = vsplat(0.0);
    for (int n = 0; n < fit->count; n += LANES) {
        vcomplex square = vc_load(found->speed[0] + n, found->speed[1] + n);
        square.re += classical ? 0.0 : eta;
        vcomplex inverse = vc_reciprocal_root(square);
        inverse = (vcomplex){vflip(inverse.re, inverse.im), vabs(inverse.im)};
        vcomplex share = vc_multiply(vc_load(found->share[0] + n, found->share[1] + n), inverse);
        vc_store(found->speed[0] + n, found->speed[1] + n, vc_multiply(square, inverse));
        vc_store(found->share[0] + n, found->share[1] + n, (vcomplex){share.im, -share.re});
        total += share.im;
    }
    double sum = vsum(total);
    for (int n = 0; n < fit->count; n++) {
        found->share[0][n] /= sum;
        found->share[1][n] /= sum;
    }
    return log(PI * sum) + (classical ? eta : 0.0);
}

/* -sum c_j/u_j^2, which is the derivative of that logarithm twice over. */
static double compressibility(const streams *gas)
{
    double sum = 0.0;
    for (int n = 0; n < gas->count; n++) {
        double complex speed = CMPLX(gas->speed[0][n], gas->speed[1][n]);
        sum -= creal(CMPLX(gas->share[0][n], gas->share[1][n]) / (speed * speed));
    }
    return sum;
}

/* Finds the eta for which the integral of F is 2/3. The logarithm is concave, so Newton's steps
 * rise to the root from the classical value, or from Sommerfeld's with a margin. */
static void find_chemical_potential(gas_state *gas)
{
    double wanted = log(4.0 / 3) - 1.5 * log(gas->theta);
    gas->eta = fmax(wanted - log(PI) / 2, LOWEST_POTENTIAL);
    gas->eta = gas->theta < 0.2 ? 1 / gas->theta - 2 * gas->theta : gas->eta;
    for (int n = 0; n < MAX_POTENTIAL_STEPS; n++) {
        double shortfall = wanted - find_streams(gas, &gas->streams_baseline);
        if (!(shortfall > 4 * DBL_EPSILON * (1 + fabs(wanted)))) {
            break;
        }
        gas->eta += 2 * shortfall / compressibility(&gas->streams_baseline);
    }
}

/* They are the terms of sum c_j z/(z - u_j) in 1/z^2, which is sampled on a quarter circle. */
static void find_moments(gas_state *gas)
{
    const streams *own = &gas->streams_baseline;
    gas->far_square = FAR_RATIO * fmax(gas->eta, 0.0) + FAR_MARGIN;
    for (int point = 0; point < FAR_TERMS / 2; point++) {
        double complex turn = cexp(CMPLX(0.0, PI * (point + 0.5) / FAR_TERMS));
        double complex z = sqrt(gas->far_square) * turn;
        double complex sum = 0.0;
        for (int n = 0; n < own->count; n++) {
            double complex gap = z - CMPLX(own->speed[0][n], own->speed[1][n]);
            sum += CMPLX(own->share[0][n], own->share[1][n]) * conj(gap) / complex_norm(gap);
        }
        sum *= z * (2.0 / FAR_TERMS);
        for (int term = 0; term < FAR_TERMS; term++, sum *= turn * turn) {
            gas->moments[term] += creal(sum);
        }
    }
}

/* The Wigner-Seitz radius in Bohr radii, from (omega_p/k_F v_F)^2 = 4 r_s/(3 pi k_F a), where k_F a
 * = (9 pi/4)^(1/3). */
static double brueckner_radius(const etawake_species *species)
{
    double ratio = species->omega_p / species->k_fermi / species->v_fermi;
    return 3 * PI / 4 * cbrt(9 * PI / 4) * ratio * ratio;
}

/* e^2/(4 pi epsilon_0 a) over (E_F^2 + T^2)^(1/2). */
static double coupling(const etawake_species *species)
{
    return 2 * brueckner_radius(species) / pow(9 * PI / 4, 2.0 / 3) / hypot(1.0, species->theta);
}

static model_scales scales(const etawake_species *species)
{
    return (model_scales){
        {{"r_s", .value = brueckner_radius(species)},
         {"theta", .value = species->theta},
         {"Fermi speed", species->v_fermi, .dimension = DIMENSION_SPEED},
         {"Fermi wavenumber", species->k_fermi, .dimension = DIMENSION_WAVENUMBER},
         {"Fermi energy", species->k_fermi * species->v_fermi / 2, .is_energy = true},
         {"plasmon energy", species->omega_p, .is_energy = true},
         {"Coulomb/kinetic energy", .value = coupling(species)}}};
}

static size_t state_size(const etawake_species *species)
{
    (void)species;
    return sizeof(gas_state);
}

static void fill_gas(const etawake_species *species, void *state)
{
    gas_state *kept = state;
    *kept = (gas_state){.theta = fmin(fmax(species->theta, COLDEST_FIT), LARGEST_PARAMETER)};
    find_chemical_potential(kept);
    find_moments(kept);
}

static bool fill_blurred_state(const etawake_species *species, double distance, double sharpness,
                               void *state)
{
    gas_state *kept = state;
    double blur = BLUR_REACH / (PI * (species->k_fermi * distance + BLUR_NEAREST) * sharpness);
    blur = fmax(blur, 2 * COLDEST_FIT);
    double ratio = 2 * species->theta / blur;
    if (ratio >= 1.0) {
        return false;
    }
    *kept = (gas_state){blur, .blurred = true, .warmth = ratio * ratio};
    find_chemical_potential(kept);
    find_moments(kept);
    return true;
}

static void fill_kernel_state(void *state)
{
    gas_state *kept = state;
    (void)find_streams(kept, &kept->KERNEL(streams));
}

/* Its width is the thermal speed of a Maxwellian that screens as it does. */
static species_traits traits(const etawake_species *species, const void *state)
{
    gas_state fresh;
    if (state == NULL) {
        fill_gas(species, &fresh);
    }
    const gas_state *kept = state != NULL ? state : &fresh;
    const streams *gas = &kept->streams_baseline;
    double eta = kept->eta;
    double unit = sqrt(kept->theta) * species->v_fermi;
    species_traits own = traits_kinetic(species, unit / sqrt(compressibility(gas)));
    own.dependence = DEPENDS_ON_WAVENUMBERS;
    own.domain = DOMAIN_STRIP;
    own.thermal_speed = own.along;
    own.two_m_over_hbar = 2 * species->k_fermi / species->v_fermi;
    own.edge_blur = INFINITY;
    for (int n = 0; n < gas->count; n++) {
        if (hypot(gas->share[0][n], gas->share[1][n]) > FAINTEST_STREAM) {
            own.edge_speed = fmax(own.edge_speed, unit * gas->speed[0][n]);
        }
        own.edge_blur = fmin(own.edge_blur, -unit * gas->speed[1][n]);
    }
    own.rim = unit * sqrt(fmax(eta, 0.0));
    own.rim_width = unit / sqrt(1 + 4 * fmax(eta, 0.0));
    own.coupling = coupling(species);
    own.precision = FIT_PRECISION;
    own.cost = (species->collision_rate > 0.0 ? 2 : 1) * gas->count / 8;
    return own;
}

/* c_j/((w - u_j)^2 - q^2), times the norm of that divisor. */
VECTOR_INLINE vcomplex stream_term(const streams *gas, int j, vcomplex w, vcomplex q_squared,
                                   vreal *norm)
{
    vcomplex offset = {w.re - gas->speed[0][j], w.im - gas->speed[1][j]};
    vcomplex gap = {offset.re * offset.re - (offset.im * offset.im + q_squared.re),
                    (offset.re + offset.re) * offset.im - q_squared.im};
    *norm = vc_norm(gap);
    return (vcomplex){gap.re * gas->share[0][j] + gap.im * gas->share[1][j],
                      gap.re * gas->share[1][j] - gap.im * gas->share[0][j]};
}

/* The sum of those over j. Two streams share a division, if the product of their norms is finite.
 * A stream of no weight follows the last. */
VECTOR_INLINE vcomplex sum_streams(const streams *gas, vcomplex w, vcomplex q_squared)
{
    vcomplex sum = vc_splat(0.0);
    vreal largest = vc_norm(w) + vabs(q_squared.re) + vabs(q_squared.im);
    bool paired = !vany(vless(vsplat(1e70), largest));
    for (int n = 0; n < gas->count; n += 1 + paired) {
        vreal norm;
        vcomplex term = stream_term(gas, n, w, q_squared, &norm);
        if (paired) {
            vreal next_norm;
            vcomplex next = stream_term(gas, n + 1, w, q_squared, &next_norm);
            term = vc_add(vc_times(term, next_norm), vc_times(next, norm));
            norm *= next_norm;
        }
        sum = vc_add(sum, vc_times(term, 1.0 / norm));
    }
    return sum;
}

/* With x and y for 1/(w -+ q), the same sum is x y times that of the moments M_n H_2n, where H_n is
 * the sum of all x^j y^(n - j). False if any lane is too near. */
VECTOR_INLINE bool sum_moments(const gas_state *gas, vcomplex w, vcomplex q, vcomplex *sum)
{
    vcomplex ends[2] = {vc_subtract(w, q), vc_add(w, q)};
    vreal nearest = vmin(ends[0].re * ends[0].re - ends[0].im * ends[0].im,
                         ends[1].re * ends[1].re - ends[1].im * ends[1].im);
    if (vany(vless(nearest, vsplat(gas->far_square)))) {
        return false;
    }
    int terms = vany(vless(nearest, vsplat(5 * gas->far_square)))     ? FAR_TERMS
                : vany(vless(nearest, vsplat(110 * gas->far_square))) ? FAR_TERMS / 2
                                                                      : FAR_TERMS / 4;
    vcomplex x = vc_reciprocal(ends[0]);
    vcomplex y = vc_reciprocal(ends[1]);
    vcomplex both = vc_multiply(x, y);
    vcomplex product = vc_scale(both, gas->far_square);
    vcomplex squares = vc_scale(vc_add(vc_multiply(x, x), vc_multiply(y, y)), gas->far_square);
    vcomplex product_squared = vc_multiply(product, product);
    vcomplex last = vc_splat(0.0);
    vcomplex later = vc_splat(0.0);
    for (int n = terms - 1; n >= 0; n--) {
        vcomplex next =
            vc_subtract(vc_multiply(squares, last), vc_multiply(product_squared, later));
        later = last;
        last = (vcomplex){next.re + gas->moments[n], next.im};
    }
    *sum = vc_multiply(both, vc_add(last, vc_multiply(product, later)));
    return true;
}

VECTOR_INLINE vcomplex sum_gas(const gas_state *gas, vcomplex w, vcomplex q, vcomplex q_squared)
{
    vcomplex sum;
    return sum_moments(gas, w, q, &sum) ? sum : sum_streams(&gas->KERNEL(streams), w, q_squared);
}

/* Mermin's P = P_0 (omega + i nu)/(omega + i nu P_0/P_0(0)), with P_0 at omega + i nu. */
static void respond(const etawake_species *species, mode_vectors *modes)
{
    const gas_state *kept = modes->traits->state;
    double rate = species->collision_rate;
    double unit = sqrt(kept->theta) * species->v_fermi;
    double k_screening = species->omega_p / unit;
    double recoil = 1 / (2 * sqrt(kept->theta) * species->k_fermi);
    for (int n = 0; n < modes->count; n++) {
        vcomplex omega = mode_omega(modes, n, species->drift, rate);
        vcomplex w = vc_scale(vc_multiply(omega, modes->inverse_k[n]), 1 / unit);
        vcomplex q = vc_scale(vc_multiply(modes->k_squared[n], modes->inverse_k[n]), recoil);
        vcomplex q_squared = vc_scale(modes->k_squared[n], recoil * recoil);
        vcomplex sum = sum_gas(kept, w, q, q_squared);
        if (rate > 0.0) {
            vcomplex ratio =
                vc_multiply(sum, vc_reciprocal(sum_gas(kept, vc_splat(0.0), q, q_squared)));
            sum = vc_multiply(sum,
                              bgk_factor(mode_omega(modes, n, species->drift, 0.0), rate, ratio));
        }
        modes->term[n] = vc_scale(sum, -k_screening * k_screening);
    }
}

static double occupation(double place, double offset)
{
    return 1 / (1 + exp(place + offset));
}

/* f = 3/(4 pi v_F^3) / (1 + exp(v^2/theta v_F^2 - eta)) */
static velocity_shell shell(const etawake_species *species, const species_traits *own, vector3 flow,
                            double w)
{
    const gas_state *kept = own->state;
    double square = species->v_fermi * species->v_fermi;
    const isotropic_distribution f = {occupation, fmax(-kept->eta, 0.0),
                                      3 / (4 * PI * square * species->v_fermi), own->rim,
                                      kept->theta * square};
    return shell_of_isotropic(&f, flow, w);
}

static etawake_code fill_state(const etawake_species *species, void *state, etawake_error *error)
{
    (void)error;
    fill_gas(species, state);
    return ETAWAKE_OK;
}

const species_model KERNEL(model_fermi) = {
    .number = ETAWAKE_FERMI,
    .name = "fermi",
    .parameters = {{&parameter_omega_p, .required = true},
                   {&v_fermi, .required = true},
                   {&k_fermi, .required = true},
                   {&theta, .required = true},
                   {.parameter = &parameter_drift},
                   {.parameter = &parameter_collision_rate}},
    .electrons = true,
    .quantum = true,
    .state_size = state_size,
    .fill_state = fill_state,
    .fill_kernel_state = fill_kernel_state,
    .fill_blurred_state = fill_blurred_state,
    .traits = traits,
    .scales = scales,
    .respond = respond,
    .shell = shell,
};
