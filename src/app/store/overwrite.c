#include "store/overwrite.h"

#include <stdlib.h>

#include "util/disk.h"
#include "store/reader.h"
#include "util/log.h"

bool output_is_of(const char *path, const char *content, fingerprint print)
{
    if (!disk_has(path)) {
        return false;
    }
    reader in;
    bool same = reader_open(&in, path) && reader_holds(&in, content) &&
                hdf_text_is(in.file, "/", "fingerprint", print.text);
    reader_close(&in);
    return same;
}

saved_progress output_progress(const char *output, fingerprint print)
{
    char *path = text_format("%s.partial/checkpoint", output);
    saved_progress found = PROGRESS_NONE;
    if (path && disk_has(path)) {
        hdf_start();
        hid_t file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
        found = hdf_text_is(file, "/", "fingerprint", print.text) ? PROGRESS_OWN : PROGRESS_FOREIGN;
        hdf_close(file);
    }
    free(path);
    return found;
}
