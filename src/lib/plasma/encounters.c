#include "plasma/encounters.h"

#include <stdlib.h>

#include "math/graded.h"

/* Over the flow. A colder species is given this thermal speed, which changes a mean by its square.
 */
#define COLDEST 1e-6

/* Over the speeds of the flow and of the species. Slow collisions count as w^2, and those of the
 * longest tail as w^-2. */
#define SLOWEST 1e-4
#define FASTEST 1e5

/* Over the species' width. The pull of a slower flow is in proportion to it. */
#define SLOWEST_FLOW 1e-6

/* A panel that adds less than this part of the sum holds nothing. */
#define NEGLIGIBLE 1e-14

/* The cross section of attracting charges has a hump about this wide in ln w. */
#define PANEL_GROWTH 0.3

#define DETAILS_A_PANEL 4.0

static plasma_species warmed(const plasma_species *species, double flow)
{
    plasma_species warm = *species;
    etawake_species *own = &warm.parameters;
    if (!traits_are_quantum(&species->traits)) {
        own->v_th = fmax(own->v_th, COLDEST * flow);
        own->v_th_perp = own->v_th_perp > 0.0 ? fmax(own->v_th_perp, COLDEST * flow) : 0.0;
        species_update_traits(&warm);
    }
    return warm;
}

/* The sphere of radius w meets the middle of the distribution at |flow|. It touches a flat one at
 * the flow along the axis, a thin one at the flow across it, and a rim at |flow| +- rim. */
static graded_rule rule_for(const species_traits *own, vector3 flow)
{
    double speed = vector_length(flow);
    double narrowest = fmin(own->along, own->across);
    double widest = fmax(own->along, own->across);
    graded_rule rule = {
        0.0, FASTEST * (speed + widest), PANEL_GROWTH,
        .features = {{0.0, SLOWEST * (own->driven ? narrowest : hypot(speed, narrowest))},
                     {speed, narrowest},
                     {speed + own->rim, own->rim_width},
                     {fabs(speed - own->rim), own->rim_width}}};
    speed_pair detail = own->relief.detail;
    rule.features[5] = (graded_feature){speed, DETAILS_A_PANEL * fmin(detail.along, detail.across)};
    rule.reach[5] = own->relief.extent;
    if (own->along < own->across) {
        rule.features[4] = (graded_feature){fabs(vector_dot(flow, own->axis)), narrowest};
    } else if (own->along > own->across) {
        rule.features[4] =
            (graded_feature){vector_length(vector_cross(flow, own->axis)), narrowest};
    }
    return rule;
}

vector3 encounters_usable_flow(const species_traits *own, vector3 flow)
{
    double speed = vector_length(flow);
    return vector_scale(speed > 0.0 ? vector_unit(flow) : UNIT_X,
                        fmax(speed, SLOWEST_FLOW * fmin(own->along, own->across)));
}

bool encounters_find(const plasma_species *species, vector3 flow, double least_speed,
                     encounter_list *list)
{
    const plasma_species warm = warmed(species, vector_length(flow));
    graded_rule rule = rule_for(&warm.traits, flow);
    rule.low = least_speed;
    rule.high += FASTEST * least_speed;
    size_t panels = 1;
    for (graded_rule counted = rule; graded_next(&counted);) {
        panels++;
    }
    *list = (encounter_list){.items = calloc(panels * GRADED_NODES, sizeof *list->items)};
    double bulk = vector_length(flow) + warm.traits.rim + warm.traits.relief.extent;
    while (list->items != NULL && graded_next(&rule)) {
        double added = 0.0;
        for (int n = 0; n < GRADED_NODES; n++) {
            double w = rule.place[n];
            velocity_shell shell =
                models_baseline[warm.model]->shell(&warm.parameters, &warm.traits, flow, w);
            encounter met = {w, vector_scale(shell.pull, rule.weight[n]),
                             shell.count * w * rule.weight[n]};
            if (met.inverse_speed > 0.0) {
                list->items[list->count++] = met;
                list->pull = vector_add(list->pull, 1.0, met.pull);
                list->inverse_speed += met.inverse_speed;
                added += met.inverse_speed;
            }
        }
        if (rule.low > bulk && added < NEGLIGIBLE * list->inverse_speed) {
            break;
        }
    }
    return list->items != NULL;
}
