/* What the example programs share: options, errors, paths and the last line of a run. */
#ifndef AWC_EXAMPLES_EXAMPLE_H
#define AWC_EXAMPLES_EXAMPLE_H

#include <awc/core.h>
#include <awc/maxwell.h>
#include <awc/readout.h>

#include <stddef.h>

/* The values of an option that may be repeated. The caller frees `words`. */
typedef struct word_list {
    const char **words;
    size_t count;
} word_list;

/* One option of the command line. Make it with the functions below. The variable holds the default,
 * which --help shows unless the option would refuse it; the help text then explains it. */
typedef struct option {
    const char *name, *argument, *help;
    double *real;
    int *integer, *choice;
    const char **text;
    word_list *list;
    double low, high;
} option;

/* A number above 0. */
option positive_option(const char *name, const char *argument, const char *help, double *value);

/* A number from `low` to `high`, which may be INFINITY. */
option real_option(const char *name, const char *argument, const char *help, double *value,
                   double low, double high);

option integer_option(const char *name, const char *argument, const char *help, int *value, int low,
                      int high);

/* `choices` is like "tm|te". The value is the position of the one chosen, from 0. */
option choice_option(const char *name, const char *choices, const char *help, int *value);

option text_option(const char *name, const char *argument, const char *help, const char **value);

option list_option(const char *name, const char *argument, const char *help, word_list *values);

/* A word that is no option, such as a file, and must be given. It comes first in the list. */
option operand(const char *name, const char **value);

/* --polarization, whose value is an awc_polarization. */
option polarization_option(int *polarization);

/* --threads, whose value is for create_simulation(). */
option threads_option(int *threads);

/* Reads `--name value` and `--name=value`. Exits with 0 after --help and 2 after a mistake. */
void parse_options(int argc, char **argv, const char *summary, const option *options, size_t count);

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* These print "program: message" and exit: with 2 for a mistake in the options, else with 1. */
_Noreturn void refuse(const char *format, ...) AWC_PRINTF(1, 2);
_Noreturn void die(const char *format, ...) AWC_PRINTF(1, 2);

/* Dies with the library's message unless the call succeeded. */
void check(awc_status status);

/* Zeroed memory for free(); dies if there is none. */
void *allocate(size_t count, size_t size);

/* A simulation of a box on `threads` threads, or on OpenMP's default for 0. */
awc_maxwell *create_simulation(int threads, double x0, double z0, double x1, double z1);

double statistic(awc_maxwell *maxwell, awc_statistic which);

/* Seconds on a steady clock. */
double wall_clock(void);

/* Prints the simulation's warnings to the standard error. */
void print_warnings(const awc_maxwell *maxwell);

/* Prints them, and then "time=… steps=… points=… seconds=…" with the most active points so far. */
void print_last_line(awc_maxwell *maxwell, double seconds);

/* Creates a folder with its parents, and dies unless files can be written in it. */
void make_folder(const char *folder);

/* Dies unless the file could be written, so that a long run does not end in that. */
void require_writable(const char *path);

/* "folder/name", with the name formatted as by printf. The next call overwrites it. */
const char *path_in(const char *folder, const char *format, ...) AWC_PRINTF(2, 3);

/* Writes a script to folder/plots.gp and runs gnuplot on it there; dies if that fails. */
void run_gnuplot(const char *folder, const char *script);

#endif
