#include "io/canvas.h"

#ifdef AWC_HAVE_PNG
#include <png.h>

_Static_assert(sizeof(awc_colour) == 3, "libpng takes the pixels as packed bytes");

/* With a valid image, libpng fails only for memory or for the stream, which the caller checks. */
awc_status awc_canvas_put_png(const awc_canvas *canvas, FILE *stream) {
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (png_uint_32)canvas->width,
                       .height = (png_uint_32)canvas->height,
                       .format = PNG_FORMAT_RGB};
    if (!png_image_write_to_stdio(&image, stream, 0, canvas->pixels, 0, NULL))
        return AWC_FAIL(AWC_ERROR_MEMORY, "libpng cannot allocate the picture: %s", image.message);
    return AWC_OK;
}
#else
awc_status awc_canvas_put_png(const awc_canvas *canvas, FILE *stream) {
    (void)canvas, (void)stream;
    return AWC_FAIL(AWC_ERROR_UNSUPPORTED,
                    "libawc-io was built without libpng; build it with -Dpng=enabled");
}
#endif
