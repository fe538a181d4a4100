#include "forest/balance.h"

#include <math.h>

/* A share changes by at most this much a sweep, so that one interruption hardly moves it. */
static const double MAX_CHANGE = 0.02;
/* No share falls below this part of an even one. */
static const double MIN_SHARE = 0.25;

void awc_balance_divide(awc_balance *balance, int shares) {
    for (int i = 0; i <= shares && balance->shares != shares; i++)
        balance->start[i] = (double)i / shares;
    balance->shares = shares;
}

void awc_balance_learn(awc_balance *balance) {
    const int shares = balance->shares;
    double mean = 0, old_start = 0;
    for (int i = 0; i < shares; i++)
        mean += balance->seconds[i] / shares;
    if (shares == 1 || !(mean > 0))
        return;
    for (int i = 0; i < shares; i++) {
        const double change = fmax(-MAX_CHANGE, (1 - balance->seconds[i] / mean) / 4);
        const double width = (balance->start[i + 1] - old_start) * (1 + fmin(change, MAX_CHANGE));
        old_start = balance->start[i + 1];
        balance->start[i + 1] = balance->start[i] + fmax(width, MIN_SHARE / shares);
    }
    for (int i = 1; i <= shares; i++)
        balance->start[i] /= balance->start[shares];
}
