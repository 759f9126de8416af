#include "problem_cases.h"

#include <stdlib.h>
#include <string.h>

#include "common/format.h"

etawake_code problem_set_all(etawake_problem *problem, const char *settings)
{
    etawake_code code = ETAWAKE_OK;
    for (const char *at = settings; *at && code == ETAWAKE_OK; at += strspn(at, " ")) {
        short_text key = format_short("%.*s", (int)strcspn(at, "="), at);
        at += strlen(key.text) + 1;
        short_text value = format_short("%.*s", (int)strcspn(at, " "), at);
        at += strlen(value.text);
        char *end = NULL;
        double number = strtod(value.text, &end);
        code = *end ? etawake_problem_set_text(problem, key.text, value.text, NULL)
                    : etawake_problem_set(problem, key.text, number, NULL);
    }
    return code;
}

etawake_problem *problem_with(const char *settings)
{
    etawake_problem *problem = NULL;
    CHECK(etawake_problem_new(&problem, NULL) == ETAWAKE_OK &&
          problem_set_all(problem, settings) == ETAWAKE_OK);
    return problem;
}

etawake_record problem_record_of(etawake_problem *problem, const char *kind)
{
    etawake_record record = {.size = sizeof record};
    for (size_t n = 0; etawake_problem_record(problem, n, &record, NULL) == ETAWAKE_OK; n++) {
        if (strcmp(record.kind, kind) == 0) {
            return record;
        }
    }
    return (etawake_record){.kind = "", .key = ""};
}
