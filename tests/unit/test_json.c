#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "harness.h"
#include "util/json.h"

static char written[512];

static json start(void)
{
    return (json){.stream = fmemopen(written, sizeof written, "w")};
}

static bool wrote(json *out, const char *expected)
{
    return fclose(out->stream) == 0 && strcmp(written, expected) == 0;
}

static bool quotes_as(const char *text, const char *expected)
{
    json out = start();
    json_text(&out, NULL, text);
    return wrote(&out, expected);
}

static void nests_and_separates(void)
{
    json out = start();
    json_begin_object(&out, NULL);
    json_begin_array(&out, "empty");
    json_end_array(&out);
    json_begin_array(&out, "list");
    json_integer(&out, NULL, INT64_MIN);
    json_boolean(&out, NULL, true);
    json_end_array(&out);
    json_text(&out, "a\"b", NULL);
    json_end_object(&out);
    CHECK(wrote(&out, "{\n  \"empty\": [],\n  \"list\": [\n    -9223372036854775808,\n    true\n"
                      "  ],\n  \"a\\\"b\": null\n}\n"));
}

static void escapes_text(void)
{
    CHECK(quotes_as("\"\\\n\t\x1b/", "\"\\\"\\\\\\n\\u0009\\u001b/\""));
    CHECK(quotes_as("é€𝜂", "\"é€𝜂\""));
}

static void replaces_stray_bytes(void)
{
    CHECK(quotes_as("\xe9t\xc3", "\"\\ufffdt\\ufffd\""));
    CHECK(quotes_as("\xed\xa0\x80", "\"\\ufffd\\ufffd\\ufffd\"")); /* a surrogate */
}

static void numbers_keep_their_bits_or_are_null(void)
{
    const double numbers[] = {0.1 + 0.2, -1e-300, 5e22, NAN, INFINITY, -INFINITY};
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) {
        json out = start();
        json_number(&out, NULL, numbers[i]);
        CHECK(wrote(&out, "null") == !isfinite(numbers[i]));
        CHECK(!isfinite(numbers[i]) || strtod(written, NULL) == numbers[i]);
    }
}

int main(void)
{
    RUN(nests_and_separates);
    RUN(escapes_text);
    RUN(replaces_stray_bytes);
    RUN(numbers_keep_their_bits_or_are_null);
    return harness_finish();
}
