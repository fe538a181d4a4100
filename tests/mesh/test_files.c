/* A mesh in the files of libawc-io. test_examples.py has VTK read the snapshots. */
#include "awc/io.h"
#include "io/scratch.h"
#include "meshes.h"

START_TEST(a_mesh_comes_back_from_its_file) {
    layout plan = random_layout(700, 2);
    awc_mesh *saved = start_mesh(1, &plan), *loaded = NULL;
    double time = 0, value = 0;
    OK(awc_io_write_mesh_checkpoint("mesh.awc", saved, 7));
    awc_mesh_destroy(saved);
    OK(describe_mesh(NULL, &plan, &loaded));
    FAILS(awc_io_read_mesh_checkpoint("absent.awc", loaded, &time), AWC_ERROR_IO, "absent.awc");
    OK(awc_io_read_mesh_checkpoint("mesh.awc", loaded, &time));
    OK(awc_mesh_interpolate(loaded, 0, 1, plan.centre, &value));
    ck_assert_double_eq(time, 7);
    ck_assert_double_eq_tol(value, exact_field(0, plan.centre, &plan), 2 * plan.threshold);
    awc_mesh_destroy(loaded);
}
END_TEST

START_TEST(meshes_and_simulations_refuse_each_others_checkpoints) {
    layout plan = random_layout(701, 2);
    awc_mesh *mesh = start_mesh(1, &plan);
    awc_maxwell *maxwell = NULL;
    OK(awc_io_write_mesh_checkpoint("mesh.awc", mesh, 0));
    awc_mesh_destroy(mesh);
    OK(awc_maxwell_create(NULL, -1, -1, 1, 1, &maxwell));
    ck_assert_int_ne(awc_io_read_checkpoint("mesh.awc", maxwell), AWC_OK);
    OK(awc_io_write_checkpoint("run.awc", maxwell));
    awc_maxwell_destroy(maxwell);
    OK(describe_mesh(NULL, &plan, &mesh));
    FAILS(awc_io_read_mesh_checkpoint("run.awc", mesh, NULL), AWC_ERROR_FORMAT, "not of a mesh");
    awc_mesh_destroy(mesh);
}
END_TEST

START_TEST(a_refused_snapshot_leaves_no_file) {
    layout plan = random_layout(702, 2);
    awc_mesh *mesh = NULL;
    OK(describe_mesh(NULL, &plan, &mesh));
    FAILS(awc_io_write_mesh_snapshot("a.vtu", mesh, NULL, 0), AWC_ERROR_STATE, "not started");
    OK(awc_mesh_start(mesh, exact_initial, &plan, plan.width));
    FAILS(awc_io_write_mesh_snapshot("a.vtu", mesh, (const char *[]){"a<b"}, 0), AWC_ERROR_ARGUMENT,
          "names[0]");
    ck_assert_int_eq(count_files(), 0);
    OK(awc_io_write_mesh_snapshot("a.vtu", mesh, NULL, 0));
    char *text = read_bytes("a.vtu", NULL);
    ck_assert_ptr_nonnull(strstr(text, "Name=\"field0\""));
    free(text);
    awc_mesh_destroy(mesh);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, enter_scratch, leave_scratch);
    tcase_add_test(tests, a_mesh_comes_back_from_its_file);
    tcase_add_test(tests, meshes_and_simulations_refuse_each_others_checkpoints);
    tcase_add_test(tests, a_refused_snapshot_leaves_no_file);
}
