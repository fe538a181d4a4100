/* Shares of a sweep that follow each thread's measured speed, since cores differ and the tiles'
 * costs are rough. No result depends on the shares. */
#ifndef AWC_FOREST_BALANCE_H
#define AWC_FOREST_BALANCE_H

enum { AWC_MAX_SHARES = 1024 };

/* It starts zeroed. */
typedef struct awc_balance {
    int shares;
    double start[AWC_MAX_SHARES + 1]; /* of each share, from 0 to 1 */
    double seconds[AWC_MAX_SHARES];   /* that each took in the latest sweep */
} awc_balance;

/* Makes the shares even if their number changes. */
void awc_balance_divide(awc_balance *balance, int shares);

/* Moves the shares a little towards equal `seconds`. */
void awc_balance_learn(awc_balance *balance);

#endif
