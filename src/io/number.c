#include "io/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_DIGITS = 400 /* "%f" of any double fits */, MAX_EXPONENT = 99999 };

/* Each `take` moves past what it names and returns whether that was there. `word` is in lower
 * case; strncasecmp would follow the locale, in which I need not be the capital of i. */
static bool take_word(const char **text, const char *word) {
    size_t i = 0;
    for (; word[i]; i++)
        if ((*text)[i] != word[i] && (word[i] < 'a' || (*text)[i] != word[i] - 'a' + 'A'))
            return false;
    *text += i;
    return true;
}

static int take_sign(const char **text) {
    return take_word(text, "+") || !take_word(text, "-") ? 1 : -1;
}

static bool take_exponent(const char **text, int *exponent) {
    *exponent = 0;
    if (!take_word(text, "e") && !take_word(text, "d"))
        return true;
    const int sign = take_sign(text);
    const char *start = *text;
    for (; **text >= '0' && **text <= '9'; ++*text)
        if (*exponent < MAX_EXPONENT)
            *exponent = 10 * *exponent + (**text - '0');
    *exponent *= sign;
    return *text > start;
}

/* strtod is given no decimal mark, which is all that its locale could change. */
static bool take_decimal(const char **text, char mark, double *value) {
    char digits[MAX_DIGITS + 16];
    int count = 0, decimals = 0, exponent = 0;
    for (bool marked = false; count < MAX_DIGITS; ++*text) {
        if (**text >= '0' && **text <= '9') {
            digits[count++] = **text;
            decimals += marked;
        } else if (**text == mark && !marked) {
            marked = true;
        } else {
            break;
        }
    }
    if (count == 0 || !take_exponent(text, &exponent))
        return false;
    snprintf(digits + count, sizeof digits - (size_t)count, "e%d", exponent - decimals);
    *value = strtod(digits, NULL);
    return true;
}

static bool take_real(const char **text, char mark, double *value) {
    const int sign = take_sign(text);
    if (take_word(text, "nan"))
        *value = NAN;
    else if (take_word(text, "infinity") || take_word(text, "inf"))
        *value = INFINITY;
    else if (!take_decimal(text, mark, value))
        return false;
    *value *= sign;
    return true;
}

static bool take_imaginary_unit(const char **text) {
    return take_word(text, "im") || take_word(text, "i") || take_word(text, "j");
}

/* Brackets round a real number are refused, as accountants mean a minus by them. */
bool awc_number_parse(const char *text, char mark, double value[2]) {
    value[1] = 0;
    value[0] = take_word(&text, "true");
    if (value[0] != 0 || take_word(&text, "false"))
        return !*text;
    const bool bracketed = take_word(&text, "(");
    if (!take_real(&text, mark, &value[0]))
        return false;
    if (!*text)
        return !bracketed;
    if (take_imaginary_unit(&text)) {
        value[1] = value[0];
        value[0] = 0;
    } else {
        text += strspn(text, " ");
        if (*text != '+' && *text != '-')
            return false;
        const int sign = take_sign(&text);
        text += strspn(text, " ");
        if (!take_real(&text, mark, &value[1]) || !take_imaginary_unit(&text))
            return false;
        value[1] *= sign;
    }
    return (!bracketed || take_word(&text, ")")) && !*text;
}
