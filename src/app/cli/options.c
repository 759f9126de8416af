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

static void print_help(const command_line *line)
{
    printf("Usage: etawake %s [OPTION...] %s\n\n%s\n\nOptions:\n", line->command, line->synopsis,
           line->about);
    for (const option *row = line->options; row->name; row++) {
        print_option(row);
    }
    print_option(&help_option);
    if (line->more_help) {
        line->more_help();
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

static bool append(command_line *line, word_list *list, const char *word)
{
    const char **words = realloc(list->words, (list->count + 1) * sizeof *words);
    if (!words) {
        line->status = REPORT(EXIT_FAILED, "out of memory");
        return false;
    }
    words[list->count++] = word;
    list->words = words;
    return true;
}

static bool store_number(const command_line *line, const option *row, const char *value)
{
    char *end = NULL;
    errno = 0;
    long integer = row->integer ? strtol(value, &end, 10) : 0;
    double number = row->integer ? (double)integer : strtod(value, &end);
    const char *kind = row->integer ? "a whole number" : "a number";
    if (end == value || *end || errno || !isfinite(number)) {
        report_usage(line->command, "--%s needs %s, not '%s'", row->name, kind, value);
        return false;
    }
    if (row->min < row->max && (number < row->min || number > row->max)) {
        report_usage(line->command, "--%s needs %s from %.10g to %.10g, not '%s'", row->name, kind,
                     row->min, row->max, value);
        return false;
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
    if (row->flag && value) {
        report_usage(line->command, "--%s takes no value", row->name);
        return false;
    }
    if (row->flag) {
        *row->flag = true;
        return true;
    }
    if (!value || !*value) {
        report_usage(line->command, "--%s needs a value (%s)", row->name, row->argument);
        return false;
    }
    if (row->text) {
        *row->text = value;
        return true;
    }
    return row->list ? append(line, row->list, value) : store_number(line, row, value);
}

/* Reads the option at argv[*index], and moves *index on if the next word is its value. */
static bool take_option(command_line *line, char **argv, int *index)
{
    const char *word = argv[*index];
    const char *value = NULL;
    for (const option *row = line->options; row->name; row++) {
        if (spells(row, word, &value)) {
            return store(line, row, value || row->flag ? value : argv[++*index]);
        }
    }
    if (spells(&help_option, word, &value) && !value) {
        print_help(line);
        line->status = EXIT_DONE;
    } else {
        report_usage(line->command, "unknown option '%s'", word);
    }
    return false;
}

bool options_parse(command_line *line, int argc, char **argv)
{
    line->status = EXIT_BAD_INPUT;
    bool options_ended = false;
    for (int i = 1; i < argc; i++) {
        if (options_ended || argv[i][0] != '-' || !argv[i][1]) {
            if (!append(line, &line->operands, argv[i])) {
                return false;
            }
        } else if (strcmp(argv[i], "--") == 0) {
            options_ended = true;
        } else if (!take_option(line, argv, &i)) {
            return false;
        }
    }
    if (line->operands.count < line->least) {
        report_usage(line->command, "expected %s", line->synopsis);
        return false;
    }
    if (line->operands.count > line->most) {
        report_usage(line->command, "unexpected argument '%s'", line->operands.words[line->most]);
        return false;
    }
    line->status = EXIT_DONE;
    return true;
}

exit_status options_end(command_line *line, exit_status status)
{
    for (const option *row = line->options; row->name; row++) {
        if (row->list) {
            free(row->list->words);
        }
    }
    free(line->operands.words);
    return status;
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
