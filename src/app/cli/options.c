#include "cli/options.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "util/json.h"

enum {
    HELP_COLUMN = 28, /* where an option's description starts */
    HELP_WIDTH = 80
};

#define REFUSE_USAGE(...) (report_usage(__VA_ARGS__), false)

static const option help_option = {.name = "help", .letter = 'h', .help = "print this help"};

static void print_option(const option *row)
{
    int column = row->letter ? printf("  -%c, ", row->letter) : printf("      ");
    column += printf("--%s", row->name);
    if (row->argument) {
        column += printf(" %s", row->argument);
    }
    bool crowded = column > HELP_COLUMN - 2;
    for (const char *word = row->help; *word; word += strspn(word, " ")) {
        int length = (int)strcspn(word, " ");
        if (crowded || column + 1 + length > HELP_WIDTH) {
            putchar('\n');
            column = 0;
            crowded = false;
        }
        column +=
            printf("%*s%.*s", column < HELP_COLUMN ? HELP_COLUMN - column : 1, "", length, word);
        word += length;
    }
    putchar('\n');
}

static void print_help(const char *command, const command_syntax *syntax)
{
    printf("Usage: etawake %s [OPTION...] %s\n\n%s\n\nOptions:\n", command, syntax->synopsis,
           syntax->about);
    for (const option *row = syntax->options; row->name; row++) {
        print_option(row);
    }
    print_option(&help_option);
    if (syntax->more_help) {
        syntax->more_help();
    }
}

/* Whether `word` spells this option. *value is then the text joined to it, or NULL. */
static bool spells(const option *row, const char *word, const char **value)
{
    if (word[1] != '-') {
        *value = word[2] ? word + 2 : NULL;
        return word[1] == row->letter;
    }
    size_t length = strcspn(word + 2, "=");
    *value = word[2 + length] ? word + 3 + length : NULL;
    return length == strlen(row->name) && strncmp(word + 2, row->name, length) == 0;
}

static bool store_number(const char *command, const option *row, const char *value)
{
    char *end = NULL;
    errno = 0;
    long integer = row->integer ? strtol(value, &end, 10) : 0;
    double number = row->integer ? (double)integer : strtod(value, &end);
    const char *kind = row->integer ? "a whole number" : "a number";
    if (end == value || *end || errno || !isfinite(number)) {
        return REFUSE_USAGE(command, "--%s needs %s, not '%s'", row->name, kind, value);
    }
    if (row->min < row->max && (number < row->min || number > row->max)) {
        return REFUSE_USAGE(command, "--%s needs %s from %.10g to %.10g, not '%s'", row->name, kind,
                            row->min, row->max, value);
    }
    if (row->integer) {
        *row->integer = integer;
    } else {
        *row->number = number;
    }
    return true;
}

static bool store(command_line *line, const option *row, const char *value)
{
    const char *command = line->words[0];
    if (row->flag) {
        *row->flag = true;
        return !value || REFUSE_USAGE(command, "--%s takes no value", row->name);
    }
    if (!value || !*value) {
        return REFUSE_USAGE(command, "--%s needs a value (%s)", row->name, row->argument);
    }
    if (row->text) {
        *row->text = value;
    } else if (row->list) {
        word_list_add(row->list, &line->arena, value);
    } else {
        return store_number(command, row, value);
    }
    return true;
}

/* Reads the option at *index, and moves *index on if the next word is its value. */
static bool take_option(command_line *line, const command_syntax *syntax, int *index)
{
    const char *word = line->words[*index];
    const char *value = NULL;
    for (const option *row = syntax->options; row->name; row++) {
        if (spells(row, word, &value)) {
            return store(line, row, value || row->flag ? value : line->words[++*index]);
        }
    }
    if (!spells(&help_option, word, &value) || value) {
        return REFUSE_USAGE(line->words[0], "unknown option '%s'", word);
    }
    print_help(line->words[0], syntax);
    line->status = EXIT_DONE;
    return false;
}

bool options_parse(command_line *line, const command_syntax *syntax)
{
    char **words = line->words;
    word_list *operands = &line->operands;
    line->status = EXIT_BAD_INPUT;
    bool options_ended = false;
    for (int i = 1; words[i]; i++) {
        if (options_ended || words[i][0] != '-' || !words[i][1]) {
            word_list_add(operands, &line->arena, words[i]);
        } else if (strcmp(words[i], "--") == 0) {
            options_ended = true;
        } else if (!take_option(line, syntax, &i)) {
            return false;
        }
    }
    if (operands->count < syntax->least) {
        return REFUSE_USAGE(words[0], "expected %s", syntax->synopsis);
    }
    return operands->count <= syntax->most ||
           REFUSE_USAGE(words[0], "unexpected argument '%s'", operands->words[syntax->most]);
}

static void put_value(json *out, const option *row)
{
    if (row->list) {
        json_begin_array(out, row->name);
        for (size_t i = 0; i < row->list->count; i++) {
            json_text(out, NULL, row->list->words[i]);
        }
        json_end_array(out);
    } else if (row->flag) {
        json_boolean(out, row->name, *row->flag);
    } else if (row->text) {
        json_text(out, row->name, *row->text);
    } else {
        json_number(out, row->name,
                    row->number     ? *row->number
                    : *row->integer ? (double)*row->integer
                                    : NAN);
    }
}

char *options_as_json(const option *options)
{
    char *text = NULL;
    size_t length = 0;
    json out = {.stream = open_memstream(&text, &length)};
    if (!out.stream) {
        return REPORT(NULL, "out of memory");
    }
    json_begin_object(&out, NULL);
    for (const option *row = options; row->name; row++) {
        put_value(&out, row);
    }
    json_end_object(&out);
    fclose(out.stream);
    return text;
}
