#include "util/advice.h"

#include <string.h>
#include <unistd.h>

#include "util/host.h"
#include "util/path.h"

void advice_add(advice *command, const char *text)
{
    size_t length = strlen(text);
    if (command->length + length < sizeof command->text) {
        memcpy(command->text + command->length, text, length + 1);
    } else {
        snprintf(command->text, sizeof command->text, " a command that is too long to show");
    }
    command->length += length;
}

static void add_word(advice *command, const char *word)
{
    bool plain = *word;
    for (const char *c = word; *c; c++) {
        plain &= text_is_letter(*c) || text_is_digit(*c) || text_is_one_of(*c, "+,-./:_") ||
                 (*c == '=' && c > word);
    }
    advice_add(command, plain ? " " : " '");
    for (const char *c = word; *c; c++) {
        advice_add(command, *c == '\'' ? "'\\''" : (char[]){*c, '\0'});
    }
    advice_add(command, plain ? "" : "'");
}

void advice_add_path(advice *command, const char *path)
{
    add_word(command, path_format("%s%s", *path == '-' ? "./" : "", path).text);
}

advice advice_start(const char *words)
{
    advice command = {0};
    path_text folder;
    advice_add(&command, "\n    ");
    if (*process_job_id() && getcwd(folder.text, sizeof folder.text)) {
        advice_add(&command, "cd");
        advice_add_path(&command, folder.text);
        advice_add(&command, " && ");
    }
    advice_add(&command, words);
    return command;
}

static void add_output(advice *command, const char *output, const char *flags)
{
    advice_add(command, " -o");
    advice_add_path(command, output);
    advice_add(command, flags);
}

advice advice_for_deck(const char *verb, const char *deck, word_list overrides, const char *output,
                       const char *flags)
{
    advice command = advice_start(format_short("etawake %s", verb).text);
    advice_add_path(&command, deck);
    for (size_t i = 0; i < overrides.count; i++) {
        advice_add(&command, " --set");
        add_word(&command, overrides.words[i]);
    }
    add_output(&command, output, flags);
    return command;
}

advice advice_for_deck_in(const char *verb, const char *file, const char *output, const char *flags)
{
    advice command = advice_start("etawake info --deck");
    advice_add_path(&command, file);
    advice_add(&command, format_short(" | etawake %s /dev/stdin", verb).text);
    add_output(&command, output, flags);
    return command;
}
