/* A map from the brightness of a picture. Samples count as stored: they are data, so no gamma is
 * applied, as libpng's simplified interface would. */
#include "io/raster.h"

#ifdef AWC_HAVE_PNG
#include "io/bytes.h"

#include <png.h>
#include <stdlib.h>

/* Every picture is expanded to red, green, blue and alpha of 16 bits each. */
enum { PIXEL_SIZE = 8, FULL = 65535 };

typedef struct decoder {
    png_structp png;
    png_infop info;
    unsigned char *pixels;
    bool out_of_memory;
} decoder;

static void on_error(png_structp png, png_const_charp message) {
    awc_error_set("the PNG file is truncated or damaged: %s", message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message) {
    (void)png, (void)message;
}

static png_voidp allocate(png_structp png, png_alloc_size_t size) {
    void *block = malloc(size);
    ((decoder *)png_get_mem_ptr(png))->out_of_memory |= !block;
    return block;
}

static awc_status decode(decoder *d, awc_raster *raster, int64_t file_size) {
    png_set_user_limits(d->png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_keep_unknown_chunks(d->png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_read_info(d->png, d->info);
    const uint64_t shape[2] = {png_get_image_height(d->png, d->info),
                               png_get_image_width(d->png, d->info)};
    AWC_TRY(awc_raster_set_shape(raster, 2, shape));
    if (shape[0] * png_get_rowbytes(d->png, d->info) / AWC_MAX_DEFLATION > (uint64_t)file_size)
        png_error(d->png, "it claims more pixels than it can hold");
    png_set_expand_16(d->png);
    png_set_gray_to_rgb(d->png);
    png_set_add_alpha(d->png, FULL, PNG_FILLER_AFTER);
    const int passes = png_set_interlace_handling(d->png);
    png_read_update_info(d->png, d->info);
    d->pixels = awc_io_alloc(raster->rows * raster->columns, PIXEL_SIZE);
    if (!d->pixels)
        return AWC_ERROR_MEMORY;
    for (int pass = 0; pass < passes; pass++)
        for (int64_t row = raster->rows - 1; row >= 0; row--) /* the top one comes first */
            png_read_row(d->png, d->pixels + row * raster->columns * PIXEL_SIZE, NULL);
    png_read_end(d->png, NULL);
    return AWC_OK;
}

static awc_status decode_or_catch(decoder *d, awc_raster *raster, int64_t file_size) {
    if (setjmp(png_jmpbuf(d->png)))
        return d->out_of_memory ? AWC_FAIL(AWC_ERROR_MEMORY, "libpng cannot allocate its buffers")
                                : AWC_ERROR_FORMAT;
    return decode(d, raster, file_size);
}

/* The brightness of a pixel that lies on white, by the weights of sRGB. Returns if it is grey. */
static bool find_brightness(const unsigned char *pixel, double *brightness) {
    double rgba[4];
    for (size_t i = 0; i < 4; i++)
        rgba[i] = (double)awc_decode_bits(pixel + 2 * i, 2, true) / FULL;
    const bool grey = rgba[0] == rgba[1] && rgba[1] == rgba[2];
    const double own = grey ? rgba[0] : 0.2126 * rgba[0] + 0.7152 * rgba[1] + 0.0722 * rgba[2];
    *brightness = rgba[3] * own + (1 - rgba[3]);
    return grey || rgba[3] == 0;
}

/* The brightness of a colour scale is not its value, but two colours can only mean 0 and 1. */
static awc_status convert(const unsigned char *pixels, awc_raster *raster) {
    AWC_TRY(awc_raster_allocate(raster));
    const int64_t count = raster->rows * raster->columns;
    double *values = raster->values, darkest = 1, lightest = 0;
    bool grey = true;
    for (int64_t i = 0; i < count; i++) {
        grey &= find_brightness(pixels + i * PIXEL_SIZE, &values[i]);
        darkest = values[i] < darkest ? values[i] : darkest;
        lightest = values[i] > lightest ? values[i] : lightest;
    }
    for (int64_t i = 0; i < count && !grey; i++) {
        if ((values[i] == darkest) == (values[i] == lightest))
            return AWC_FAIL(AWC_ERROR_FORMAT,
                            "the picture is in colour, and has not exactly two colours; save it "
                            "in shades of grey, as with matplotlib's cmap='gray'");
        values[i] = values[i] == lightest;
    }
    return AWC_OK;
}

awc_status awc_raster_read_png(awc_raster *raster, FILE *stream, int64_t file_size) {
    decoder d = {0};
    d.png = png_create_read_struct_2(PNG_LIBPNG_VER_STRING, NULL, on_error, on_warning, &d,
                                     allocate, NULL);
    d.info = png_create_info_struct(d.png);
    png_init_io(d.png, stream);
    awc_status status = d.info ? decode_or_catch(&d, raster, file_size)
                               : AWC_FAIL(AWC_ERROR_MEMORY, "libpng cannot allocate its state");
    png_destroy_read_struct(&d.png, &d.info, NULL);
    if (status == AWC_OK && d.pixels)
        status = convert(d.pixels, raster);
    free(d.pixels);
    raster->is_picture = true;
    return status;
}
#else
awc_status awc_raster_read_png(awc_raster *raster, FILE *stream, int64_t file_size) {
    (void)raster, (void)stream, (void)file_size;
    return AWC_FAIL(AWC_ERROR_UNSUPPORTED,
                    "libawc-io was built without libpng; build it with -Dpng=enabled");
}
#endif
