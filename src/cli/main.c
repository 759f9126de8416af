#include <stdio.h>

#include "cli/commands.h"
#include "config.h"

int main(void)
{
    puts(PACKAGE_STRING);
    return EXIT_DONE;
}
