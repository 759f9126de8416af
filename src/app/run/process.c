#include "run/process.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

long process_variable(const char *name)
{
    const char *text = getenv(name);
    char *end = NULL;
    long number = text ? strtol(text, &end, 10) : -1;
    return end == text ? -1 : number;
}

short_text process_entry(pid_t process, const char *file, char separator, const char *start)
{
    short_text found = {""};
    FILE *stream = fopen(format_short("/proc/%ld/%s", (long)process, file).text, "r");
    if (!stream) {
        return found;
    }
    char *entry = NULL;
    for (size_t size = 0; !*found.text && getdelim(&entry, &size, separator, stream) > 0;) {
        if (strncmp(entry, start, strlen(start)) == 0) {
            found = format_short("%s", entry);
        }
    }
    free(entry);
    fclose(stream);
    return found;
}

static unsigned long long status_number(pid_t process, const char *key, int base)
{
    short_text line = process_entry(process, "status", '\n', key);
    return *line.text ? strtoull(line.text + strlen(key), NULL, base) : 0;
}

pid_t process_parent(pid_t process)
{
    return (pid_t)status_number(process, "PPid:", 10);
}

bool process_ignores(pid_t process, int signal_number)
{
    return status_number(process, "SigIgn:", 16) >> (signal_number - 1) & 1;
}
