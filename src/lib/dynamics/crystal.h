/* A crystal's dynamical matrix. Lengths are in spacings, and frequencies in its unit_frequency. */
#ifndef ETAWAKE_CRYSTAL_H
#define ETAWAKE_CRYSTAL_H

#include "dynamics/lattice_terms.h"
#include "math/eigen3.h"

struct etawake_crystal {
    etawake_crystal_info info; /* in the problem's units */
    lattice_terms terms;
};

/* A checked etawake_trap. */
typedef struct crystal_trap {
    double squares[3]; /* of its frequencies along x, y and z */
    double friction;
} crystal_trap;

etawake_code crystal_read_trap(const etawake_crystal *crystal, const etawake_trap *given,
                               crystal_trap *trap, etawake_error *error);

/* D(k) = -sum over sites s of G(s) [1 - exp(-i k.s)], without the trap. */
matrix3 crystal_matrix(const lattice_terms *terms, vector3 k);

/* A mode has omega^2 + i friction omega = value, for a value of D with the trap. */
void crystal_solve(matrix3 matrix, const crystal_trap *trap, eigen_pair pairs[static 3]);
double complex crystal_frequency(double complex value, double friction);

/* The most by which the errors of the matrix's elements can move a well separated value. */
static inline double crystal_doubt(const lattice_terms *terms)
{
    return 3 * terms->error;
}

#endif
