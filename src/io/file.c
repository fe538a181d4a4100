#ifdef __APPLE__
#define _DARWIN_C_SOURCE /* strict POSIX hides F_FULLFSYNC */
#endif

#include "io/file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <locale.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#ifdef __APPLE__
#include <xlocale.h>
#endif

enum { MAX_DRAFTS = 1000, MAX_LINKS = 40 };

void *awc_io_alloc(int64_t count, size_t size) {
    void *block = (uint64_t)count <= SIZE_MAX ? calloc(count ? (size_t)count : 1, size) : NULL;
    if (!block)
        awc_error_set("cannot allocate %" PRId64 " items of %zu bytes", count, size);
    return block;
}

awc_status awc_io_check_stride(const char *name, int64_t stride, int64_t count) {
    const int64_t most = (INT64_C(1) << 56) / (count > 1 ? count : 1);
    AWC_REQUIRE(awc_within(stride, -most, most),
                "%s is %" PRId64 "; for %" PRId64 " values it must be within %" PRId64 " of 0",
                name, stride, count, most);
    return AWC_OK;
}

awc_status awc_io_fail(const char *action, const char *path) {
    const int code = errno;
    char reason[128] = "unknown error";
    (void)strerror_r(code, reason, sizeof reason);
    return AWC_FAIL(code == ENOMEM ? AWC_ERROR_MEMORY : AWC_ERROR_IO, "cannot %s '%.300s': %s",
                    action, path, reason);
}

awc_status awc_io_blame(awc_status status, const char *path) {
    if (status != AWC_OK)
        awc_error_set("'%.200s': %s", path, awc_error_message());
    return status;
}

awc_status awc_io_format_path(char *path, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(path, AWC_IO_PATH_SIZE, format, arguments);
    va_end(arguments);
    AWC_REQUIRE(length >= 0 && length < AWC_IO_PATH_SIZE,
                "the path '%.60s...' has %d bytes; it must have fewer than %d", path, length,
                AWC_IO_PATH_SIZE);
    return AWC_OK;
}

void awc_io_list_name(char *list, size_t size, const char *name) {
    const size_t used = strlen(list), room = size - used;
    if ((size_t)snprintf(list + used, room, "%s%s", used ? ", " : "", name) >= room)
        memcpy(list + size - 4, "...", 4);
}

awc_status awc_io_read(const char *path, awc_io_reader_fn reader, void *subject) {
    struct stat file;
    if (stat(path, &file) != 0)
        return awc_io_fail("read", path);
    if (!S_ISREG(file.st_mode))
        return AWC_FAIL(AWC_ERROR_IO, "cannot read '%.300s': it is not a regular file", path);
    FILE *stream = fopen(path, "rbe");
    if (!stream)
        return awc_io_fail("read", path);
    awc_status status = reader(stream, file.st_size, subject);
    status = ferror(stream) ? awc_io_fail("read", path) : awc_io_blame(status, path);
    fclose(stream);
    return status;
}

void awc_io_put_number(FILE *stream, double value) {
    char text[32] = "nan";
    for (int digits = 15; digits <= 17 && !isnan(value); digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value);
        if (strtod(text, NULL) == value)
            break;
    }
    fputs(text, stream);
}

typedef struct writing {
    const char *path;
    awc_io_care care;
    awc_io_contents_fn contents;
    const void *subject;
} writing;

static awc_status write_in_c_locale(const writing *job, FILE *stream) {
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return awc_io_fail("allocate a locale for", job->path);
    const locale_t callers = uselocale(plain);
    const awc_status status = job->contents(stream, job->subject);
    const int code = errno;
    uselocale(callers);
    freelocale(plain);
    errno = code;
    return status;
}

/* On macOS fsync stops at the drive's cache. Not every file system there can do better. */
static int sync_to_disk(int descriptor) {
#ifdef F_FULLFSYNC
    if (fcntl(descriptor, F_FULLFSYNC) == 0)
        return 0;
#endif
    return fsync(descriptor);
}

/* File systems may report a full disk as late as fsync or close. EINVAL means nothing to sync. */
static awc_status write_and_close(const writing *job, int descriptor) {
    FILE *stream = fdopen(descriptor, "wb");
    if (!stream) {
        const awc_status status = awc_io_fail("write", job->path);
        close(descriptor);
        return status;
    }
    awc_status status = write_in_c_locale(job, stream);
    if (ferror(stream) || fflush(stream) != 0 ||
        (status == AWC_OK && job->care == AWC_IO_DURABLE && sync_to_disk(descriptor) != 0 &&
         errno != EINVAL))
        status = awc_io_fail("write", job->path);
    if (fclose(stream) != 0 && status == AWC_OK)
        status = awc_io_fail("write", job->path);
    return status;
}

typedef enum entry_kind { ORDINARY, OWN_DESCRIPTOR, OTHER_DESCRIPTOR } entry_kind;

static const char *name_of(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* Whether a path such as /dev/fd/1 stands for a file that this or another process has open. */
static entry_kind classify_entry(const char *path) {
    static const char *const own[] = {"/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"};
    const char *name = name_of(path);
    char copy[AWC_IO_PATH_SIZE];
    memcpy(copy, path, strlen(path) + 1);
    struct stat folder, known;
    if (!name[0] || name[strspn(name, "0123456789")] || stat(dirname(copy), &folder) != 0)
        return ORDINARY;
    for (size_t i = 0; i < sizeof own / sizeof *own; i++)
        if (stat(own[i], &known) == 0 && known.st_dev == folder.st_dev &&
            known.st_ino == folder.st_ino)
            return OWN_DESCRIPTOR;
    return stat("/proc/self/fd", &known) == 0 && known.st_dev == folder.st_dev ? OTHER_DESCRIPTOR
                                                                               : ORDINARY;
}

/* Renaming onto a symbolic link would replace the link, not the file that it names. The trail ends
 * at a descriptor, whose file belongs to whoever opened it. */
static awc_status follow_links(const char *path, char *target) {
    AWC_TRY(awc_io_format_path(target, "%s", path));
    for (int depth = 0; depth < MAX_LINKS; depth++) {
        char link[AWC_IO_PATH_SIZE], holder[AWC_IO_PATH_SIZE];
        const ssize_t length = readlink(target, link, sizeof link - 1);
        if (length < 0 || classify_entry(target) != ORDINARY)
            return AWC_OK;
        link[length] = '\0';
        memcpy(holder, target, strlen(target) + 1);
        AWC_TRY(link[0] == '/' ? awc_io_format_path(target, "%s", link)
                               : awc_io_format_path(target, "%s/%s", dirname(holder), link));
    }
    errno = ELOOP;
    return awc_io_fail("write", path);
}

/* How much of a path to keep so that it grows no longer by a suffix. Characters stay whole. */
static size_t make_room(const char *path, size_t suffix) {
    const size_t folder = (size_t)(name_of(path) - path), length = strlen(path);
    size_t kept = length - folder > suffix ? length - suffix : folder;
    while (kept > folder && ((unsigned char)path[kept] & 0xc0) == 0x80)
        kept--;
    return kept;
}

static awc_status create_draft(const char *target, char *draft, int *descriptor) {
    bool shorten = false;
    for (int number = 0; number < MAX_DRAFTS; number++) {
        char suffix[48];
        snprintf(suffix, sizeof suffix, ".part-%ld-%d", (long)getpid(), number);
        shorten |= strlen(target) + strlen(suffix) >= AWC_IO_PATH_SIZE;
        const size_t kept = shorten ? make_room(target, strlen(suffix)) : strlen(target);
        AWC_TRY(awc_io_format_path(draft, "%.*s%s", (int)kept, target, suffix));
        *descriptor = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (*descriptor >= 0)
            return AWC_OK;
        if (errno == ENAMETOOLONG && !shorten)
            shorten = true;
        else if (errno != EEXIST)
            break;
    }
    return awc_io_fail("write", target);
}

/* The file is in place by now, so a folder that cannot be synced is no failure. */
static void sync_folder_of(char *path) {
    const int folder = open(dirname(path), O_RDONLY | O_CLOEXEC);
    if (folder >= 0) {
        (void)sync_to_disk(folder);
        close(folder);
    }
}

static awc_status write_and_rename(const writing *job, char *target, const struct stat *earlier) {
    char draft[AWC_IO_PATH_SIZE];
    int descriptor = -1;
    AWC_TRY(create_draft(target, draft, &descriptor));
    if (earlier)
        (void)fchmod(descriptor, earlier->st_mode & 0777);
    awc_status status = write_and_close(job, descriptor);
    if (status == AWC_OK && rename(draft, target) != 0)
        status = awc_io_fail("replace", job->path);
    if (status != AWC_OK)
        unlink(draft);
    else if (job->care == AWC_IO_DURABLE)
        sync_folder_of(target);
    return status;
}

/* A copy of the descriptor shares its position, so the caller's own output goes on after ours.
 * Pipes and devices have none, and are opened anew in case the caller's does not block. */
static int open_descriptor(const char *path, const struct stat *file) {
    const int number = (int)strtol(name_of(path), NULL, 10);
    if (number == STDOUT_FILENO || number == STDERR_FILENO)
        (void)fflush(number == STDOUT_FILENO ? stdout : stderr);
    return S_ISREG(file->st_mode) || S_ISSOCK(file->st_mode) ? fcntl(number, F_DUPFD_CLOEXEC, 0)
                                                             : open(path, O_WRONLY | O_CLOEXEC);
}

awc_status awc_io_replace(const char *path, awc_io_care care, awc_io_contents_fn contents,
                          const void *subject) {
    AWC_REQUIRE(path && path[0], "path is %s; it must name a file", path ? "empty" : "NULL");
    const writing job = {path, care, contents, subject};
    char target[AWC_IO_PATH_SIZE];
    AWC_TRY(follow_links(path, target));
    struct stat earlier;
    if (stat(path, &earlier) != 0)
        return write_and_rename(&job, target, NULL);
    const entry_kind kind = classify_entry(target);
    const bool regular = S_ISREG(earlier.st_mode);
    if (regular && kind == ORDINARY)
        return access(path, W_OK) == 0 ? write_and_rename(&job, target, &earlier)
                                       : awc_io_fail("write", path);
    const int descriptor = kind == OWN_DESCRIPTOR
                               ? open_descriptor(target, &earlier)
                               : open(path, O_WRONLY | O_CLOEXEC | (regular ? O_APPEND : 0));
    return descriptor >= 0 ? write_and_close(&job, descriptor) : awc_io_fail("write", path);
}
