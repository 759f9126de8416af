#include "problem_cases.h"

#include <stdlib.h>
#include <string.h>

#include "common/format.h"
#include "models/model.h"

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

etawake_problem *problem_of_case(const wake_case *wake)
{
    etawake_problem *problem = problem_with(format_short("particle.speed=%.17g", wake->speed).text);
    for (int n = 0; n < CASE_SPECIES; n++) {
        const etawake_species *own = &wake->species[n];
        const species_model *model = models_baseline[model_index(own->model)];
        if (own->omega_p == 0 && own->k_debye == 0) {
            break;
        }
        short_text setting = format_short("species.s%d.model=%s", n, model->name);
        CHECK(problem_set_all(problem, setting.text) == ETAWAKE_OK);
        for (const parameter_use *use = model->parameters; use->parameter != NULL; use++) {
            double value = parameter_get(use->parameter, own);
            setting = format_short("species.s%d.%s=%.17g", n, use->parameter->name, value);
            CHECK((value == 0 && !use->required) ||
                  problem_set_all(problem, setting.text) == ETAWAKE_OK);
        }
    }
    return problem;
}

double problem_advised_growth(const char *refusal)
{
    const char *advice = NULL;
    for (const char *at = refusal; at != NULL; at = strstr(at + 1, "accept_growth = ")) {
        advice = at;
    }
    return advice != refusal ? strtod(advice + strlen("accept_growth = "), NULL) : 0.0;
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
