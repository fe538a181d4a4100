/* Files that gzip has packed. */
#ifndef AWC_IO_GZIP_H
#define AWC_IO_GZIP_H

#include "io/file.h"

/* If `*bytes`, from malloc, are packed, replaces them with what they hold. They stay the caller's
 * after a failure, which is AWC_ERROR_LIMIT above `limit` bytes, at most 2^30. */
awc_status awc_gzip_unpack(unsigned char **bytes, int64_t *size, int64_t limit);

#endif
