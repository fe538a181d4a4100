/* Pictures, read back with libpng. */
#include "readers.h"
#include "scratch.h"
#include "support/testing.h"

#include <png.h>

enum { LEFT = 72, TOP = 48, SIDE = 101 }; /* where the panel lies, and its pixels */

typedef struct image {
    int width, height;
    unsigned char (*pixels)[3];
} image;

static image read_image(void) {
    png_image png = {.version = PNG_IMAGE_VERSION};
    ck_assert(png_image_begin_read_from_file(&png, "p.png"));
    png.format = PNG_FORMAT_RGB;
    const image result = {(int)png.width, (int)png.height,
                          malloc((size_t)3 * png.width * png.height)};
    ck_assert(png_image_finish_read(&png, NULL, result.pixels, 0, NULL));
    return result;
}

/* The pixel at (x, z) of a panel that shows the unit square. */
static const unsigned char *pixel_at(const image *im, double x, double z) {
    return im
        ->pixels[(TOP + lround((1 - z) * (SIDE - 1))) * im->width + LEFT + lround(x * (SIDE - 1))];
}

static int redness(const unsigned char *pixel) {
    return pixel[0] - pixel[2];
}

static awc_view *small_view(unsigned layers) {
    awc_view *view = NULL;
    OK(awc_view_create(&view));
    OK(awc_view_set_size(view, SIDE, SIDE));
    OK(awc_view_set_layers(view, layers));
    return view;
}

static image draw(awc_maxwell *maxwell, unsigned layers) {
    awc_view *view = small_view(layers);
    awc_polarization polarization = AWC_TM;
    OK(awc_maxwell_get_polarization(maxwell, &polarization));
    OK(awc_io_write_png("p.png", maxwell, polarization == AWC_TM ? AWC_EY : AWC_HY, view));
    awc_view_destroy(view);
    return read_image();
}

START_TEST(x_runs_right_and_z_runs_up) {
    awc_view *view = small_view(0);
    OK(awc_io_write_array_png("p.png", NULL, (double[]){0, 1, -1, 0}, 2, 2, 1, 2, view));
    const image im = read_image();
    ck_assert_int_gt(redness(pixel_at(&im, 0.9, 0.1)), 80);
    ck_assert_int_lt(redness(pixel_at(&im, 0.1, 0.9)), -80);
    ck_assert_mem_eq(pixel_at(&im, 0.5, 0.5), "\xff\xff\xff", 3);
    free(im.pixels);
    awc_view_destroy(view);
}
END_TEST

START_TEST(the_field_and_its_grid_are_drawn) {
    awc_maxwell *maxwell = describe_device((awc_grid)_i);
    if (_i == AWC_GRID_TILES)
        OK(awc_maxwell_set_min_level(maxwell, 4)); /* or one level, all in use, would be drawn */
    const image plain = draw(maxwell, 0), over = draw(maxwell, AWC_LAYER_GRID);
    const image beside = draw(maxwell, AWC_LAYER_GRID_BESIDE);
    ck_assert_int_gt(redness(pixel_at(&plain, 0.2, 0.3)), 60);
    ck_assert_int_lt(abs(redness(pixel_at(&plain, 0.8, 0.8))), 3);
    const bool same =
        memcmp(plain.pixels, over.pixels, (size_t)3 * plain.width * plain.height) == 0;
    ck_assert(same == (_i == AWC_GRID_FULL));
    ck_assert(beside.width == 2 * plain.width && beside.height == plain.height);
    free(plain.pixels);
    free(over.pixels);
    free(beside.pixels);
    awc_maxwell_destroy(maxwell);
}
END_TEST

START_TEST(an_outline_follows_its_shape) {
    awc_geometry *geometry = NULL;
    awc_maxwell *maxwell = NULL;
    OK(awc_geometry_create(NULL, &geometry));
    OK(awc_geometry_add_circle(geometry, 0.45, 0.6, 0.3, awc_dielectric(_i < 2 ? 12 : 1.1)));
    OK(awc_maxwell_create(NULL, 0, 0, 1, 1, &maxwell));
    OK(awc_maxwell_set_polarization(maxwell, (awc_polarization)(_i % 2)));
    OK(awc_maxwell_set_max_level(maxwell, 6));
    OK(awc_maxwell_set_geometry(maxwell, geometry));
    const image im = draw(maxwell, AWC_LAYER_GEOMETRY);
    int dark = 0;
    for (int n = 0; n < SIDE * SIDE; n++) {
        const int i = n % SIDE, k = n / SIDE;
        const double x = i / (SIDE - 1.0), z = k / (SIDE - 1.0);
        if (pixel_at(&im, x, z)[0] < 160) {
            ck_assert_double_eq_tol(hypot(x - 0.45, z - 0.6), 0.3, 0.02);
            dark++;
        }
    }
    ck_assert_int_gt(dark, 170); /* the circle is 188 pixels round */
    free(im.pixels);
    awc_maxwell_destroy(maxwell);
    awc_geometry_destroy(geometry);
}
END_TEST

START_TEST(awkward_values_boxes_and_titles_are_drawn) {
    static const double values[][4] = {
        {0}, {NAN, INFINITY, -INFINITY, 1}, {1e308, -1e308}, {5e-324}};
    static const double boxes[][4] = {
        {0, 0, 1e-9, 1e9}, {-8e307, 0, 8e307, 1}, {1, 1, 1 + 3e-16, 2}, {0, 0, 1e-307, 1e-307}};
    awc_view *view = NULL;
    OK(awc_view_create(&view));
    OK(awc_view_set_box(view, boxes[_i][0], boxes[_i][1], boxes[_i][2], boxes[_i][3]));
    OK(awc_view_set_title(view,
                          "ε µ ζ λ ² 漢 \x01\x7f\xff a title far wider than its picture \xe2"));
    if (_i == 3)
        OK(awc_view_set_size(view, 2, 2));
    OK(awc_io_write_array_png("p.png", NULL, values[_i], 2, 2, 1, 2, view));
    const image im = read_image();
    ck_assert(im.width < 2000 && im.height < 2000);
    free(im.pixels);
    awc_view_destroy(view);
}
END_TEST

START_TEST(bad_requests_draw_nothing) {
    awc_maxwell *maxwell = describe_device(AWC_GRID_FULL);
    awc_view *view = small_view(0);
    FAILS(awc_view_set_box(view, 0, 0, NAN, 1), AWC_ERROR_ARGUMENT, "finite");
    FAILS(awc_view_set_size(view, 1, 5), AWC_ERROR_ARGUMENT, "nx is 1");
    FAILS(awc_view_set_size(view, 1 << 14, 1 << 14), AWC_ERROR_ARGUMENT, "nz is 16384");
    FAILS(awc_view_set_range(view, 1, 1), AWC_ERROR_ARGUMENT, "rise");
    FAILS(awc_view_set_layers(view, 8), AWC_ERROR_ARGUMENT, "layers is 8");
    FAILS(awc_view_set_unit(view, "a unit with a name that is too long"), AWC_ERROR_ARGUMENT, "31");
    FAILS(awc_io_write_png("p.png", NULL, AWC_EY, view), AWC_ERROR_ARGUMENT, "maxwell is NULL");
    FAILS(awc_io_write_png("p.png", maxwell, AWC_HY, view), AWC_ERROR_ARGUMENT, "TM");
    OK(awc_view_set_box(view, -5, 0, 1, 1));
    FAILS(awc_io_write_png("p.png", maxwell, AWC_EY, view), AWC_ERROR_ARGUMENT, "-5");
    ck_assert_int_eq(count_files(), 0);
    awc_view_destroy(view);
    awc_maxwell_destroy(maxwell);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, enter_scratch, leave_scratch);
    tcase_add_test(tests, x_runs_right_and_z_runs_up);
    tcase_add_loop_test(tests, the_field_and_its_grid_are_drawn, 0, 3);
    tcase_add_loop_test(tests, an_outline_follows_its_shape, 0, 4);
    tcase_add_loop_test(tests, awkward_values_boxes_and_titles_are_drawn, 0, 4);
    tcase_add_test(tests, bad_requests_draw_nothing);
}
