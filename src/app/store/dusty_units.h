/* The units of dusty-plasma work: lengths in the electron Debye length, and potentials in
 * |Q| / 4 pi epsilon_0 lambda_De. A sweep's table has them for each case. */
#ifndef ETAWAKE_DUSTY_UNITS_H
#define ETAWAKE_DUSTY_UNITS_H

#include "common/format.h"
#include "store/reader.h"

/* Reads the value of --units, which may be NULL. Reports a wrong one. */
bool dusty_units_asked(const char *command, const char *units, bool *dusty);

/* Makes reader_read and reader_units give these units, or reports why the file has none. */
bool dusty_units_use(reader *in);

/* Of a result or a shard, whichever release wrote it; 0 if it has no warm electrons. */
double stored_electron_debye_length(hid_t file);

/* Converts values of a dataset, or of the attribute `drag_force`, if the reader uses these units.
 * In a table they belong to the cases from `first_case` on. */
bool dusty_units_convert(const reader *in, const char *name, uint64_t first_case, size_t count,
                         double *values);

/* As reader_read_as, for doubles, and in these units if the reader uses them. */
bool reader_read(const reader *in, const char *dataset, uint64_t row, uint64_t rows,
                 uint64_t column, uint64_t columns, double *values);

/* The units of what reader_read gives. */
short_text reader_units(const reader *in, const char *dataset);

#endif
