/* The group /tables: each species' table as it was given, with its fit. */
#ifndef ETAWAKE_STORE_SPECIES_TABLES_H
#define ETAWAKE_STORE_SPECIES_TABLES_H

#include "deck/problem.h"
#include "store/hdf.h"

bool species_tables_put(hid_t file, const problem *solved);

/* The group of the species with that index. False if the file has none. */
bool species_tables_find(hid_t file, size_t species, short_text *group);

/* The names of the columns in such a group, between commas. */
short_text species_tables_columns(hid_t file, const char *group);

#endif
