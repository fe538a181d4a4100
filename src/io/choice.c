#include "io/choice.h"

#include <string.h>

/* MATLAB stores scalars and vectors with two axes, so those count only where nothing else does.
 * A list wins over a scalar and a volume over both, to be refused for what they are. */
enum merit { NONE, SCALAR, LIST, VECTOR, VOLUME, MAP, NAMED_EPS, NAMED_EPSILON };

static enum merit merit_of(const char *name, int rank, const uint64_t *shape) {
    int long_axes = 0;
    for (int axis = 0; axis < rank; axis++) {
        if (shape[axis] == 0)
            return NONE;
        long_axes += shape[axis] > 1;
    }
    if (long_axes == 0)
        return rank == 2 ? SCALAR : NONE;
    if (long_axes == 1 && rank != 2)
        return LIST;
    const bool epsilon = strcmp(name, "epsilon") == 0, named = epsilon || strcmp(name, "eps") == 0;
    if (long_axes == 1) /* under such a name, a stack of layers or a list of materials */
        return named ? MAP : VECTOR;
    if (named)
        return epsilon ? NAMED_EPSILON : NAMED_EPS;
    return long_axes == 2 ? MAP : VOLUME;
}

bool awc_choice_offer(awc_choice *choice, const char *name, int rank, const uint64_t *shape) {
    const int merit = (int)merit_of(name, rank, shape);
    if (merit > choice->merit && choice->merit < MAP)
        choice->list[0] = '\0';
    if (merit >= MAP || (merit >= choice->merit && merit != NONE))
        awc_io_list_name(choice->list, sizeof choice->list, name);
    choice->count += merit == choice->merit && merit != NONE;
    if (merit <= choice->merit)
        return false;
    choice->merit = merit;
    choice->count = 1;
    snprintf(choice->best, sizeof choice->best, "%s", name);
    return true;
}

awc_status awc_choice_settle(const awc_choice *choice, const char *missing) {
    if (choice->count == 0)
        return AWC_FAIL(AWC_ERROR_FORMAT, "the file has no readable 2D array of numbers");
    AWC_REQUIRE(!missing, "there is no dataset '%.100s'; the candidates are %s", missing,
                choice->list);
    AWC_REQUIRE(choice->count == 1, "dataset is NULL; it must name one of the candidates %s",
                choice->list);
    return AWC_OK;
}
