#include "readers.h"
#include "scratch.h"

#include "awc/source.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void insist(awc_status status) {
    if (status != AWC_OK) {
        fprintf(stderr, "%s\n", awc_error_message());
        abort();
    }
}

int is_fair_answer(awc_status status) {
    return status == AWC_OK || status == AWC_ERROR_FORMAT || status == AWC_ERROR_LIMIT ||
           status == AWC_ERROR_ARGUMENT || status == AWC_ERROR_NUMERIC;
}

static double bump(double x, double z, void *user) {
    (void)user;
    return exp(-60 * ((x - 0.2) * (x - 0.2) + (z - 0.3) * (z - 0.3)));
}

static void add_metal_and_spectrum(awc_maxwell *maxwell) {
    const awc_susceptibility drude = {AWC_DRUDE, 1, 1, 0.1};
    awc_geometry *geometry = NULL;
    awc_flux *flux = NULL;
    insist(awc_geometry_create(NULL, &geometry));
    insist(awc_geometry_add_box(geometry, 0, 0.6, 9, 9, (awc_material){1, 0, 1, &drude}));
    insist(awc_maxwell_set_geometry(maxwell, geometry));
    awc_geometry_destroy(geometry);
    insist(awc_maxwell_add_flux_line(maxwell, 0.4, 0.2, 0.4, 0.4, (double[]){1}, 1, &flux));
}

awc_maxwell *describe_device(awc_grid grid) {
    awc_context *context = NULL;
    awc_maxwell *maxwell = NULL;
    awc_source *source = NULL;
    awc_probe *probe = NULL;
    insist(awc_context_create(&context));
    insist(awc_context_set_threads(context, 1));
    insist(awc_maxwell_create(context, 0, 0, 1, 1, &maxwell));
    awc_context_destroy(context);
    insist(awc_maxwell_set_grid(maxwell, grid));
    insist(awc_maxwell_set_order(maxwell, 2));
    insist(awc_maxwell_set_max_level(maxwell, grid == AWC_GRID_FULL ? 4 : 5));
    insist(awc_maxwell_set_threshold(maxwell, 1e-2, AWC_SCALE_PEAK));
    insist(awc_maxwell_set_conductor(maxwell, AWC_SIDES_ALL));
    insist(awc_maxwell_set_pml(maxwell, AWC_SIDE_X_HIGH, 1));
    insist(awc_maxwell_set_initial_field(maxwell, AWC_EY, bump, NULL));
    insist(awc_maxwell_add_point_source(maxwell, AWC_EY, 0.2, 0.3, &source));
    insist(awc_source_set_gaussian(source, 1, 2));
    insist(awc_maxwell_add_probe(maxwell, AWC_EY, 0.3, 0.3, &probe));
    if (grid != AWC_GRID_POINTS)
        add_metal_and_spectrum(maxwell);
    return maxwell;
}

static unsigned char *sample_npy(int variant, size_t *size) {
    static const char *const headers[] = {
        "{'descr': '<f8', 'fortran_order': False, 'shape': (2, 3), }\n",
        "{\"shape\":(1,4L,6L),\"fortran_order\":True,\"descr\":\">i2\"}  \n"};
    const size_t length = strlen(headers[variant]), start = variant == 0 ? 10 : 12;
    *size = start + length + 48;
    unsigned char *bytes = calloc(*size, 1);
    memcpy(bytes,
           (unsigned char[]){0x93, 'N', 'U', 'M', 'P', 'Y', (unsigned char)(variant + 1), 0,
                             (unsigned char)length},
           9);
    memcpy(bytes + start, headers[variant], length);
    return bytes;
}

static awc_status feed_raster(int variant, const unsigned char *bytes, size_t size) {
    write_bytes("input", bytes, size);
    awc_raster *raster = NULL;
    const awc_status status = awc_io_read_raster("input", NULL, (awc_axes)(variant % 2), &raster);
    const double *values = NULL, *imaginary = NULL;
    int64_t nx = 0, nz = 0;
    if (status == AWC_OK) {
        insist(awc_raster_get_complex_values(raster, &values, &imaginary, &nx, &nz));
        insist(awc_io_write_npy("/dev/null", values, 2, (int64_t[]){nz, nx}, NULL));
    }
    awc_raster_destroy(raster);
    return status;
}

static unsigned char *sample_table(int variant, size_t *size) {
    static const char *const tables[] = {
        "# eps\n,0,1\n0,1.5,2e-1\n1,(1+2j),-inf # end\n",
        "\xef\xbb\xbfsep=;\r\n\"a\";b\r\n1,5;−2\r\n;\r\n\"3\";4,25;\r\n", "x\tn\n1.5\t2\n3\t4D1\n"};
    const size_t unit = variant == 2 ? 2 : 1; /* UTF-16 */
    *size = unit * strlen(tables[variant]);
    unsigned char *bytes = calloc(*size, 1);
    for (size_t i = 0; i < *size / unit; i++)
        bytes[unit * i] = (unsigned char)tables[variant][i];
    return bytes;
}

static unsigned char *sample_series(int variant, size_t *size) {
    static const char list[] = "{\"file-series-version\": \"1.0\", \"files\": [\n"
                               "  {\"time\": -2.5, \"name\": \"run_0000.hdf\"},\n"
                               "  {\"time\": -1e-3, \"name\": \"run_0001.hdf\"}\n]}\n";
    (void)variant;
    *size = strlen(list);
    return (unsigned char *)strdup(list);
}

static awc_status feed_series(int variant, const unsigned char *bytes, size_t size) {
    (void)variant;
    write_bytes("run.hdf.series", bytes, size);
    static awc_maxwell *maxwell; /* kept, since starting one costs far more than reading a list */
    if (!maxwell)
        maxwell = describe_device(AWC_GRID_FULL);
    awc_view *view = NULL;
    insist(awc_view_create(&view));
    insist(awc_view_set_size(view, 2, 2));
    const awc_status status = awc_io_append_snapshot("run", maxwell, view);
    awc_view_destroy(view);
    return status == AWC_ERROR_UNSUPPORTED ? AWC_OK : status; /* no HDF5, but the list was read */
}

/* The framing of docs/checkpoint.md. */
enum { HEAD = 12, BLOCK = 4096 };

static uint32_t get_word(const unsigned char *b) {
    return b[0] | (uint32_t)b[1] << 8 | (uint32_t)b[2] << 16 | (uint32_t)b[3] << 24;
}

static unsigned char *put_word(unsigned char *bytes, uint32_t word) {
    for (int i = 0; i < 4; i++)
        *bytes++ = (unsigned char)(word >> 8 * i);
    return bytes;
}

static uint32_t extend_crc(uint32_t crc, const unsigned char *bytes, size_t size) {
    static uint32_t table[256];
    for (uint32_t i = 0; !table[255]; i++) {
        table[i] = i;
        for (int bit = 0; bit < 8; bit++)
            table[i] = table[i] >> 1 ^ (table[i] & 1 ? 0xedb88320U : 0);
    }
    crc = ~crc;
    for (size_t i = 0; i < size; i++)
        crc = table[(crc ^ bytes[i]) & 255] ^ crc >> 8;
    return ~crc;
}

/* An archive of one array: stored, or as one raw block of deflate with its size in zip64's field.
 */
static unsigned char *sample_npz(int variant, size_t *size) {
    size_t length = 0;
    unsigned char *npy = sample_npy(variant, &length), *bytes = calloc(length + 200, 1);
    const uint32_t plain = (uint32_t)length, packed = plain + (variant ? 5 : 0);
    put_word(bytes, 0x04034b50);
    if (variant) {
        bytes[30] = 1;
        put_word(bytes + 31, plain | ~plain << 16);
    }
    unsigned char *entry = bytes + 30 + packed, *end = entry + 63;
    memcpy(bytes + (variant ? 35 : 30), npy, length);
    put_word(entry, 0x02014b50);
    entry[10] = variant ? 8 : 0;
    put_word(put_word(entry + 16, extend_crc(0, npy, length)), packed);
    put_word(put_word(entry + 24, variant ? UINT32_MAX : plain), 5 | 12 << 16);
    memcpy(entry + 46, (unsigned char[]){'a', '.', 'n', 'p', 'y', 1, 0, 8, 0}, 9);
    put_word(entry + 55, plain);
    put_word(end, 0x06054b50);
    put_word(put_word(put_word(end + 8, 1 | 1 << 16), 63), 30 + packed);
    *size = (size_t)(end + 22 - bytes);
    free(npy);
    return bytes;
}

static unsigned char *sample_checkpoint(int variant, size_t *size) {
    awc_maxwell *maxwell = describe_device((awc_grid)variant);
    insist(awc_maxwell_step(maxwell, 3));
    insist(awc_io_write_checkpoint("input", maxwell));
    awc_maxwell_destroy(maxwell);
    unsigned char *bytes = (unsigned char *)read_bytes("input", NULL);
    *size = 0;
    for (size_t at = HEAD, length; (length = get_word(bytes + at)) > 0; at += length + 8) {
        memmove(bytes + *size, bytes + at + 4, length);
        *size += length;
    }
    return bytes;
}

static void write_framed(const unsigned char *bytes, size_t size) {
    static const unsigned char head[HEAD] = {0x89, 'A', 'W', 'C', '\r', '\n', 0x1a, '\n', 3};
    unsigned char *file = malloc(HEAD + size + 8 * (size / BLOCK + 2)), *end = file + HEAD;
    memcpy(file, head, HEAD);
    uint32_t crc = head[8];
    for (size_t at = 0, length = 1; length > 0; at += length) {
        length = size - at < BLOCK ? size - at : BLOCK;
        end = put_word(end, (uint32_t)length);
        memcpy(end, bytes + at, length);
        crc = extend_crc(crc, bytes + at, length);
        end = put_word(end + length, crc);
    }
    write_bytes("input", file, (size_t)(end - file));
    free(file);
}

static awc_status feed_checkpoint(int variant, const unsigned char *bytes, size_t size) {
    write_framed(bytes, size - size % 8);
    awc_maxwell *maxwell = describe_device((awc_grid)variant);
    double energy = 0;
    awc_status status = awc_io_read_checkpoint("input", maxwell);
    if (status == AWC_OK)
        status = awc_maxwell_get_statistic(maxwell, AWC_STAT_ENERGY, &energy);
    if (status == AWC_OK)
        status = awc_maxwell_step(maxwell, 8);
    awc_maxwell_destroy(maxwell);
    return status;
}

const reader npy_reader = {2, sample_npy, feed_raster};
const reader npz_reader = {2, sample_npz, feed_raster};
const reader table_reader = {3, sample_table, feed_raster};
const reader series_reader = {1, sample_series, feed_series};
const reader checkpoint_reader = {3, sample_checkpoint, feed_checkpoint};
