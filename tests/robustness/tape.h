/* Checkpoints in memory, and a reading of their framing that follows docs/checkpoint.md alone. */
#ifndef AWC_TESTS_ROBUSTNESS_TAPE_H
#define AWC_TESTS_ROBUSTNESS_TAPE_H

#include "awc/maxwell.h"

/* The caller frees `bytes`. */
typedef struct tape {
    unsigned char *bytes;
    size_t size, capacity, position;
} tape;

/* Replaces the tape's contents. */
awc_status save_to(awc_maxwell *maxwell, tape *medium);
awc_status load_from(awc_maxwell *maxwell, tape medium);

tape read_tape(const char *path);
void write_tape(const char *path, tape medium);

/* Where some words of the payload lie, by number. */
enum {
    WORD_ORDER_SETTING = 28,
    WORD_LEVEL_SETTING = 36,
    WORD_GRID = 51,
    WORD_X_AXIS = 59,
    WORD_STEP = 110,
    WORD_ENGINE = 124
};

/* The address of a word of the payload, or NULL past its end. */
unsigned char *word_at(tape medium, size_t number);
uint64_t get_word(tape medium, size_t number);
void set_word(tape medium, size_t number, uint64_t value);
double get_real(tape medium, size_t number);
void set_real(tape medium, size_t number, double value);

/* Makes the checksums fit the payload, as far as the blocks' lengths make sense. */
void seal(tape medium);

#endif
