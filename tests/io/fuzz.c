/* A libFuzzer target for the reader that READER names. An input's first byte picks the variant. */
#include "readers.h"
#include "scratch.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifndef READER
#define READER npy_reader
#endif

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const unsigned char *bytes, size_t size);

static void write_seed(const char *corpus, int variant) {
    size_t size = 0;
    enter_scratch();
    unsigned char *sample = READER.sample(variant, &size), *seed = malloc(size + 1);
    leave_scratch();
    char path[4096];
    snprintf(path, sizeof path, "%s/seed-%d", corpus, variant);
    seed[0] = (unsigned char)variant;
    memcpy(seed + 1, sample, size);
    write_bytes(path, seed, size + 1);
    free(seed);
    free(sample);
}

/* A last argument that ends in a slash is the corpus, which gets a valid input for each variant. */
int LLVMFuzzerInitialize(int *argc, char ***argv) {
    const char *last = (*argv)[*argc - 1];
    for (int variant = 0; variant < READER.variants && last[strlen(last) - 1] == '/'; variant++)
        write_seed(last, variant);
    return 0;
}

int LLVMFuzzerTestOneInput(const unsigned char *bytes, size_t size) {
    if (size == 0)
        return 0;
    enter_scratch();
    const awc_status status = READER.feed(bytes[0] % READER.variants, bytes + 1, size - 1);
    leave_scratch();
    if (!is_fair_answer(status)) {
        fprintf(stderr, "%s: %s\n", awc_status_name(status), awc_error_message());
        abort();
    }
    return 0;
}
