/* What a whole sweep would cost, found by solving a sample of its cases. */
#ifndef ETAWAKE_SWEEP_PRICE_H
#define ETAWAKE_SWEEP_PRICE_H

#include "run/estimate.h"
#include "run/rehearse.h"

typedef struct sweep_price {
    double seconds;      /* of wall time, for one process */
    double grid_seconds; /* the part of them that the grids take */
    double disk_bytes;
    double memory_bytes; /* of one process; 0 if that is unknown */
    size_t cases;        /* that were solved to find this out */
    uint64_t points;     /* and their points that were */
    error_stats misses;  /* of those */
} sweep_price;

/* Sets only the disk's share, which takes no solving. */
sweep_price sweep_price_of_files(const problem *whole, const rehearsal *tried);

/* A sample that is not done after `patience` seconds gives ETAWAKE_CANCELLED. */
etawake_code sweep_price_find(const problem *whole, const rehearsal *tried, int threads,
                              double patience, sweep_price *price, etawake_error *error);

#endif
