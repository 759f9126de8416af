/* An electron gas at any degeneracy, in the random-phase approximation, with Mermin's collisions.
 *
 * Its distribution along k, F = (theta/2) ln(1 + exp((mu - s^2)/theta)) with s = v/v_F, is fitted
 * by a sum of poles. Those below the real axis, at the speeds u_j, then act as cold streams:
 *
 *     P_0 = -omega_p^2 sum_j c_j / ((omega/k - u_j)^2 - (hbar k/2m)^2),      sum_j c_j = 1. */
#include "models/fermi_table.h"
#include "models/response.h"

/* Of P, which takes a derivative of the fit. Single waves in the coldest gas err by up to twice
 * this, but a wake sees only the mean over many. */
#define FIT_PRECISION 2e-13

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
    .least = 0.01,
    .if_less = "a colder gas has nearly the same wake, until its Friedel oscillations fade at "
               "30/k_fermi",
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
    double eta; /* mu/T */
    streams streams_baseline;
    streams streams_avx2;
    streams streams_avx512;
} gas_state;

/* The fit ln(1 + exp(eta - s^2)) = sum r_j/(s^2 - p_j^2) has the residue r_j/2p_j at p_j. Returns
 * the logarithm of its integral over s, which is -i pi sum r_j/p_j. */
static double find_streams(double eta, streams *found)
{
    const pole_fit *fit = pole_fits;
    while (eta > fit->limit && fit + 1 < pole_fits + sizeof pole_fits / sizeof *pole_fits) {
        fit++;
    }
    bool classical = fit == pole_fits;
    double fugacity = exp(fmin(eta - fit->limit, 0.0));
    for (int n = 0; n < (fit->count + LANES - 1) / LANES * LANES; n++) {
        ptrdiff_t pole = n < fit->count ? n : 0;
        const double *residues = fit->residues + 2 * pole * fit->terms;
        for (int part = 0; part < 2; part++) {
            double residue = 0.0;
            for (int term = fit->terms - 1; term >= 0 && n < fit->count; term--) {
                residue = residue * fugacity + residues[2 * term + part];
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

/* The eta = mu/T for which the integral of F is 2/3. The logarithm is concave, so Newton's steps
 * rise to the root from the classical value. */
static double chemical_potential(double degeneracy, streams *gas)
{
    double wanted = log(4.0 / 3) - 1.5 * log(degeneracy);
    double eta = fmax(wanted - log(PI) / 2, LOWEST_POTENTIAL);
    for (int n = 0; n < MAX_POTENTIAL_STEPS; n++) {
        double shortfall = wanted - find_streams(eta, gas);
        if (!(shortfall > 4 * DBL_EPSILON * (1 + fabs(wanted)))) {
            break;
        }
        eta += 2 * shortfall / compressibility(gas);
    }
    return eta;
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

static double usable_theta(const etawake_species *species)
{
    return fmin(fmax(species->theta, theta.least), LARGEST_PARAMETER);
}

static size_t state_size(const etawake_species *species)
{
    (void)species;
    return sizeof(gas_state);
}

static void fill_state(const etawake_species *species, void *state)
{
    gas_state *kept = state;
    kept->eta = chemical_potential(usable_theta(species), &kept->streams_baseline);
}

static void fill_kernel_state(void *state)
{
    gas_state *kept = state;
    (void)find_streams(kept->eta, &kept->KERNEL(streams));
}

/* Its width is the thermal speed of a Maxwellian that screens as it does. */
static species_traits traits(const etawake_species *species, const void *state)
{
    gas_state fresh;
    if (state == NULL) {
        fill_state(species, &fresh);
    }
    const gas_state *kept = state != NULL ? state : &fresh;
    const streams *gas = &kept->streams_baseline;
    double eta = kept->eta;
    double unit = sqrt(usable_theta(species)) * species->v_fermi;
    species_traits own = traits_kinetic(species, unit / sqrt(compressibility(gas)));
    own.dependence = DEPENDS_ON_WAVENUMBERS;
    own.domain = DOMAIN_STRIP;
    own.thermal_speed = own.along;
    own.two_m_over_hbar = 2 * species->k_fermi / species->v_fermi;
    own.edge_blur = INFINITY;
    for (int n = 0; n < gas->count; n++) {
        own.edge_speed = fmax(own.edge_speed, unit * gas->speed[0][n]);
        own.edge_blur = fmin(own.edge_blur, -unit * gas->speed[1][n]);
    }
    own.rim = unit * sqrt(fmax(eta, 0.0));
    own.rim_width = unit / sqrt(1 + 4 * fmax(eta, 0.0));
    own.coupling = coupling(species);
    own.precision = FIT_PRECISION;
    own.cost = (species->collision_rate > 0.0 ? 2 : 1) * gas->count / 8;
    return own;
}

/* sum_j c_j/((w - u_j)^2 - q^2) */
VECTOR_INLINE vcomplex sum_streams(const streams *gas, vcomplex w, vcomplex q_squared)
{
    vcomplex sum = vc_splat(0.0);
    for (int n = 0; n < gas->count; n++) {
        vcomplex offset = {w.re - gas->speed[0][n], w.im - gas->speed[1][n]};
        vcomplex gap = {offset.re * offset.re - (offset.im * offset.im + q_squared.re),
                        (offset.re + offset.re) * offset.im - q_squared.im};
        vreal inverse = 1.0 / vc_norm(gap);
        sum.re += (gap.re * gas->share[0][n] + gap.im * gas->share[1][n]) * inverse;
        sum.im += (gap.re * gas->share[1][n] - gap.im * gas->share[0][n]) * inverse;
    }
    return sum;
}

/* Mermin's P = P_0 (omega + i nu)/(omega + i nu P_0/P_0(0)), with P_0 at omega + i nu. */
static void respond(const etawake_species *species, mode_vectors *modes)
{
    const gas_state *kept = modes->traits->state;
    const streams *gas = &kept->KERNEL(streams);
    double rate = species->collision_rate;
    double unit = sqrt(species->theta) * species->v_fermi;
    double k_screening = species->omega_p / unit;
    for (int n = 0; n < modes->count; n++) {
        vcomplex omega = mode_omega(modes, n, species->drift, rate);
        vcomplex w = vc_scale(vc_multiply(omega, modes->inverse_k[n]), 1 / unit);
        vcomplex q_squared = vc_scale(
            modes->k_squared[n], 1 / (4 * species->theta * species->k_fermi * species->k_fermi));
        vcomplex sum = sum_streams(gas, w, q_squared);
        if (rate > 0.0) {
            vcomplex ratio =
                vc_multiply(sum, vc_reciprocal(sum_streams(gas, vc_splat(0.0), q_squared)));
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
                                      species->theta * square};
    return shell_of_isotropic(&f, flow, w);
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
    .traits = traits,
    .scales = scales,
    .respond = respond,
    .shell = shell,
};
