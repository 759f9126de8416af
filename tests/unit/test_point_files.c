/* Point files as spreadsheets and scripts write them, and the ones that must be refused. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "harness.h"
#include "text/tables/points.h"
#include "util/text.h"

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
    point_lengths lengths = metres ? POINTS_IN_METRES : POINTS_NORMALIZED;
    result.points = points_read(file, "p.csv", lengths, &result.arena, &log);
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
static bool holds_the_points(const point_list *points)
{
    return points->count == 2 && points->x[0] == -1.5 && points->y[0] == 2 && points->x[1] == 30 &&
           points->y[1] == 0.25;
}

static void expect_points(const char *bytes, size_t size)
{
    reading result = read_bytes(bytes, size, true);
    finish(&result, CHECK(!*result.messages && holds_the_points(&result.points)), bytes);
}

/* The points, and one warning. */
static void expect_warning(const char *text, bool metres, const char *said)
{
    reading result = read_bytes(text, strlen(text), metres);
    const char *first = strstr(result.messages, ": warning: ");
    finish(&result,
           CHECK(result.errors == 0 && holds_the_points(&result.points) && first &&
                 !strstr(first + 1, ": warning: ") && strstr(result.messages, said)),
           text);
}

static void expect_each(const char *const *files)
{
    for (; *files; files++) {
        expect_points(*files, strlen(*files));
    }
}

static void a_z_column(void)
{
    const char *const files[] = {"x,y,z\n-1.5,2,0\n30,0.25,-4\n",
                                 "Z (mm);x (m);y (m)\n0;-1,5;2\n-4000;30;0,25\n",
                                 ",z,y,x\n0,0,2,-1.5\n1,-4,0.25,30\n"};
    for (size_t n = 0; n < sizeof files / sizeof *files; n++) {
        reading result = read_bytes(files[n], strlen(files[n]), true);
        const double *z = result.points.z;
        finish(&result,
               CHECK(!*result.messages && holds_the_points(&result.points) && z != NULL &&
                     z[0] == 0 && z[1] == -4),
               files[n]);
    }
    const char *flat = "x,y,z\n-1.5,2,0\n30,0.25,0\n";
    reading result = read_bytes(flat, strlen(flat), true);
    finish(&result, CHECK(holds_the_points(&result.points) && result.points.z == NULL), flat);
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
        ",x,y\n0,-1.5,2\n1,30,0.25\n", "# y x\n2 -1.5\n0.25 30\n", "y [m] x [m]\n2 -1.5\n0.25 30\n",
        "# columns: id, x, y\n1,-1.5,2\n2,30,0.25\n", "x y\n--- ---\n-1.5 2\n30 0.25\n", NULL});
}

/* Each pair of names, with each separator, quoting and order, and after each kind of first column.
 */
static void headers_in_every_form(void)
{
    static const char *const names[][2] = {{"x", "y"},
                                           {"X", "Y"},
                                           {"x_m", "y_m"},
                                           {"x_pos", "y_pos"},
                                           {"PosX", "PosY"},
                                           {"xcoord", "ycoord"},
                                           {"X (m)", "Y (m)"},
                                           {"x / m", "y / m"},
                                           {"x in metres", "y in metres"},
                                           {"x..m.", "y..m."},
                                           {"x-position", "y-position"},
                                           {"Position X [m]", "Position Y [m]"}};
    static const char *const labels[][3] = {
        {"id", "1", "2"}, {"name", "a", "b"}, {"\"\"", "\"1\"", "\"2\""}, {"phi", "0.5", "7"}};
    static const char *const values[2][2] = {{"-1.5", "2"}, {"30", "0.25"}};
    static const char *const quotes[] = {"", "\"", "'"};
    enum { LABELS = sizeof labels / sizeof *labels };
    for (size_t form = 0; form < sizeof names / sizeof *names * 4 * 3 * 2 * (LABELS + 1); form++) {
        char separator = ",;\t "[form % 4];
        const char *quote = quotes[form / 4 % 3];
        size_t first = form / 12 % 2;
        size_t label = form / 24 % (LABELS + 1);
        memory_arena arena = {0};
        arena_string text = {.arena = &arena};
        for (size_t line = 0; line < 3; line++) {
            const char *const *cells = line ? values[line - 1] : names[form / 24 / (LABELS + 1)];
            if (label < LABELS) {
                arena_string_print(&text, "%s%c", labels[label][line], separator);
            }
            arena_string_print(&text, "%s%s%s%c%s%s%s\n", quote, cells[first], quote, separator,
                               quote, cells[1 - first], quote);
        }
        expect_points(text.text, text.length);
        arena_free(&arena);
    }
}

static void labels_without_a_name(void)
{
    expect_each((const char *[]){"\"x\" \"y\"\n\"1\" -1.5 2\n\"2\" 30 0.25\n",
                                 "\"y\",\"x\"\n\"7\",2,-1.5\n\"3\",0.25,30\n",
                                 "\"x\" \"y\" \"name\"\n\"1\" -1.5 2 \"a\"\n\"2\" 30 0.25 \"b\"\n",
                                 "x y\nfirst -1.5 2\nsecond 30 0.25\n", NULL});
    expect_warning("      x     y\n0  -1.5  2.00\n4  30.0  0.25\n", true, "the row's number");
}

static void surer_names_win(void)
{
    expect_each((const char *[]){
        "x_mm,y_mm,x,y\n0,0,-1.5,2\n0,0,30,0.25\n", "r,psi,x,y\n0,0,-1.5,2\n0,0,30,0.25\n",
        "e_x,x_err,x_m,y_m\n0,0,-1.5,2\n0,0,30,0.25\n", "x,y,z\n-1.5,2,0\n30,0.25,-0.0E+01\n",
        "x,y,z\n-1.5,2,\n30,0.25,NA\n", "# y x\n# r psi\n2 -1.5\n0.25 30\n", NULL});
}

static void units_are_converted(void)
{
    expect_each((const char *[]){"x_mm,y_mm\n-1500,2000\n3e4,250\n",
                                 "X (cm);Y (cm)\n-150;200\n3000;25\n",
                                 "x [\u00b5m] y [\u03bcm]\n-1.5e6 2d6\n3e7 250000\n",
                                 "x [\xb5m],y [um]\n-1.5e6,2e6\n3e7,25e4\n",
                                 "x in mm\ty in m\n-1500\t2\n30000\t0.25\n",
                                 "x in mm y in mm\n-1500 2000\n3e4 250\n",
                                 "y mm x cm\n2000 -150\n250 3000\n",
                                 "x/km,y/nm\n-0.0015,2e9\n0.03,2.5e8\n",
                                 "xmm,ymm\n-1500,2000\n3e4,250\n",
                                 "# x_mm y_mm\n-1500 2000\n3e4 250\n",
                                 "x (Millimeters),y (microns)\n-1500,2e6\n3e4,2.5e5\n",
                                 "x,y\nm,m\n-1.5,2\n30,0.25\n",
                                 "id,y,x\n,[cm],[mm]\n1,200,-1500\n2,25,3e4\n",
                                 "id y x\n(cm) (mm)\n1 200 -1500\n2 25 3e4\n",
                                 "x y\n# mm mm\n-1500 2000\n3e4 250\n",
                                 "mm,mm\n-1500,2000\n3e4,250\n",
                                 "x_mm,y_mm\nmm,mm\n-1500,2000\n3e4,250\n",
                                 "x,y\n-,-\n-1.5,2\n30,0.25\n",
                                 "x y\n[-] [-]\n-1.5 2\n30 0.25\n",
                                 "# gap 5 mm\n-1.5 2\n30 0.25\n",
                                 NULL});
}

/* 4.1 * 1e-3 and 4.1 / 1e3 are both other doubles than 4.1e-3. */
static void conversion_rounds_once(void)
{
    static const char text[] = "x_mm,y (in)\n4.1,2\n";
    reading result = read_bytes(text, strlen(text), true);
    finish(&result,
           CHECK(result.points.count == 1 && result.points.x[0] == 4.1e-3 &&
                 fabs(result.points.y[0] - 0.0508) < 1e-16),
           text);
}

static void polar_columns(void)
{
    static const char *const files[] = {
        "r,psi\n2,150\n3,180\n", "PSI (deg)\tR (mm)\n150\t2000\n180\t3000\n",
        "id,radius_m,\u03c8\n1,2,150\n2,3,180\n", "r,psi\ncm,\u00b0\n200,150\n300,180\n",
        "# r psi_rad\n2 2.6179938779914944\n3 3.141592653589793\n"};
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        reading result = read_bytes(files[i], strlen(files[i]), true);
        const point_list *points = &result.points;
        finish(&result,
               CHECK(!*result.messages && points->count == 2 &&
                     fabs(points->x[0] + sqrt(3)) < 2e-15 && fabs(points->y[0] - 1) < 2e-15 &&
                     points->x[1] == -3 && points->y[1] == 0),
               files[i]);
    }
    static const char radians[] = "r,psi\n2,0\n3,3.14\n";
    reading result = read_bytes(radians, strlen(radians), true);
    finish(&result, CHECK(strstr(result.messages, "1:1: warning: psi is taken in degrees")),
           radians);
}

static void every_row_of_numbers_is_read(void)
{
    expect_each((const char *[]){
        "y x\n 2.000E+00-1.500E+00\n 2.500E-01 3.000E+01\n", "-1.500+2.000\n30.000+0.250\n",
        "y x phi\n2.0-1.5-7.0\n.25 30.-.5\n", "name,x,y\nprobe #1,-1.5,2\nprobe #2,30,0.25\n",
        "name,x,y\n\"#1\",-1.5,2\n# 2,7,7\n'tis,30,0.25\n", NULL});
}

static void doubts_draw_a_warning(void)
{
    static const char *const cases[][2] = {
        {"-1.5,2,7,a\n30,0.25,8,b\n", "1:1: warning: '-1.5,2,7,a' has 4 columns and no header"},
        {"-1.5 2 a\n30 0.25 8\n", "2:1: warning: '30 0.25 8' has 3 columns and no header"},
        {",0,1\n0,-1.5,2\n1,30,0.25\n", "1:1: warning: ',0,1' numbers the columns"},
        {"x,y,z1\n-1.5,2,0\n30,0.25,8\n", "column 3, 'z1', is ignored"},
        {"a,b\n-1.5,2\n30,0.25\n", "1:1: warning: the first two columns, 'a' and 'b', are taken"},
        {"axial radial\n-1.5 2\n30 0.25\n", "'axial' and 'radial'"},
        {"x,rho,phi\n-1.5,2,0\n30,0.25,0\n", "'x' and 'rho'"},
        {"a,b,e_x,e_y\n-1.5,2,0,0\n30,0.25,0,0\n", "'a' and 'b'"},
        {"along_mm,across_cm\n-1500,200\n3e4,25\n", "'along_mm' and 'across_cm'"},
        {"a,b\nmm,mm\n-1500,2000\n3e4,250\n", "'a' and 'b'"},
        {"id,probe_y,probe_x\n1,2,-1.5\n2,0.25,30\n",
         "'probe_x' and 'probe_y' are taken as x and y"},
        {"x_m,y_m,x_mm,y_mm\n-1.5,2,0,0\n30,0.25,0,0\n", "'x_m' and 'y_m' are taken"},
        {"Grid in r psi\n-1.5 2\n30 0.25\n", "does not match the columns below"},
        {"name,x,y\n#1,7,7\na,-1.5,2\n#2,7,7\nb,30,0.25\n",
         "2:1: warning: '#1,7,7' (and 1 more) is skipped"},
        {"name x y\na -1.5 2\nb 30 0.25\n%3 7 7\n", "4:1: warning: '%3 7 7' is skipped"},
        {"10.00020.000\n-1.5 2\n30 0.25\n", "1:1: warning: '10.00020.000' contains numbers"},
        {"*********-2.0E+00\n-1.5 2\n30 0.25\n", "contains numbers"},
        {"id,x_m,y_m\na,n/a,7\nb,-1.5,2\nc,30,0.25\n", "2:1: warning: 'a,n/a,7' contains numbers"},
        {"id,x_m,y_m\na,\uff17,\uff17\nb,-1.5,2\nc,30,0.25\n", "contains numbers"},
        {"# id x y\na none 7\nb -1.5 2\nc 30 0.25\n", "'a none 7' contains numbers"},
        {"probe one 7 7\n-1.5 2\n30 0.25\n", "contains numbers"},
        {"# all in mm\nx,y\n-1.5,2\n30,0.25\n", "mentions mm, but the points are taken in metres"},
        {"# in cm: x y\n-1.5 2\n30 0.25\n", "mentions cm"},
        {"x_pos [px],y_pos [px]\n-1.5,2\n30,0.25\n", "px, which cannot be converted"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        expect_warning(cases[i][0], true, cases[i][1]);
    }
    expect_warning("x_mm,y_mm\n-1.5,2\n30,0.25\n", false,
                   "the unit mm, but the deck's units are normalized");
    expect_warning("x,y\ncm,cm\n-1.5,2\n30,0.25\n", false,
                   "2:1: warning: 'cm,cm' gives the unit cm");
    expect_warning("x,y [m]\n-1.5,2\n30,0.25\n", false, "the unit m,");
}

static void titles_comments_and_empty_rows(void)
{
    expect_each((const char *[]){
        "Probe positions, run 7\nx,y\n-1.5,2\n30,0.25\n", "Positions\n-1.5 2\n30 0.25\n",
        "Table of y and x\n-1.5 2\n30 0.25\n", "# a\n! b\n% c\n-1.5,2 # first\n# 7,7\n30,0.25\n",
        "\n\nx,y\n\n-1.5,2\n,\n  \n30,0.25\n;;\n", "sep=;\nx;y\n-1,5;2\n30;0,25\n", NULL});
}

static void extra_columns(void)
{
    expect_each((const char *[]){"-1.5,2,a\n30,0.25,b\n", "-1.5 2 first probe\n30 0.25\n",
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
        {"x,y\nn/a,2.5\n3,4\n", "give two numbers, or put #"},
        {"1,2\n(3.5),4\n", "write a number such as -1.5"},
        {"x,y\n", "p.csv: error: found no points"},
        {"id,x_m,y_m\na,1 O,2\n", "p.csv:2:1: error: cannot read x and y from 'a,1 O,2'"},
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
        {"x (px),y (px)\n1,2\n", "gives x in the unit px, which cannot be converted"},
        {"x [m * 1e-3],y [m]\n1,2\n", "which cannot be converted"},
        {"x,y (mm)\n1,2\n", "gives y in mm, but no unit for x"},
        {"x_mm,y_mm\ncm,cm\n1,2\n", "gives x in cm, but the header gives it in mm"},
        {"x,y\nnone,none\n1,2\n", "'none,none' is neither a point nor a row of units"},
        {"r,psi,z\n1,2,0\n1,2,3\n1,2,4\n",
         "p.csv:3:1: error: '1,2,3' (and 1 more) has a z other than 0"},
        {"x,y,z\n1,2,3\n1,2,\n", "p.csv:3:"},
        {"x_mm,y_mm,z\n1,2,3\n", "a unit for only some of x, y and z"},
        {"Z_mm,r_mm,psi\n1e-9,2,30\n", "has a z other than 0"},
        {"r,psi\n-2,30\n", "p.csv:2:1: error: r = -2 is negative"},
        {"x y\n5 1 2\n3 1 2\n", "p.csv:3:1: error: '3 1 2' has one column more than the header"},
        {"x,y\n1,5,2\n", "has 3 columns, but the header has 2"},
        {"1.0 2.0\n3.0 4.0-100\n", "y = 4.0-100 is ambiguous"},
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
    RUN(a_z_column);
    RUN(headers);
    RUN(headers_in_every_form);
    RUN(labels_without_a_name);
    RUN(surer_names_win);
    RUN(units_are_converted);
    RUN(conversion_rounds_once);
    RUN(polar_columns);
    RUN(every_row_of_numbers_is_read);
    RUN(doubts_draw_a_warning);
    RUN(titles_comments_and_empty_rows);
    RUN(extra_columns);
    RUN(encodings);
    RUN(long_file);
    RUN(refusals);
    RUN(every_bad_row_is_reported);
    RUN(row_of_totals_draws_a_warning);
    return harness_finish();
}
