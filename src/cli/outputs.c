#include "cli/outputs.h"

#include <stdlib.h>

#include "store/disk.h"
#include "store/reader.h"
#include "store/report.h"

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

bool output_has_progress(const char *output)
{
    char *checkpoint = text_format("%s.partial/checkpoint", output);
    bool found = checkpoint && disk_has(checkpoint);
    free(checkpoint);
    return found;
}
