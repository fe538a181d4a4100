#include "adjoint/currents.h"
#include "adjoint/region.h"
#include "core/memory.h"
#include "maxwell/monitors/transpose.h"
#include "maxwell/pml.h"

#include <stdlib.h>

double complex awc_area_stretch(const awc_model *model, const double position[2],
                                double frequency) {
    return awc_pml_factor(model, 0, position[0], 2 * AWC_PI * frequency) *
           awc_pml_factor(model, 1, position[1], 2 * AWC_PI * frequency);
}

static int compare_frequencies(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* The place in the list of the frequency that a monitor's number f stands for. */
static int64_t find_listed(const awc_currents *currents, const awc_spectrum *design,
                           const awc_spectrum *spectrum, int64_t f) {
    const int64_t own = awc_find_frequency(design, spectrum->frequencies[f]);
    int64_t m = 0;
    while (m < currents->count && (own < 0 || currents->frequencies[m] != design->frequencies[own]))
        m++;
    return m;
}

static void list_frequencies(const awc_maxwell *maxwell, const awc_spectrum *design,
                             awc_currents *currents) {
    for (const awc_spectrum *s = maxwell->spectra; s; s = s->next)
        for (int64_t f = 0; s->derivatives && f < s->frequency_count; f++)
            if (!awc_all_zero(s->derivatives + f * awc_transposed_row(s), awc_transposed_row(s)) &&
                find_listed(currents, design, s, f) == currents->count)
                currents->frequencies[currents->count++] =
                    design->frequencies[awc_find_frequency(design, s->frequencies[f])];
    qsort(currents->frequencies, (size_t)currents->count, sizeof(double), compare_frequencies);
}

/* What a monitor's point drives a field with, per unit of its g. */
static double coupling(const awc_spectrum *spectrum, int field, int64_t point) {
    if (spectrum->line_count == 0)
        return (field == awc_component_field(spectrum->component)) *
               awc_component_sign(spectrum->component) * (field == AWC_U ? 1 : -1);
    if (field == AWC_U)
        return 1;
    int n = spectrum->line_count - 1;
    while (point < spectrum->lines[n].first)
        n--;
    double normal[2];
    awc_span_normal(&spectrum->lines[n].span, normal);
    return normal[field - AWC_PX];
}

/* Gives a monitor's points the numbers from `next` on, and returns the one after them. They are
 * only counted until there is room. */
static int64_t add_points(const awc_spectrum *spectrum, const awc_spectrum *design, int field,
                          int64_t next, awc_currents *currents) {
    const int64_t start = next, points = spectrum->points;
    const int channel = spectrum->line_count && field != AWC_U;
    for (int64_t i = 0; i < points; i++) {
        if (coupling(spectrum, field, i) == 0)
            continue;
        for (int a = 0; a < 2 && currents->positions; a++)
            currents->positions[next][a] = spectrum->positions[i][a];
        next++;
    }
    for (int64_t f = 0; f < spectrum->frequency_count && currents->strengths; f++) {
        const int64_t m = find_listed(currents, design, spectrum, f);
        const double complex *g =
            spectrum->derivatives + f * awc_transposed_row(spectrum) + channel * points;
        for (int64_t i = 0, n = start; i < points && m < currents->count; i++) {
            const double factor = coupling(spectrum, field, i);
            if (factor != 0)
                currents->strengths[m * currents->first[AWC_FIELDS] + n++] +=
                    factor * g[i] /
                    awc_area_stretch(&spectrum->owner->model, spectrum->positions[i],
                                     currents->frequencies[m]);
        }
    }
    return next;
}

static void add_all_points(const awc_maxwell *maxwell, const awc_spectrum *design,
                           awc_currents *currents) {
    int64_t next = 0;
    for (int field = 0; field < AWC_FIELDS; field++) {
        for (const awc_spectrum *s = maxwell->spectra; s; s = s->next)
            next = s->derivatives ? add_points(s, design, field, next, currents) : next;
        currents->first[field + 1] = next;
    }
}

/* The largest transform of E on the designs. */
static double field_at(const awc_maxwell *maxwell, double frequency) {
    double most = 0;
    for (const awc_spectrum *s = maxwell->spectra; s; s = s->next) {
        if (!s->zone)
            continue;
        const double *sums = awc_spectrum_sums(s, awc_find_frequency(s, frequency), 0);
        for (int64_t i = 0; i < 2 * s->width; i++)
            most = fabs(sums[i]) > most ? fabs(sums[i]) : most;
    }
    return most;
}

/* Any factor can be taken out of a frequency. Those that leave the strengths of unit length, and
 * each in phase with the one before, let the pulse be shortest. */
static void normalize(const awc_maxwell *maxwell, awc_currents *currents) {
    const int64_t points = currents->first[AWC_FIELDS];
    double most = 0;
    for (int64_t m = 0; m < currents->count; m++) {
        double complex *row = currents->strengths + m * points, overlap = 0;
        double length = 0;
        for (int64_t i = 0; i < points; i++) {
            length = hypot(length, cabs(row[i]));
            overlap += m > 0 ? row[i] * conj(row[i - points]) : 0;
        }
        currents->scales[m] = overlap == 0 ? length : length * (overlap / cabs(overlap));
        for (int64_t i = 0; i < points && length > 0; i++)
            row[i] /= currents->scales[m];
        currents->importance[m] =
            length * currents->frequencies[m] * field_at(maxwell, currents->frequencies[m]);
        most = fmax(most, currents->importance[m]);
    }
    for (int64_t m = 0; m < currents->count; m++)
        currents->importance[m] = most > 0 ? currents->importance[m] / most : 1;
}

awc_status awc_currents_collect(const awc_maxwell *maxwell, awc_currents *currents) {
    const awc_context *context = &maxwell->model.context;
    const awc_spectrum *design = awc_first_design(maxwell->spectra)->monitors[0];
    const int64_t most = design->frequency_count;
    *currents = (awc_currents){.frequencies = awc_alloc(context, 3 * most, sizeof(double)),
                               .scales = awc_alloc(context, most, sizeof(double complex))};
    if (!currents->frequencies || !currents->scales)
        return AWC_ERROR_MEMORY;
    currents->omegas = currents->frequencies + most;
    currents->importance = currents->omegas + most;
    list_frequencies(maxwell, design, currents);
    for (int64_t m = 0; m < currents->count; m++)
        AWC_TRY(awc_stepped_frequency(maxwell, currents->frequencies[m], currents->omegas + m));
    add_all_points(maxwell, design, currents);
    const int64_t points = currents->first[AWC_FIELDS];
    currents->positions = awc_alloc(context, points, sizeof *currents->positions);
    currents->strengths = awc_alloc(context, currents->count * points, sizeof(double complex));
    if (!currents->positions || !currents->strengths)
        return AWC_ERROR_MEMORY;
    add_all_points(maxwell, design, currents);
    normalize(maxwell, currents);
    return AWC_OK;
}

void awc_currents_release(const awc_context *context, awc_currents *currents) {
    awc_free(context, currents->frequencies);
    awc_free(context, currents->scales);
    awc_free(context, currents->positions);
    awc_free(context, currents->strengths);
}
