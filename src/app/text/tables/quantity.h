/* What the names in a distribution's header mean. */
#ifndef ETAWAKE_TABLES_QUANTITY_H
#define ETAWAKE_TABLES_QUANTITY_H

#include "text/tables/header.h"

/* Of two columns of values, the later role is taken. */
typedef enum quantity_role {
    ROLE_NONE,
    ROLE_FIRST,  /* v, energy or v_x */
    ROLE_ACROSS, /* v_perp */
    ROLE_SIDE,   /* v_y or v_z, which no layout has */
    ROLE_EITHER, /* a name that is used for both of the next */
    ROLE_DN,
    ROLE_F
} quantity_role;

typedef struct column_quantity {
    quantity_role role;
    const char *key;
    const char *per; /* the only coordinate that a dn can go with, or NULL */
    name_rank rank;
    short_text unit; /* as written */
} column_quantity;

column_quantity quantity_named(const char *name);

/* Gives it that unit. The power of an energy in it tells f from dn, whatever the name. */
void quantity_set_unit(column_quantity *quantity, const char *unit);

/* Its `stray` is the first column that gainsays the layout. */
header_reader quantity_read_header;

#endif
