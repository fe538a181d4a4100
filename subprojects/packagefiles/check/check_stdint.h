/* Check's own builds generate this header for systems that lack the standard one. */
#include <stdint.h>
