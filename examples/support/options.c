#include "example.h"

#include <math.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { EXIT_USAGE = 2, HELP_COLUMN = 32 };

static const double smallest_positive = 1e-300;
static const char *program = "example";

static void complain(const char *format, va_list arguments) {
    fflush(stdout);
    fprintf(stderr, "%s: ", program);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
}

void refuse(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    complain(format, arguments);
    va_end(arguments);
    fprintf(stderr, "Try '%s --help'.\n", program);
    exit(EXIT_USAGE);
}

void die(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    complain(format, arguments);
    va_end(arguments);
    exit(EXIT_FAILURE);
}

option real_option(const char *name, const char *argument, const char *help, double *value,
                   double low, double high) {
    return (option){name, argument, help, .real = value, .low = low, .high = high};
}

option positive_option(const char *name, const char *argument, const char *help, double *value) {
    return real_option(name, argument, help, value, smallest_positive, INFINITY);
}

option integer_option(const char *name, const char *argument, const char *help, int *value, int low,
                      int high) {
    return (option){name, argument, help, .integer = value, .low = low, .high = high};
}

option choice_option(const char *name, const char *choices, const char *help, int *value) {
    return (option){name, choices, help, .choice = value};
}

option text_option(const char *name, const char *argument, const char *help, const char **value) {
    return (option){name, argument, help, .text = value};
}

option list_option(const char *name, const char *argument, const char *help, word_list *values) {
    return (option){name, argument, help, .list = values};
}

option operand(const char *name, const char **value) {
    return (option){name, .text = value};
}

option polarization_option(int *polarization) {
    return choice_option("--polarization", "tm|te", "Ey or Hy out of the plane", polarization);
}

option threads_option(int *threads) {
    return integer_option("--threads", "N", "threads (default: OpenMP's)", threads, 1, 1024);
}

/* Finds choice number `index`, and returns its length or 0. */
static int find_choice(const option *o, int index, const char **word) {
    *word = o->argument;
    for (int i = 0; i < index && *word; i++)
        *word = strchr(*word, '|') ? strchr(*word, '|') + 1 : NULL;
    return index >= 0 && *word ? (int)strcspn(*word, "|") : 0;
}

static bool accepts(const option *o, double value) {
    return isfinite(value) && value >= o->low && value <= o->high &&
           (o->real || value == floor(value));
}

static void print_default(const option *o) {
    const char *word;
    const int length = o->choice ? find_choice(o, *o->choice, &word) : 0;
    const double number = o->real ? *o->real : o->integer ? (double)*o->integer : NAN;
    if (length > 0)
        printf(" (default: %.*s)", length, word);
    else if (o->text && *o->text)
        printf(" (default: %s)", *o->text);
    else if (accepts(o, number))
        printf(" (default: %.10g)", number);
}

static void print_help(const char *summary, const option *word, const option *options,
                       size_t count) {
    printf("Usage: %s%s%s [OPTION]...\n%s\n\n", program, word ? " " : "", word ? word->name : "",
           summary);
    for (const option *o = options; o < options + count; o++) {
        const int width = printf("  %s %s", o->name, o->argument);
        printf("%*s %s", width < HELP_COLUMN ? HELP_COLUMN - width : 0, "", o->help);
        print_default(o);
        putchar('\n');
    }
    printf("%-*s %s\n", HELP_COLUMN, "  --help", "show this help");
}

static int parse_choice(const option *o, const char *text) {
    const char *word;
    for (int index = 0, length; (length = find_choice(o, index, &word)) > 0; index++)
        if (strlen(text) == (size_t)length && strncmp(text, word, (size_t)length) == 0)
            return index;
    refuse("%s is '%s'; it must be one of %s", o->name, text, o->argument);
}

static double parse_number(const option *o, const char *text) {
    char *end;
    const double value = strtod(text, &end);
    if (end != text && *end == '\0' && accepts(o, value))
        return value;
    const char *kind = o->real ? "number" : "whole number";
    if (o->low == smallest_positive)
        refuse("%s is '%s'; it must be a %s above 0", o->name, text, kind);
    if (isinf(o->high))
        refuse("%s is '%s'; it must be a %s of at least %g", o->name, text, kind, o->low);
    refuse("%s is '%s'; it must be a %s from %g to %g", o->name, text, kind, o->low, o->high);
}

static void append(word_list *list, const char *text) {
    list->words = realloc(list->words, (list->count + 1) * sizeof *list->words);
    if (!list->words)
        die("there is no memory for the options");
    list->words[list->count++] = text;
}

static void assign(const option *o, const char *text) {
    if (!text || !text[0] || strncmp(text, "--", 2) == 0)
        refuse("%s needs a value: %s %s", o->name, o->name, o->argument);
    if (o->text)
        *o->text = text;
    else if (o->list)
        append(o->list, text);
    else if (o->choice)
        *o->choice = parse_choice(o, text);
    else if (o->real)
        *o->real = parse_number(o, text);
    else
        *o->integer = (int)parse_number(o, text);
}

static const option *find_option(const char *word, const option *options, size_t count) {
    const size_t length = strcspn(word, "=");
    for (const option *o = options; o < options + count; o++)
        if (strlen(o->name) == length && strncmp(word, o->name, length) == 0)
            return o;
    refuse(word[0] == '-' ? "unknown option '%s'" : "unexpected argument '%s'", word);
}

void parse_options(int argc, char **argv, const char *summary, const option *options,
                   size_t count) {
    if (argc > 0)
        program = strrchr(argv[0], '/') ? strrchr(argv[0], '/') + 1 : argv[0];
    const option *word = count > 0 && !options->argument ? options++ : NULL;
    count -= word != NULL;
    for (int i = 1; i < argc; i++) {
        if (strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0) {
            print_help(summary, word, options, count);
            exit(EXIT_SUCCESS);
        }
    }
    for (int i = 1; i < argc; i++) {
        if (word && !*word->text && argv[i][0] != '-') {
            *word->text = argv[i];
            continue;
        }
        const option *o = find_option(argv[i], options, count);
        const char *equals = strchr(argv[i], '=');
        assign(o, equals ? equals + 1 : argv[++i]);
    }
    if (word && !*word->text)
        refuse("%s is missing", word->name);
}
