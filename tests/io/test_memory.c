/* Each allocation of libawc-io fails in turn. LeakSanitizer judges what is left behind. */
#include "readers.h"
#include "scratch.h"
#include "support/testing.h"

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker's --wrap fixes these names */
void *__real_calloc(size_t count, size_t size);
void *__wrap_calloc(size_t count, size_t size);

static int countdown;

void *__wrap_calloc(size_t count, size_t size) {
    return countdown > 0 && --countdown == 0 ? NULL : __real_calloc(count, size);
}
/* NOLINTEND(bugprone-reserved-identifier) */

enum {
    READ_NPY,
    READ_NPZ,
    READ_TEXT,
    READ_HDF5,
    SNAPSHOT,
    SERIES,
    PICTURE,
    ARRAY_PICTURE,
    READ_PNG,
    CALLS
};

static awc_status call(int which, awc_maxwell *maxwell, const awc_view *view) {
    awc_raster *raster = NULL;
    awc_status status = AWC_OK;
    switch (which) {
    case SNAPSHOT:
        return awc_io_write_snapshot("old", maxwell, view);
    case SERIES:
        return awc_io_append_snapshot("run", maxwell, view);
    case PICTURE:
        return awc_io_write_png("old", maxwell, AWC_EY, view);
    case ARRAY_PICTURE:
        return awc_io_write_array_png("old", maxwell, (double[]){1, 2, 3, 4}, 2, 2, 1, 2, view);
    default:
        status = awc_io_read_raster("raster", NULL, AWC_AXES_XZ, &raster);
        awc_raster_destroy(raster);
        return status;
    }
}

static awc_status call_with_a_view(int which, awc_maxwell *maxwell) {
    awc_view *view = NULL;
    awc_status status = awc_view_create(&view);
    if (status == AWC_OK)
        status = awc_view_set_size(view, 20, 20);
    if (status == AWC_OK)
        status = call(which, maxwell, view);
    awc_view_destroy(view);
    return status;
}

static void write_raster(int which, awc_maxwell *maxwell) {
    if (which == READ_HDF5) {
        OK(awc_io_write_snapshot("raster", maxwell, NULL));
    } else if (which == READ_PNG) {
        write_black_pixel("raster");
    } else {
        const reader *r = which == READ_NPZ    ? &npz_reader
                          : which == READ_TEXT ? &table_reader
                                               : &npy_reader;
        size_t size = 0;
        unsigned char *sample = r->sample(0, &size);
        write_bytes("raster", sample, size);
        free(sample);
    }
}

START_TEST(a_failed_allocation_gives_an_error_and_changes_no_file) {
    const awc_io_feature needed = _i >= PICTURE    ? AWC_IO_PNG
                                  : _i == READ_NPZ ? AWC_IO_NPZ
                                                   : AWC_IO_HDF5;
    if (_i != READ_NPY && _i != READ_TEXT && !awc_io_has(needed))
        return;
    awc_maxwell *maxwell = describe_device(AWC_GRID_TILES);
    OK(awc_maxwell_start(maxwell));
    write_raster(_i, maxwell);
    write_bytes("old", "old", 3);
    for (int n = 1;; n++) {
        countdown = n;
        const awc_status status = call_with_a_view(_i, maxwell);
        const bool reached = countdown == 0;
        countdown = 0;
        if (!reached) {
            OK(status);
            ck_assert_int_gt(n, 3);
            break;
        }
        FAILS(status, AWC_ERROR_MEMORY, "allocate");
        ck_assert(file_holds("old", "old") && count_files() == 2);
    }
    awc_maxwell_destroy(maxwell);
}
END_TEST

START_TEST(layouts_and_material_data_survive_a_failed_allocation) {
    const reader *r = _i == 2 ? &gds_reader : &index_reader;
    size_t size = 0;
    unsigned char *sample = r->sample(_i % 2, &size);
    int failures = 0;
    for (bool reached = true; reached; failures++) {
        countdown = failures + 1;
        const awc_status status = r->feed(_i % 2, sample, size);
        reached = countdown == 0;
        countdown = 0;
        FAILS(status, reached ? AWC_ERROR_MEMORY : AWC_OK, reached ? "allocate" : "");
    }
    ck_assert_int_gt(failures, 3);
    free(sample);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, enter_scratch, leave_scratch);
    tcase_add_loop_test(tests, a_failed_allocation_gives_an_error_and_changes_no_file, 0, CALLS);
    tcase_add_loop_test(tests, layouts_and_material_data_survive_a_failed_allocation, 0, 3);
}
