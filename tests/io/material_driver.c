/* Lets the Python tests read material data.
 *
 *   material-driver index FILE UNIT WAVELENGTH...
 *       prints the file's n and k at each
 *   material-driver fit FILE UNIT SHORTEST LONGEST TOLERANCE
 *       prints the fit's errors and instantaneous permittivity, and then a line for each term;
 *       its warnings go to the standard error
 *
 * A failure prints its message, and exits with its status. */
#include "awc/io.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static awc_status print_fit(const char *path, const double *numbers) {
    awc_material_fit *fit = NULL;
    double rms = 0, largest = 0, scatter = 0;
    const awc_status status =
        awc_io_read_material(path, numbers[0], 1 / numbers[2], 1 / numbers[1], numbers[3], &fit);
    if (status != AWC_OK || awc_material_fit_get_errors(fit, &rms, &largest, &scatter) != AWC_OK)
        return status;
    const awc_material material = awc_material_fit_get_material(fit);
    printf("%.17g %.17g %.17g %.17g\n", rms, largest, scatter, material.permittivity);
    for (const awc_susceptibility *t = material.terms; t < material.terms + material.term_count;
         t++)
        printf("%d %.17g %.17g %.17g\n", (int)t->kind, t->strength, t->frequency, t->damping);
    int64_t count = 0;
    awc_warning code = AWC_WARNING_FIT_ERROR;
    const char *message = NULL;
    awc_material_fit_count_warnings(fit, &count);
    for (int64_t i = 0; i < count; i++)
        if (awc_material_fit_get_warning(fit, i, &code, &message) == AWC_OK)
            fprintf(stderr, "warning %d: %s\n", (int)code, message);
    awc_material_fit_destroy(fit);
    return AWC_OK;
}

int main(int argc, char **argv) {
    double numbers[16] = {0};
    if (argc < 5 || argc > 19)
        return 64;
    for (int i = 3; i < argc; i++)
        numbers[i - 3] = strtod(argv[i], NULL);
    const int fitting = strcmp(argv[1], "fit") == 0;
    awc_status status = fitting ? print_fit(argv[2], numbers) : AWC_OK;
    for (int i = 1; i < argc - 3 && !fitting && status == AWC_OK; i++) {
        double n = 0, k = 0;
        status = awc_io_read_index(argv[2], numbers[0], &(double){1 / numbers[i]}, 1, &n, &k);
        if (status == AWC_OK)
            printf("%.12g %.12g\n", n, k);
    }
    if (status != AWC_OK)
        fprintf(stderr, "%s\n", awc_error_message());
    return (int)status;
}
