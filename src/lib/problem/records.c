#include "problem/records.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/abi_struct.h"

/* More errors than this mean the wrong kind of file. */
enum { MOST_ERRORS = 101 };

typedef struct stored_record {
    etawake_record shown;
    short_text key;
    char text[];
} stored_record;

call_locale call_begin(etawake_problem *problem)
{
    problem->code = ETAWAKE_OK;
    problem->failures = 0;
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return (call_locale){plain, plain ? uselocale(plain) : (locale_t)0};
}

void call_end(const call_locale *locale)
{
    if (locale->plain) {
        uselocale(locale->callers);
        freelocale(locale->plain);
    }
}

etawake_code call_outcome(const etawake_problem *problem, etawake_error *error)
{
    return problem->code == ETAWAKE_OK
               ? ETAWAKE_OK
               : FAIL(error, problem->code, "%s%s", problem->failure.message,
                      format_others(problem->failures - 1).text);
}

/* These two come before any other failure, which they may have caused. */
static bool interrupt(etawake_problem *problem, etawake_code code, const char *message)
{
    problem->code = FAIL(&problem->failure, code, "%s", message);
    problem->failures = 1;
    return false;
}

bool require_memory(etawake_problem *problem, const void *memory)
{
    return memory || interrupt(problem, ETAWAKE_NO_MEMORY, "out of memory");
}

short_text format_address(key_address about)
{
    const key_section *section = about.section;
    if (!section) {
        return excerpt(about.typed ? about.typed : "");
    }
    const char *name = section_text(section, KEY_NAME);
    short_text label = *name              ? format_short(".%s", excerpt(name).text)
                       : section->species ? format_short(".%d", section->species)
                                          : (short_text){""};
    return format_short("%s%s%s%s", key_groups[section->group], label.text, about.key ? "." : "",
                        key_name(about.key));
}

static bool is_repeat(const etawake_problem *problem, const etawake_record *record)
{
    bool repeats = false;
    for (size_t n = 0; n < problem->record_count && !record->is_error; n++) {
        const etawake_record *earlier = records_get(problem, n);
        repeats |= earlier->species == record->species && strcmp(earlier->key, record->key) == 0 &&
                   strcmp(earlier->text, record->text) == 0;
    }
    return repeats;
}

static void add_record(etawake_problem *problem, etawake_record record, key_address about,
                       const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    size_t bytes = (size_t)vsnprintf(NULL, 0, format, again) + 1;
    va_end(again);
    stored_record **records =
        realloc(problem->records, (problem->record_count + 1) * sizeof(stored_record *));
    problem->records = records ? records : problem->records;
    stored_record *stored = records ? malloc(sizeof *stored + bytes) : NULL;
    if (!stored) {
        require_memory(problem, stored);
        return;
    }
    vsnprintf(stored->text, bytes, format, arguments);
    stored->key = format_address(about);
    stored->shown = (etawake_record){
        sizeof record,
        record.is_error,
        about.section ? about.section->species : 0,
        record.kind,
        stored->key.text,
        stored->text,
        about.place.source && *about.place.source ? about.place : (etawake_place){0}};
    if (record.is_error && problem->failures++ == 0) {
        bool names_key = problem->voice == ETAWAKE_VOICE_KEYS && *stored->key.text;
        problem->code =
            FAIL(&problem->failure, ETAWAKE_BAD_ARGUMENT, "%s%s%s",
                 names_key ? stored->key.text : "", names_key ? ": " : "", stored->text);
    }
    if (is_repeat(problem, &stored->shown) || (record.is_error && records_are_full(problem))) {
        free(stored);
        return;
    }
    problem->records[problem->record_count++] = stored;
    problem->error_count += record.is_error;
}

bool record_error(etawake_problem *problem, const char *kind, key_address about, const char *format,
                  ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_record(problem, (etawake_record){.is_error = true, .kind = kind}, about, format, arguments);
    va_end(arguments);
    return false;
}

void record_warning(etawake_problem *problem, const char *kind, key_address about,
                    const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_record(problem, (etawake_record){.kind = kind}, about, format, arguments);
    va_end(arguments);
}

bool record_outcome(etawake_problem *problem, const char *kind, key_address about,
                    etawake_code code, const etawake_error *error)
{
    if (code == ETAWAKE_CANCELLED || code == ETAWAKE_NO_MEMORY) {
        return interrupt(problem, code, error->message);
    }
    if (code != ETAWAKE_OK) {
        bool first = problem->failures == 0;
        record_error(problem, kind, about, "%s", error->message);
        problem->code = first && problem->code != ETAWAKE_NO_MEMORY ? code : problem->code;
    }
    return code == ETAWAKE_OK;
}

bool require_argument(etawake_problem *problem, const void *pointer, const char *name)
{
    return pointer || record_error(problem, "bad_call", WHOLE_PROBLEM, "the %s is NULL", name);
}

bool require_resolved(etawake_problem *problem)
{
    return problem->resolved ||
           record_error(problem, "not_resolved", WHOLE_PROBLEM,
                        "the problem is not resolved; call etawake_problem_resolve after the last "
                        "change to its keys, and fix any error that it reports");
}

bool require_struct(etawake_problem *problem, void *ours, size_t our_size, size_t first_size,
                    const void *theirs, const char *name)
{
    etawake_error error;
    etawake_code code = abi_struct_read(ours, our_size, first_size, theirs, name, &error);
    return record_outcome(problem, "bad_call", WHOLE_PROBLEM, code, &error);
}

const etawake_record *records_get(const etawake_problem *problem, size_t index)
{
    return index < problem->record_count ? &problem->records[index]->shown : NULL;
}

const etawake_record *records_find(const etawake_problem *problem, const char *kind)
{
    size_t n = 0;
    while (n < problem->record_count && strcmp(records_get(problem, n)->kind, kind) != 0) {
        n++;
    }
    return records_get(problem, n);
}

bool records_are_full(const etawake_problem *problem)
{
    return problem->error_count >= MOST_ERRORS;
}

void records_clear(etawake_problem *problem)
{
    while (problem->record_count > 0) {
        free(problem->records[--problem->record_count]);
    }
    free(problem->records);
    problem->records = NULL;
    problem->error_count = 0;
}

etawake_code etawake_problem_record(etawake_problem *problem, size_t index, etawake_record *record,
                                    etawake_error *error)
{
    etawake_record own;
    etawake_code code = abi_struct_read(&own, sizeof own, SIZE_THROUGH(etawake_record, place),
                                        record, "etawake_record", error);
    if (code == ETAWAKE_OK && index >= etawake_problem_record_count(problem)) {
        return problem ? FAIL(error, ETAWAKE_BAD_ARGUMENT, "there is no record %zu", index)
                       : FAIL(error, ETAWAKE_BAD_ARGUMENT, "the problem is NULL");
    }
    if (code == ETAWAKE_OK) {
        own = *records_get(problem, index);
        own.size = record->size;
        abi_struct_write(record, &own, sizeof own);
    }
    return code;
}
