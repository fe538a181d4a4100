/* Our own parsers behind one interface, for the mutation test and for libFuzzer. */
#ifndef AWC_TESTS_READERS_H
#define AWC_TESTS_READERS_H

#include "awc/io.h"
#include "awc/readout.h"

/* Both functions use files in the current folder. Variants differ in format or in grid. */
typedef struct reader {
    int variants;
    /* A valid input, for free(). */
    unsigned char *(*sample)(int variant, size_t *size);
    /* Reads an input, and if it is accepted also uses the result. */
    awc_status (*feed)(int variant, const unsigned char *bytes, size_t size);
} reader;

/* A checkpoint's input is what its blocks hold. It is given valid checksums, or no change would
 * reach the code behind them. */
extern const reader npy_reader, npz_reader, table_reader, series_reader, checkpoint_reader;
extern const reader gds_reader, index_reader;

/* Whether a reader may answer damage with this status. */
int is_fair_answer(awc_status status);

/* Describes a small simulation with some of every kind of state that its grid supports. */
awc_maxwell *describe_device(awc_grid grid);

#endif
