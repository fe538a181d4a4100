/* Picking the map among the arrays of a file, when the caller names none. */
#ifndef AWC_IO_CHOICE_H
#define AWC_IO_CHOICE_H

#include "io/file.h"

enum { AWC_CHOICE_NAME_SIZE = 1024, AWC_CHOICE_LIST_SIZE = 200 };

/* Starts zeroed. */
typedef struct awc_choice {
    int merit, count; /* of the best arrays so far */
    char best[AWC_CHOICE_NAME_SIZE];
    char list[AWC_CHOICE_LIST_SIZE]; /* the names of all 2D arrays */
} awc_choice;

/* Offers an array that is not text. One whose type cannot be read must be offered too, or another
 * would be taken in its place. Returns whether it is the best so far. */
bool awc_choice_offer(awc_choice *choice, const char *name, int rank, const uint64_t *shape);

/* Succeeds if one array is the best. If the caller asked for a `missing` name, it always fails. */
awc_status awc_choice_settle(const awc_choice *choice, const char *missing);

#endif
