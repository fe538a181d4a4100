/* Seeded random numbers: 64 bits, a double in [low, high), an integer in [low, high]. */
#ifndef AWC_TESTS_SUPPORT_RANDOM_H
#define AWC_TESTS_SUPPORT_RANDOM_H

#include <stdint.h>

uint64_t random_bits(uint64_t *seed);
double random_real(uint64_t *seed, double low, double high);
int64_t random_integer(uint64_t *seed, int64_t low, int64_t high);

#endif
