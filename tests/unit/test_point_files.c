/* Point files as spreadsheets and scripts write them, and the ones that must be refused. */
#include <stdlib.h>
#include <string.h>

#include "deck/points.h"
#include "harness.h"

typedef struct reading {
    memory_arena arena;
    point_list points;
    size_t errors;
    char *messages;
} reading;

static reading read_bytes(const char *bytes, size_t size, bool metres)
{
    reading result = {0};
    size_t length = 0;
    FILE *file = fmemopen((void *)bytes, size, "rb");
    diagnostics log = {.stream = open_memstream(&result.messages, &length)};
    result.points = points_read(file, "p.csv", metres, &result.arena, &log);
    result.errors = log.errors;
    fclose(log.stream);
    fclose(file);
    return result;
}

static void finish(reading *result, bool held, const char *text)
{
    if (!held) {
        printf("# from '%s': %s\n", excerpt(text).text, result->messages);
    }
    free(result->messages);
    arena_free(&result->arena);
}

/* Every good file holds the points (-1.5, 2) and (30, 0.25). */
static void expect_points(const char *bytes, size_t size)
{
    reading result = read_bytes(bytes, size, true);
    const point_list *points = &result.points;
    finish(&result,
           CHECK(!*result.messages && points->count == 2 && points->x[0] == -1.5 &&
                 points->y[0] == 2 && points->x[1] == 30 && points->y[1] == 0.25),
           bytes);
}

static void expect_each(const char *const *files)
{
    for (; *files; files++) {
        expect_points(*files, strlen(*files));
    }
}

static void separators(void)
{
    expect_each((const char *[]){"-1.5,2\n30,0.25\n", "-1.5, 2,\n30, 0.25,\n",
                                 "-1.5\t2\n30\t0.25\n", "  -1.5   2\n  30   .25\n",
                                 "-1.5\t2\n30 0.25\n", "-1,5;2\n30;0,25\n", "-1.5;2\n30;0.25\n",
                                 "-1,5\t2\n30\t0,25\n", "\"-1,5\",\"2\"\n\"30\",\"0,25\"\n",
                                 "-1.5D0 +2.\n3E+01 25e-2\n", "-1.5\u00a02\n30\u00a00.25\n", NULL});
}

static void headers(void)
{
    expect_each((const char *[]){
        "x,y\n-1.5,2\n30,0.25\n", "Y X\n2 -1.5\n0.25 30\n", "\"y\";\"x\"\n2;-1,5\n0,25;30\n",
        "a,b\n-1.5,2\n30,0.25\n", ",x,y\n0,-1.5,2\n1,30,0.25\n", "# y x\n2 -1.5\n0.25 30\n",
        "y [m] x [m]\n2 -1.5\n0.25 30\n", "# columns: id, x, y\n1,-1.5,2\n2,30,0.25\n",
        "x y\n--- ---\n-1.5 2\n30 0.25\n", NULL});
}

static void titles_comments_and_empty_rows(void)
{
    expect_each((const char *[]){
        "Probe positions, run 7\nx,y\n-1.5,2\n30,0.25\n", "Probe positions\n-1.5 2\n30 0.25\n",
        "Table of y and x\n-1.5 2\n30 0.25\n", "# a\n! b\n% c\n-1.5,2 # first\n# 7,7\n30,0.25\n",
        "\n\nx,y\n\n-1.5,2\n,\n  \n30,0.25\n;;\n", "sep=;\nx;y\n-1,5;2\n30;0,25\n", NULL});
}

static void extra_columns(void)
{
    expect_each((const char *[]){"-1.5,2,7,a\n30,0.25,8,b\n", "-1.5 2 first probe\n30 0.25\n",
                                 "name,y,phi,x\n\"a, b\",2,,-1.5\nc,0.25,nan,30\n",
                                 "x,y,phi\n-1.5,2,1\n30,0.25\n", NULL});
}

static void encodings(void)
{
    expect_each((const char *[]){"\xef\xbb\xbfy,x\r\n2,-1.5\r\n0.25,30\r\n", "-1.5,2\r30,0.25",
                                 "Mesur\xe9\n-1.5,2\n30,0.25\n", NULL});
    static const char plain[] = "y\tx\r\n2\t-1.5\r\n0.25\t30";
    for (size_t big = 0; big < 2; big++) {
        char wide[2 * sizeof plain] = {0};
        wide[big] = '\xff';
        wide[1 - big] = '\xfe';
        for (size_t i = 0; plain[i]; i++) {
            wide[2 + 2 * i + big] = plain[i];
        }
        expect_points(wide, sizeof wide);
    }
}

static void long_file(void)
{
    enum { ROWS = 20000 };
    memory_arena arena = {0};
    arena_string text = {.arena = &arena};
    for (int i = 0; i < ROWS; i++) {
        arena_string_print(&text, "%d,%d.5,\u03bb\r\n", -i, i);
    }
    reading result = read_bytes(text.text, text.length, false);
    bool held = CHECK(result.errors == 0 && result.points.count == ROWS);
    for (int i = 0; held && i < ROWS; i++) {
        held = CHECK(result.points.x[i] == -i && result.points.y[i] == i + 0.5);
    }
    finish(&result, held, text.text);
    arena_free(&arena);
}

static void refusals(void)
{
    static const char *const cases[][2] = {
        {"x,y\n", "p.csv: error: found no points"},
        {"1,2\n3,\n", "p.csv:2:3: error: '3,' has no y"},
        {"1,2\n3,4O\n", "p.csv:2:3: error: y = 4O is not a number"},
        {"1,2\nnan,4\n", "p.csv:2:1: error: x = nan is not finite"},
        {"1,2\n#N/A,4\n", "p.csv:2:1: error: '#N/A,4' has no x"},
        {"#DIV/0!\t2\n3\t4\n", "p.csv:1:1: error: cannot read x and y from '#DIV/0!"},
        {"1,2\n\u22123,4\n", "p.csv:2:1: error: x = \u22123 has the typographic minus"},
        {"\u22121,2\n3,4\n", "p.csv:1:1: error: '\u22121,2' has the typographic minus"},
        {"1.O,2\n3,4\n", "p.csv:1:1: error: cannot read x and y from '1.O,2'"},
        {"x,y\nl,2\n3,4\n", "p.csv:2:1: error: cannot read x and y from 'l,2'"},
        {"x,y\n1,5,2,5\n", "p.csv:2:1: error: '1,5,2,5' has 4 columns, but the header has 2"},
        {"1,2\n3,5,4\n", "p.csv:2:1: error: '3,5,4' has 3 columns, but the first row has 2"},
        {"1.5;2\n3;4,5\n", "p.csv:2:3: error: 4,5 has a comma, but 1.5 (line 1, column 1)"},
        {"1.250;2.500\n", "p.csv:1:1: error: 1.250 is ambiguous"},
        {"1,250\t2\n", "p.csv:1:1: error: 1,250 is ambiguous"},
        {"x,y,x\n1,2,3\n", "p.csv:1:1: error: 'x,y,x' names x or y twice"},
        {"z,x\n1,2\n", "p.csv:1:1: error: 'z,x' names only one of x and y"},
        {"x (mm),y (mm)\n1,2\n", "gives the unit mm, but an SI deck takes metres"},
        {"1,2\n3,4,\"a\n", "p.csv:2:1: error: unclosed quote"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        reading result = read_bytes(cases[i][0], strlen(cases[i][0]), true);
        finish(&result, CHECK(result.errors == 1 && strstr(result.messages, cases[i][1])),
               cases[i][0]);
    }
}

static void every_bad_row_is_reported(void)
{
    static const char text[] = "1,2\na,2\n3,4\n5,b\n6\n";
    reading result = read_bytes(text, strlen(text), false);
    finish(&result, CHECK(result.errors == 3), text);
}

static void row_of_totals_draws_a_warning(void)
{
    static const char text[] = "name,x,y\na,1,2\nb,3,4\nTotal,4,6\n";
    reading result = read_bytes(text, strlen(text), false);
    finish(&result, CHECK(result.errors == 0 && strstr(result.messages, "p.csv:4:1: warning")),
           text);
}

int main(void)
{
    RUN(separators);
    RUN(headers);
    RUN(titles_comments_and_empty_rows);
    RUN(extra_columns);
    RUN(encodings);
    RUN(long_file);
    RUN(refusals);
    RUN(every_bad_row_is_reported);
    RUN(row_of_totals_draws_a_warning);
    return harness_finish();
}
