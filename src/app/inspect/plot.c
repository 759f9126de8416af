#include "inspect/plot.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "plot_paths.h"
#include "store/old_drag.h"
#include "store/overwrite.h"
#include "store/reader.h"
#include "util/log.h"

/* An installed program never looks in the source tree, which may since have changed or gone. If its
 * prefix is staged or has been moved, the script lies at the usual place beside it. */
static path_text script_path(void)
{
    static const char *const uninstalled[] = {
        BUILD_FOLDER "/etawake", BUILD_FOLDER "/.libs/etawake", BUILD_FOLDER "/.libs/lt-etawake"};
    for (size_t i = 0; i < sizeof uninstalled / sizeof *uninstalled; i++) {
        if (path_same_file("/proc/self/exe", uninstalled[i])) {
            return path_format("%s/plot.py", SOURCE_SCRIPTS);
        }
    }
    path_text installed = path_format("%s/plot.py", INSTALLED_SCRIPTS);
    path_text program;
    if (access(installed.text, R_OK) == 0 || !realpath("/proc/self/exe", program.text)) {
        return installed;
    }
    path_text moved = path_beside(program.text, "../share/etawake/python/plot.py");
    return access(moved.text, R_OK) == 0 ? moved : installed;
}

/* Returns only on failure. */
static exit_status run_script(word_list paths, const char *output, const char *view)
{
    const char *python = getenv("ETAWAKE_PYTHON");
    python = python && *python ? python : CONFIGURED_PYTHON;
    if (strcmp(python, "no") == 0) {
        return REPORT(EXIT_FAILED,
                      "plotting needs Python 3.8 or later with matplotlib and h5py, and configure "
                      "found none; "
                      "install them (python3-matplotlib and python3-h5py on Debian) and set "
                      "ETAWAKE_PYTHON to that Python, or use 'etawake export'");
    }
    const path_text script = script_path();
    if (access(script.text, R_OK) != 0) {
        return REPORT(EXIT_FAILED, "cannot read %s: %s; run 'make install' again", script.text,
                      strerror(errno));
    }
    const char *start[] = {python, "-B", script.text, paths.words[0], output, view};
    size_t count = sizeof start / sizeof *start;
    const char **words = calloc(count + paths.count, sizeof *words); /* the last stays NULL */
    if (!words) {
        return REPORT(EXIT_FAILED, "out of memory");
    }
    memcpy(words, start, sizeof start);
    memcpy(words + count, paths.words + 1, (paths.count - 1) * sizeof *words);
    execvp(python, (char *const *)words);
    int cause = errno;
    free(words);
    return REPORT(EXIT_FAILED,
                  "cannot start %s: %s; set ETAWAKE_PYTHON to a Python with matplotlib and h5py",
                  python, strerror(cause));
}

static bool is_drawable(const char *path)
{
    reader in;
    bool drawable = open_result_or_sweep(&in, path);
    if (drawable && reader_holds(&in, "sweep")) { /* no other figure shows a drag */
        old_drag_warn(&in);
    }
    reader_close(&in);
    return drawable;
}

exit_status plot_results(word_list paths, const char *minus, const char *output, const char *view)
{
    path_text beside = path_with_extension(paths.words[0], ".png");
    output = output ? output : beside.text;
    const char *role = paths.count > 1 ? "one of the results" : "the result itself";
    if (!overwrite_spares(output, paths, role) || !overwrite_allows(output, true)) {
        return EXIT_BAD_INPUT;
    }
    for (size_t i = 0; i < paths.count; i++) {
        if (!is_drawable(paths.words[i])) {
            return EXIT_BAD_INPUT;
        }
    }
    return minus && !is_drawable(minus) ? EXIT_BAD_INPUT : run_script(paths, output, view);
}
