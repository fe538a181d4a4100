/* The library's clock. */
#ifndef AWC_CORE_CLOCK_H
#define AWC_CORE_CLOCK_H

/* Monotonic wall time. */
double awc_seconds(void);

#endif
