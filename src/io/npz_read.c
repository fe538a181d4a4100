/* An .npz file is a zip archive of .npy files, named after their arrays. */
#include "io/npy.h"

#ifdef AWC_HAVE_ZLIB
#include "io/choice.h"
#include "io/zip.h"

#include <string.h>

static awc_status read_bytes(void *reader, void *bytes, size_t size) {
    return awc_zip_read(reader, bytes, size);
}

/* Reads the header alone if there is no raster. */
static awc_status read_member(const awc_zip *zip, const awc_zip_member *member,
                              awc_npy_header *header, awc_raster *raster) {
    awc_zip_reader reader;
    AWC_TRY(awc_zip_begin(zip, member, &reader));
    awc_npy_source source = {read_bytes, &reader, (int64_t)member->size};
    const awc_status status =
        raster ? awc_npy_read(&source, raster) : awc_npy_read_header(&source, header);
    awc_zip_end(&reader);
    return awc_io_blame(status, member->name);
}

/* Cuts ".npy" off the name. macOS adds members that only look like arrays. */
static bool names_an_array(char *name) {
    const size_t length = strlen(name);
    if (length < 4 || strcmp(name + length - 4, ".npy") != 0 || !strncmp(name, "__MACOSX/", 9))
        return false;
    name[length - 4] = '\0';
    return true;
}

static awc_status find_named(awc_zip zip, const char *name, awc_zip_member *member, bool *found) {
    while (name && !*found && zip.remaining > 0) {
        AWC_TRY(awc_zip_next(&zip, member));
        *found = strcmp(member->name, name) == 0 ||
                 (names_an_array(member->name) && strcmp(member->name, name) == 0);
    }
    return AWC_OK;
}

static awc_status choose(awc_zip zip, const char *missing, awc_zip_member *best) {
    awc_choice choice = {0};
    bool any = false;
    while (zip.remaining > 0) {
        awc_zip_member member;
        awc_npy_header header = {0};
        AWC_TRY(awc_zip_next(&zip, &member));
        if (!names_an_array(member.name))
            continue;
        any = true;
        AWC_TRY(read_member(&zip, &member, &header, NULL));
        const bool text = header.type[1] == 'U' || header.type[1] == 'S';
        if (!text && awc_choice_offer(&choice, member.name, header.rank, header.shape))
            *best = member;
    }
    if (!any)
        return AWC_FAIL(AWC_ERROR_FORMAT, "the zip archive holds no .npy array; unpack it, or if "
                                          "it is a spreadsheet, save it as CSV");
    return awc_choice_settle(&choice, missing);
}

awc_status awc_raster_read_npz(awc_raster *raster, FILE *stream, const char *name,
                               int64_t file_size) {
    awc_zip zip;
    awc_zip_member member = {0};
    bool found = false;
    AWC_TRY(awc_zip_open(stream, file_size, &zip));
    AWC_TRY(find_named(zip, name, &member, &found));
    if (!found)
        AWC_TRY(choose(zip, name, &member));
    return read_member(&zip, &member, NULL, raster);
}
#else
awc_status awc_raster_read_npz(awc_raster *raster, FILE *stream, const char *name,
                               int64_t file_size) {
    (void)raster, (void)stream, (void)name, (void)file_size;
    return AWC_FAIL(AWC_ERROR_UNSUPPORTED,
                    "libawc-io was built without zlib; build it with -Dzlib=enabled, or use .npy");
}
#endif
