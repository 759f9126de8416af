/* A caller that is compiled against the header of an earlier release, from header_COMMIT. Each
 * struct is followed by bytes that the library must neither read as members nor change. */
#include <etawake.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ROOM = 1024, FENCE = 0x5a, MOST_STRUCTS = 16 };

static _Alignas(max_align_t) unsigned char rooms[MOST_STRUCTS][ROOM];
static size_t sizes[MOST_STRUCTS];
static size_t count;
static etawake_error error;

static void *fenced(const void *value, size_t size)
{
    memset(rooms[count], FENCE, ROOM);
    memcpy(rooms[count], value, size);
    sizes[count] = size;
    return rooms[count++];
}

#define FENCED(type, ...) ((type *)fenced(&(type){.size = sizeof(type), __VA_ARGS__}, sizeof(type)))

static void require(etawake_code code)
{
    if (code != ETAWAKE_OK) {
        fprintf(stderr, "%s\n", error.message);
        exit(EXIT_FAILURE);
    }
}

int main(int argc, char **argv)
{
    if (argc != 3) {
        return EXIT_FAILURE;
    }
    const double x = strtod(argv[1], NULL);
    const double y = strtod(argv[2], NULL);
    double ratio = 0;
    double e_x = 0;
    double drag = 0;
    etawake_plan *plan = NULL;
    etawake_plasma *plasma = etawake_plasma_new();
    require(etawake_plasma_add(plasma, FENCED(etawake_species, .omega_p = 1, .v_th = 1), &error));
    require(etawake_plasma_add(
        plasma, FENCED(etawake_species, .model = ETAWAKE_STATIC, .k_debye = 0.125), &error));
    require(etawake_plan_new(
        plasma, FENCED(etawake_options, .speed = 32, .tolerance = 1e-8, .fields = ETAWAKE_ELECTRIC),
        &plan, &error));
    require(etawake_plan_evaluate(
        plan, FENCED(etawake_grid, .columns = 1, .rows = 1, .first = &x, .second = &y),
        FENCED(etawake_results, .phi_ratio = &ratio, .e_x = &e_x), &error));
    require(etawake_plasma_drag(plasma, 32, 10, &drag, &error));
    printf("%zu %.17g %.17g %.17g", sizeof(etawake_results), ratio, e_x, drag);

#ifdef ETAWAKE_MIN_TABLE_TOLERANCE /* the first release had no forces or extrema */
    const double places[6] = {x, y, 0};
    const double charges[2] = {1, 1};
    double forces[6];
    etawake_extrema *extrema = FENCED(etawake_extrema, .minimum_x = 0);
    require(etawake_plan_forces(
        plan, FENCED(etawake_charges, .count = 2, .positions = places, .charges = charges),
        FENCED(etawake_forces, .forces = forces), &error));
    require(etawake_plasma_extrema(plasma, 32, 0, extrema, &error));
    require(etawake_plasma_scales(plasma, 32, FENCED(etawake_scales, .wake_side = 0), &error));
    require(etawake_plasma_certify(plasma, FENCED(etawake_growth, .rate = 0), &error));
    printf(" %.17g %.17g", forces[0], extrema->minimum_x);
#endif
    etawake_plan_free(plan);
    etawake_plasma_free(plasma);
    for (size_t n = 0; n < count; n++) {
        for (size_t at = sizes[n]; at < ROOM; at++) {
            if (rooms[n][at] != FENCE) {
                fprintf(stderr, "the library wrote beyond struct %zu\n", n);
                return EXIT_FAILURE;
            }
        }
    }
    return EXIT_SUCCESS;
}
