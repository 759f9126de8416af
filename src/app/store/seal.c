#include "store/seal.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "util/checksum.h"
#include "util/disk.h"

/* The seal's numbers have 8 bytes each, the lowest first, as HDF5's have. */
enum { ARRAYS_START, ARRAYS_END, SUM, MARK, SEAL_NUMBERS };
enum { WORD = 8, SEAL_BYTES = SEAL_NUMBERS * WORD, SUPERBLOCK_BYTES = 56, BLOCK_BYTES = 1 << 16 };

static const uint64_t SEAL_MARK = UINT64_C(0x31656b6177617465);      /* "etawake1" */
static const uint64_t HDF5_SIGNATURE = UINT64_C(0x0a1a0a0d46444889); /* "\211HDF\r\n\032\n" */

static uint64_t word_at(const uint8_t *bytes)
{
    uint64_t word = 0;
    for (int n = WORD; n-- > 0;) {
        word = word << WORD | bytes[n];
    }
    return word;
}

/* Returns 0, or the cause of a failure. */
static int add_bytes(int descriptor, uint64_t from, uint64_t to, uint64_t *sum)
{
    uint8_t block[BLOCK_BYTES + WORD];
    int cause = 0;
    for (uint64_t count = 0; cause == 0 && from < to; from += count) {
        count = to - from < BLOCK_BYTES ? to - from : BLOCK_BYTES;
        cause = disk_read_at(descriptor, from, block, count);
        memset(block + count, 0, WORD);
        for (uint64_t n = 0; cause == 0 && n < count; n += WORD) {
            *sum = checksum_word(*sum, word_at(block + n));
        }
    }
    return cause;
}

static int find_sum(int descriptor, const uint64_t seal[SEAL_NUMBERS], uint64_t end, uint64_t *sum)
{
    *sum = checksum_word(checksum_word(CHECKSUM_START, seal[ARRAYS_START]), seal[ARRAYS_END]);
    int cause = add_bytes(descriptor, 0, seal[ARRAYS_START], sum);
    return cause != 0 ? cause : add_bytes(descriptor, seal[ARRAYS_END], end, sum);
}

bool seal_file(int descriptor, uint64_t arrays_start, uint64_t arrays_end)
{
    struct stat status;
    if (fstat(descriptor, &status) != 0) {
        return false;
    }
    uint64_t end = (uint64_t)status.st_size;
    uint64_t seal[SEAL_NUMBERS] = {arrays_start, arrays_end, 0, SEAL_MARK};
    int cause = find_sum(descriptor, seal, end, &seal[SUM]);
    uint8_t bytes[SEAL_BYTES];
    for (int n = 0; n < SEAL_BYTES; n++) {
        bytes[n] = (uint8_t)(seal[n / WORD] >> WORD * (n % WORD));
    }
    cause = cause != 0 ? cause : disk_write_at(descriptor, end, bytes, sizeof bytes);
    errno = cause == DISK_ENDED ? EIO : cause;
    return cause == 0;
}

bool seal_path(const char *path)
{
    int descriptor = open(path, O_RDWR);
    if (descriptor < 0) {
        return false;
    }
    bool sealed = seal_file(descriptor, 0, 0) && disk_sync(descriptor);
    return close(descriptor) == 0 && sealed;
}

/* Where the file ends, if its superblock has addresses of 8 bytes; else 0. */
static uint64_t stated_end(const uint8_t superblock[static SUPERBLOCK_BYTES])
{
    static const struct {
        int address_size;
        int end;
    } places[] = {{13, 40}, {13, 44}, {9, 28}, {9, 28}}; /* by its version */
    uint8_t version = superblock[WORD];
    return version < sizeof places / sizeof *places &&
                   superblock[places[version].address_size] == WORD
               ? word_at(superblock + places[version].end)
               : 0;
}

/* It may follow a user block of 512 bytes times a power of two. */
static bool has_later_signature(int descriptor, uint64_t size)
{
    uint8_t bytes[WORD];
    bool found = false;
    for (uint64_t at = 512; !found && at + WORD <= size; at *= 2) {
        found = disk_read_at(descriptor, at, bytes, WORD) == 0 && word_at(bytes) == HDF5_SIGNATURE;
    }
    return found;
}

/* A seal that has lost its mark still shows in the length of the file. */
static seal_state judge_unmarked(const uint8_t superblock[static SUPERBLOCK_BYTES], uint64_t size)
{
    uint64_t end = stated_end(superblock);
    return end == 0 || end == size || end + SEAL_BYTES < size ? SEAL_ABSENT
           : end + SEAL_BYTES == size                         ? SEAL_BROKEN
                                                              : SEAL_CUT_OFF;
}

static seal_state judge_marked(int descriptor, const uint64_t seal[SEAL_NUMBERS], uint64_t end)
{
    uint64_t sum = 0;
    if (seal[ARRAYS_START] > seal[ARRAYS_END] || seal[ARRAYS_END] > end) {
        return SEAL_BROKEN;
    }
    errno = find_sum(descriptor, seal, end, &sum);
    return errno > 0 ? SEAL_UNREADABLE : errno == 0 && sum == seal[SUM] ? SEAL_INTACT : SEAL_BROKEN;
}

static seal_state judge(int descriptor, uint64_t size)
{
    uint8_t superblock[SUPERBLOCK_BYTES] = {0};
    uint8_t bytes[SEAL_BYTES] = {0};
    bool is_short = size < sizeof superblock;
    int cause = disk_read_at(descriptor, 0, superblock, is_short ? size : sizeof superblock);
    if (cause == 0 && !is_short) {
        cause = disk_read_at(descriptor, size - SEAL_BYTES, bytes, sizeof bytes);
    }
    if (cause != 0) {
        errno = cause;
        return cause == DISK_ENDED ? SEAL_CUT_OFF : SEAL_UNREADABLE;
    }
    uint64_t seal[SEAL_NUMBERS];
    for (size_t n = 0; n < SEAL_NUMBERS; n++) {
        seal[n] = word_at(bytes + n * WORD);
    }
    if (word_at(superblock) != HDF5_SIGNATURE) {
        return has_later_signature(descriptor, size) ? SEAL_ABSENT
               : seal[MARK] == SEAL_MARK             ? SEAL_BROKEN
                                                     : SEAL_FOREIGN;
    }
    return is_short                  ? SEAL_CUT_OFF
           : seal[MARK] == SEAL_MARK ? judge_marked(descriptor, seal, size - SEAL_BYTES)
                                     : judge_unmarked(superblock, size);
}

seal_state seal_check(const char *path)
{
    int descriptor = open(path, O_RDONLY);
    if (descriptor < 0) {
        return SEAL_UNREADABLE;
    }
    struct stat status;
    seal_state state = fstat(descriptor, &status) == 0 ? judge(descriptor, (uint64_t)status.st_size)
                                                       : SEAL_UNREADABLE;
    int cause = errno;
    close(descriptor);
    errno = cause;
    return state;
}
