/* How far a table and its fit can be trusted. */
#ifndef ETAWAKE_QUALITY_H
#define ETAWAKE_QUALITY_H

#include "fit/samples.h"

typedef struct fit_quality {
    double residual; /* root mean square, over the table's largest value */
    double noise;    /* likewise */
    double missing;  /* the part of the particles that lies beyond the table's ends */
    double doubt;    /* the part that the table leaves in doubt between its ends */
    int bulk_rows;   /* on the axis that has fewest, where f is above a tenth of its largest */

    bool is_cut;
    column_place cut_column; /* where most is missing, and the table's last speed there */
    double cut_speed;
    bool is_coarse;
    bool is_noisy;
    bool looks_weighted; /* f seems to hold the factor that the column dn has */
} fit_quality;

/* Sets the members that concern the table's ends. Stores the samples for a second fit: mostly every
 * other one, and without the last few at each end. False if memory runs out. */
bool quality_judge_ends(const sample_grid *grid, const double *fitted, fit_quality *quality,
                        sample_choice choices[static 2]);

/* Sets the others, from the values of both fits. `quality->doubt` holds the weight of any halo.
 * False if memory runs out. */
bool quality_judge(const table_columns *columns, const sample_grid *grid, const double *fitted,
                   const double *again, fit_quality *quality);

#endif
