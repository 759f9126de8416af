/* How a command, or a step of one, ended. A step that returns any but the first has said why. */
#ifndef ETAWAKE_STATUS_H
#define ETAWAKE_STATUS_H

#include "etawake.h"

typedef enum exit_status {
    EXIT_DONE = 0,
    EXIT_FAILED = 1,    /* a failure while running */
    EXIT_BAD_INPUT = 2, /* a bad deck or command line */
    EXIT_MISSED = 3,    /* written, but some points missed the tolerance */
    EXIT_RESUMABLE = 75 /* stopped early; --resume finishes it */
} exit_status;

static inline exit_status status_of_code(etawake_code code)
{
    return code == ETAWAKE_OK          ? EXIT_DONE
           : code == ETAWAKE_CANCELLED ? EXIT_RESUMABLE
           : code == ETAWAKE_NO_MEMORY ? EXIT_FAILED
                                       : EXIT_BAD_INPUT;
}

#endif
