/* The processes that share a run. The core never links MPI: libawc-mpi fills this table.
 *
 * Every call here is collective. The front of a distributed simulation runs on all ranks alike, and
 * its context is `in_step`: an allocation then fails on all ranks or on none, so they never part.
 * Code that differs between ranks has a context that is not, and agrees on its status itself. */
#ifndef AWC_CORE_RANKS_H
#define AWC_CORE_RANKS_H

#include "awc/core.h"

#include <stdbool.h>

/* What goes to one rank, or comes from it. */
typedef struct awc_parcel {
    uint64_t *words;
    int64_t count, capacity;
} awc_parcel;

/* A maximum takes words below 2^63, since MPICH 4.0 compares unsigned ones as if they had signs. */
typedef enum awc_reduction { AWC_RANKS_MAX, AWC_RANKS_SUM, AWC_RANKS_OR } awc_reduction;

typedef struct awc_ranks {
    int rank, count;
    bool threaded; /* MPI lets the process have more threads than one */
    /* Counts users up or down; the last one frees the table. */
    void (*retain)(struct awc_ranks *ranks, int change);
    void (*reduce)(struct awc_ranks *ranks, awc_reduction how, uint64_t *words, int64_t count);
    void (*broadcast)(struct awc_ranks *ranks, int root, void *bytes, size_t size);
    /* Rank r has filled the `count` words from r * count on, and gets all the others'. */
    void (*gather)(struct awc_ranks *ranks, uint64_t *words, int64_t count);
    /* Word r goes to rank r, and is replaced by the one from there. */
    void (*transpose)(struct awc_ranks *ranks, uint64_t *words);
    /* Starts to send and receive a parcel for each rank, unless it is empty; at most INT_MAX words.
     * One such exchange is under way at a time. */
    void (*start)(struct awc_ranks *ranks, const awc_parcel *out, const awc_parcel *in);
    void (*finish)(struct awc_ranks *ranks);
} awc_ranks;

/* These take NULL for a process on its own. */
void awc_ranks_retain(awc_ranks *ranks, int change);
uint64_t awc_ranks_reduce(awc_ranks *ranks, awc_reduction how, uint64_t word);

static inline bool awc_ranks_any(awc_ranks *ranks, bool condition) {
    return ranks ? awc_ranks_reduce(ranks, AWC_RANKS_MAX, condition) != 0 : condition;
}

/* The lowest rank on which `condition` holds, or -1. */
int awc_ranks_first(awc_ranks *ranks, bool condition);

void awc_ranks_broadcast(awc_ranks *ranks, int root, void *bytes, size_t size);

/* Gives every rank the status and the message of the lowest one that failed. */
awc_status awc_ranks_agree(awc_ranks *ranks, awc_status status);

#endif
