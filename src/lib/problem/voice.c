/* The words in which a message speaks to the writer of a deck, of C or of Python. */
#include <ctype.h>
#include <string.h>

#include "problem/records.h"

short_text say_where(key_address address)
{
    return address.place.source && *address.place.source
               ? format_short(" (%s)", format_place(address.place).text)
               : (short_text){""};
}

short_text say_models(const etawake_problem *problem, unsigned models)
{
    short_text keywords = key_list_keywords(KEY_MODEL, models);
    if (problem->voice != ETAWAKE_VOICE_CLASSES) {
        return format_short("model = %s", keywords.text);
    }
    char *table = strstr(keywords.text, "'table'"); /* the last keyword */
    if (table) {
        keywords = format_short("%.*s'tabulated'", (int)(table - keywords.text), keywords.text);
    }
    short_text classes = {""};
    char *next = classes.text;
    for (const char *at = keywords.text; *at; at++) {
        if (!text_is_one_of(*at, "'_")) {
            *next++ = (char)(text_is_one_of(at[-1], "'_") ? toupper((unsigned char)*at) : *at);
        }
    }
    return classes;
}

short_text say_model(const etawake_problem *problem, const key_section *species)
{
    return section_model(species)->takes_function
               ? (short_text){"a custom species"}
               : say_models(problem, 1U << section_model(species)->number);
}

short_text advise_models(const etawake_problem *problem, const key_section *species,
                         unsigned models)
{
    bool loses_role = section_model(species)->electrons && !section_has(species, KEY_ROLE);
    return format_short("%s %s%s", problem->voice == ETAWAKE_VOICE_CLASSES ? "use" : "set",
                        say_models(problem, models).text,
                        loses_role ? ", with role = 'electrons'" : "");
}

short_text advise_kinetic_electrons(const etawake_problem *problem)
{
    return format_short("use %s, %smass_amu = 5.4858e-4, charge_number = -1",
                        say_models(problem, 1U << ETAWAKE_MAXWELLIAN).text,
                        problem->voice == ETAWAKE_VOICE_CLASSES ? "with " : "");
}

const char *say_particle(const etawake_problem *problem)
{
    return problem_is_deck(problem) ? "&particle" : "the particle";
}

short_text say_species(const problem_physics *physics, size_t index)
{
    const char *name = physics->species[index].name;
    return *name ? excerpt(name) : format_short("species %zu", index + 1);
}
