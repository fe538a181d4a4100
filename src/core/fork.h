/* Threads in a process that forks. */
#ifndef AWC_CORE_FORK_H
#define AWC_CORE_FORK_H

/* Call this before starting threads, so that a child of this process can start its own. */
void awc_prepare_for_forks(void);

#endif
