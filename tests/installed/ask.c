/* Makes a problem's calls for a test. Each line of the input is one of these:
 *
 *     set KEY NUMBER...    set_text KEY TEXT    resolve
 *     get NAME             get_text NAME        each prints a line
 *     evaluate THREADS     writes each array that run.fields allows to a file, such as phi.raw */
#include <etawake.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_NUMBERS = 16, ARRAYS = 9 };

static etawake_error error;

static void require(int held, const char *message)
{
    if (!held) {
        fprintf(stderr, "%s\n", message);
        exit(EXIT_FAILURE);
    }
}

static void check(etawake_code code)
{
    require(code == ETAWAKE_OK, error.message);
}

static double get(etawake_problem *problem, const char *name)
{
    double value = 0;
    check(etawake_problem_get(problem, name, &value, &error));
    return value;
}

static void set(etawake_problem *problem, const char *key, char *text)
{
    double values[MOST_NUMBERS];
    size_t count = 0;
    while (*text && count < MOST_NUMBERS) {
        values[count++] = strtod(text, &text);
    }
    check(etawake_problem_set_list(problem, key, count, values, &error));
}

static void evaluate(etawake_problem *problem, int threads)
{
    static const struct {
        const char *file;
        int field;
    } arrays[ARRAYS] = {{"status.raw", 0},
                        {"phi.raw", 0},
                        {"phi_ratio.raw", 0},
                        {"error.raw", 0},
                        {"phi_induced.raw", ETAWAKE_INDUCED},
                        {"e_x.raw", ETAWAKE_ELECTRIC},
                        {"e_y.raw", ETAWAKE_ELECTRIC},
                        {"e_z.raw", ETAWAKE_ELECTRIC},
                        {"charge_density.raw", ETAWAKE_DENSITY}};
    etawake_layout layout = {.size = sizeof layout};
    check(etawake_problem_layout(problem, &layout, &error));
    size_t points = layout.columns * layout.rows;
    int fields = (int)get(problem, "fields");
    void *own[ARRAYS];
    for (int n = 0; n < ARRAYS; n++) {
        own[n] = arrays[n].field & ~fields ? NULL : calloc(points, sizeof(double));
    }
    const etawake_options options = {.size = sizeof options, .threads = threads};
    etawake_results results = {.size = sizeof results,
                               .status = own[0],
                               .phi = own[1],
                               .phi_ratio = own[2],
                               .error = own[3],
                               .phi_induced = own[4],
                               .e_x = own[5],
                               .e_y = own[6],
                               .e_z = own[7],
                               .charge_density = own[8]};
    check(etawake_problem_evaluate(problem, &options, &results, &error));
    for (int n = 0; n < ARRAYS; n++) {
        if (own[n]) {
            FILE *file = fopen(arrays[n].file, "wb");
            require(file && fwrite(own[n], n == 0 ? 1 : sizeof(double), points, file) == points &&
                        fclose(file) == 0,
                    "cannot write an array");
        }
        free(own[n]);
    }
    printf("%s\n", layout.tile_columns * layout.tile_rows < points ? "tiles" : "one tile");
}

int main(void)
{
    etawake_problem *problem = NULL;
    check(etawake_problem_new(&problem, &error));
    char line[256];
    while (fgets(line, sizeof line, stdin)) {
        char call[sizeof line] = "";
        char name[sizeof line] = "";
        char rest[sizeof line] = "";
        const char *text = NULL;
        require(sscanf(line, "%255s %255s %255[^\n]", call, name, rest) > 0, "a line is empty");
        if (strcmp(call, "set") == 0) {
            set(problem, name, rest);
        } else if (strcmp(call, "set_text") == 0) {
            check(etawake_problem_set_text(problem, name, rest, &error));
        } else if (strcmp(call, "resolve") == 0) {
            check(etawake_problem_resolve(problem, &error));
        } else if (strcmp(call, "get") == 0) {
            printf("%a\n", get(problem, name));
        } else if (strcmp(call, "get_text") == 0) {
            check(etawake_problem_get_text(problem, name, &text, &error));
            puts(text);
        } else {
            require(strcmp(call, "evaluate") == 0, line);
            evaluate(problem, (int)strtol(name, NULL, 10));
        }
    }
    etawake_problem_free(problem);
    return EXIT_SUCCESS;
}
