/* Stamped results, read back by HDF5. */
#include <hdf5_hl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "harness.h"
#include "store/draft.h"
#include "store/hdf.h"
#include "store/seal.h"
#include "store/stamp.h"

enum { LONGEST_TEXT = MOST_FORMS + 20 }; /* so that forms give way */

static const layout ONE_POINT = {ETAWAKE_CARTESIAN, .columns = 1, .rows = 1, .tile_columns = 1,
                                 .tile_rows = 1};

/* Every value depends on the turn, and the shape on the length alone. */
static bool reads_back(stamp_forms *forms, size_t length, int turn)
{
    char text[LONGEST_TEXT + 1] = "";
    for (size_t n = 0; n < length; n++) {
        text[n] = (char)('a' + (n + (size_t)turn) % 26);
    }
    const double number = turn == 1 ? -INFINITY : 0.1 * turn + (double)length;
    uint64_t values[DATASET_COUNT] = {0};
    memcpy(&values[DATASET_PHI], &number, sizeof number);
    char path[] = "stamp-XXXXXX";
    int descriptor = mkstemp(path);
    bool sound = hdf_add_group(DRAFT_FILE, "inner") &&
                 hdf_put_text(DRAFT_FILE, "/", "text", text) &&
                 hdf_put_number(DRAFT_FILE, "/inner", "number", number) &&
                 hdf_put_integer(DRAFT_FILE, "phi", "integer", INT64_MIN + turn) &&
                 stamp_write(forms, descriptor, &ONE_POINT, values);
    draft_clear();
    close(descriptor);
    hid_t file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
    int64_t integer = 0;
    double phi = NAN;
    sound = sound && seal_check(path) == SEAL_INTACT && hdf_text_is(file, "/", "text", text) &&
            hdf_number_or(file, "inner", "number", NAN) == number &&
            hdf_get_integer(file, "phi", "integer", &integer) && integer == INT64_MIN + turn &&
            H5LTread_dataset_double(file, "phi", &phi) >= 0 && phi == number;
    hdf_close(file);
    unlink(path);
    return sound;
}

static void texts_of_any_length_and_new_values_read_back(void)
{
    stamp_forms forms = {0};
    for (size_t length = 0; length <= LONGEST_TEXT; length++) {
        for (int turn = 0; turn < 3; turn++) {
            CHECK(reads_back(&forms, length, turn));
        }
    }
    size_t made = forms.made;
    CHECK(made > MOST_FORMS && reads_back(&forms, LONGEST_TEXT, 7) && forms.made == made);
    CHECK(reads_back(&forms, 8, 7) && forms.made == made + 1);
    stamp_forms_free(&forms);
}

int main(void)
{
    RUN(texts_of_any_length_and_new_values_read_back);
    return harness_finish();
}
