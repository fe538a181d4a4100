/* A consumer that calls libawc-io alone, so that the linker may leave libawc out of it. */
#include <awc/io.h>

int main(void) {
    const double values[] = {1, 2, 3};
    const int64_t size = 3, stride = 1;
    return awc_io_write_npy("table.npy", values, 1, &size, &stride) != AWC_OK;
}
