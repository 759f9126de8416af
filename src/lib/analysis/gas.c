/* With x = (E/N)(300 K/T) in townsends, and the gas's thermal speed v_T,
 *
 *     speed = v_T a x [1 + (b x)^c]^(-1/2c). */
#include "analysis/gas.h"

#include "common/si.h"

static const double TOWNSEND = 1e-21; /* V m^2 */

static const struct {
    double mass_amu;
    double a;
    double b;
    double c;
    double measured_field;
} gases[GAS_KINDS] = {
    [GAS_HELIUM] = {4.002602, 0.0354, 0.0118, 1.355, 700},
    [GAS_NEON] = {20.1797, 0.0321, 0.0120, 1.181, 1500},
    [GAS_ARGON] = {39.948, 0.0168, 0.0070, 1.238, 2000},
};

double gas_mass_amu(gas_kind kind)
{
    return gases[kind].mass_amu;
}

double gas_measured_field(gas_kind kind)
{
    return gases[kind].measured_field;
}

static double thermal_speed(const neutral_gas *gas)
{
    return sqrt(BOLTZMANN * gas->temperature / (gases[gas->kind].mass_amu * ATOMIC_MASS));
}

/* The field at which x is 1. */
static double unit_field(const neutral_gas *gas)
{
    return TOWNSEND * gas->pressure / (BOLTZMANN * GAS_FITTED_TEMPERATURE);
}

static gas_flow flow_at(const neutral_gas *gas, double x)
{
    double c = gases[gas->kind].c;
    double speed_per_x =
        thermal_speed(gas) * gases[gas->kind].a * pow(1 + pow(gases[gas->kind].b * x, c), -0.5 / c);
    double mass = gases[gas->kind].mass_amu * ATOMIC_MASS;
    return (gas_flow){speed_per_x * x, ELEMENTARY_CHARGE / mass * unit_field(gas) / speed_per_x,
                      x * gas->temperature / GAS_FITTED_TEMPERATURE};
}

gas_flow gas_flow_in_field(const neutral_gas *gas, double electric_field)
{
    return flow_at(gas, fabs(electric_field) / unit_field(gas));
}

/* With y = (b x)^c and s = (b speed / a v_T)^c, the formula is y^2 = s^2 (1 + y). */
gas_flow gas_flow_at_speed(const neutral_gas *gas, double speed)
{
    double b = gases[gas->kind].b;
    double c = gases[gas->kind].c;
    double s = pow(b * fabs(speed) / (gases[gas->kind].a * thermal_speed(gas)), c);
    return flow_at(gas, pow(s * (s + hypot(s, 2)) / 2, 1 / c) / b);
}

/* Over the mass of a sphere of density rho, this is (8/pi)^(1/2) p/(rho a v_T). */
double gas_friction(const neutral_gas *gas, double radius)
{
    return sqrt(8 / M_PI) * (4 * M_PI / 3) * radius * radius * gas->pressure / thermal_speed(gas);
}
