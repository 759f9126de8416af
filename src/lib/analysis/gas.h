/* Atomic ions in their own gas, in SI. Their drift is a published fit to measurements: the modified
 * Frost formula of Khrapak and Khrapak (2019). docs/models.md compares the two. */
#ifndef ETAWAKE_GAS_H
#define ETAWAKE_GAS_H

typedef enum gas_kind { GAS_HELIUM, GAS_NEON, GAS_ARGON, GAS_KINDS } gas_kind;

/* In kelvins. The fit is for this one, and is scaled to others as for a constant cross section. */
#define GAS_FITTED_TEMPERATURE 300.0

typedef struct neutral_gas {
    gas_kind kind;
    double pressure;    /* Pa; 0 if there is no gas */
    double temperature; /* K */
} neutral_gas;

/* The steady flow of the ions. */
typedef struct gas_flow {
    double speed;
    double collision_rate; /* e E / m speed, which a BGK model needs to have that speed */
    double reduced_field;  /* E/N in townsends */
} gas_flow;

double gas_mass_amu(gas_kind kind);

/* The largest E/N at which the drift has been measured, in townsends. */
double gas_measured_field(gas_kind kind);

/* Only the size of the field or of the speed counts. */
gas_flow gas_flow_in_field(const neutral_gas *gas, double electric_field);
gas_flow gas_flow_at_speed(const neutral_gas *gas, double speed);

/* Epstein's drag on a sphere that reflects atoms as a mirror does, over its speed. That is far
 * below the gas's thermal speed, and the radius far below its mean free path. */
double gas_friction(const neutral_gas *gas, double radius);

#endif
