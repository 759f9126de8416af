/* The command line of one command, read from a table that also makes its --help.
 *
 *     bool force = false;
 *     const char *output = NULL;
 *     const option options[] = {
 *         {"output", 'o', "FILE", "where to write", .text = &output},
 *         {"force", 0, NULL, "replace an existing file", .flag = &force},
 *         {0},
 *     };
 *     const command_syntax syntax = {"DECK", "Runs it.", options, .least = 1, .most = 1};
 *     return options_parse(line, &syntax) ? run(line->operands.words[0]) : line->status;
 *
 * Options may come before or after operands, as `--name VALUE`, `--name=VALUE`, `-n VALUE` or
 * `-nVALUE`. Everything after `--` is an operand. Names are never abbreviated, so that a new option
 * cannot break an old script. */
#ifndef ETAWAKE_OPTIONS_H
#define ETAWAKE_OPTIONS_H

#include "util/log.h"
#include "util/text.h"

/* Exactly one destination is set. It keeps its value unless the option is given. */
typedef struct option {
    const char *name;     /* without the dashes; NULL ends the table */
    char letter;          /* 0 for none */
    const char *argument; /* its name in the help; NULL for a flag */
    const char *help;     /* wrapped when printed */
    bool *flag;
    const char **text;
    word_list *list; /* the option may be repeated */
    long *integer;   /* from min to max */
    double *number;  /* finite, and from min to max */
    double min;      /* min = max = 0 allows any value */
    double max;
} option;

typedef struct command_syntax {
    const char *synopsis; /* the operands and any required options, such as "-o FILE SHARD..." */
    const char *about;    /* printed as it is */
    const option *options;
    size_t least;            /* operands */
    size_t most;             /* SIZE_MAX for any number */
    void (*more_help)(void); /* optional; prints to standard output after the options */
} command_syntax;

typedef struct command_line {
    char **words;       /* the command's name, and its arguments up to a NULL */
    memory_arena arena; /* holds the lists of words, and guards the command */
    word_list operands; /* set by options_parse */
    exit_status status; /* what to exit with when options_parse returns false */
} command_line;

/* Returns false when the command has nothing more to do: --help was answered, or an error was
 * reported. */
bool options_parse(command_line *line, const command_syntax *syntax);

/* Every option's value under its name, with null for NULL, NaN or an integer of 0. Free it. Reports
 * a failure. */
char *options_as_json(const option *options);

#endif
