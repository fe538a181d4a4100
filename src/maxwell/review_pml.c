/* The warning that a PML sends too much back. */
#include "maxwell/medium.h"
#include "maxwell/pml.h"
#include "maxwell/review.h"

/* A PML is thin below this many longest wavelengths, unless it has this many cells. */
static const double THIN_PML = 0.125, AMPLE_PML_CELLS = 16;
/* The error in a side's admittance, as a share of that of a wave which meets it head on. */
static const double MOST_RETURNED = 2e-3;

typedef struct side {
    const awc_maxwell *maxwell;
    int axis, high;
    double gap; /* from the nearest structure to the PML */
} side;

static void review_thickness(const side *at) {
    const awc_axis *axis = at->maxwell->model.axis + at->axis;
    const double longest = at->maxwell->emission.longest, thickness = axis->thickness[at->high],
                 least = fmin(THIN_PML * longest, AMPLE_PML_CELLS * axis->spacing);
    if (thickness < 0.999 * least)
        awc_warn(&at->maxwell->model, AWC_WARNING_THIN_PML,
                 "the PML at %c = %g is %.3g thick, or %.0f cells, and reflects wavelengths of "
                 "up to %.3g; make it at least %.3g thick",
                 "xz"[at->axis], axis -> edge[at->high], thickness, thickness / axis -> spacing,
                 longest, 2 * least);
}

static double find_gap(const awc_model *model, int a, int high) {
    const awc_axis *axis = model->axis + a;
    const double edge = (axis->edge[high] - axis->origin) / axis->spacing;
    double clear = 0, blocked = (axis->edge[1] - axis->edge[0]) / axis->spacing;
    while (blocked - clear > 1) {
        const double trial = (clear + blocked) / 2;
        double box[2][2] = {{0, 0}, {(double)model->axis[0].cells, (double)model->axis[1].cells}};
        box[high][a] = edge;
        box[!high][a] = high ? edge - trial : edge + trial;
        *(awc_scene_is_filled(awc_whole_scene(model), (const double(*)[2])box) ? &clear
                                                                               : &blocked) = trial;
    }
    return clear * axis->spacing;
}

/* Between closed sides the field is a sum of orders. Those on either side of the cutoff decay
 * least on their way to the grid's end and back. */
static void review_orders(const side *at, double frequency) {
    const awc_model *model = &at->maxwell->model;
    const awc_axis *axis = model->axis + at->axis, *across = model->axis + 1 - at->axis;
    double point[2] = {axis->edge[at->high], axis->edge[at->high]};
    point[1 - at->axis] = (across->edge[0] + across->edge[1]) / 2;
    double complex permittivity = 0;
    if (!(frequency > 0) ||
        awc_permittivity_at(at->maxwell, point, frequency, &permittivity) != AWC_OK ||
        !(creal(permittivity) > 0))
        return;
    const double width = across->edge[1] - across->edge[0],
                 period = across->end[0] == AWC_END_PERIODIC ? width : 2 * width,
                 first = across->magnetic[0] != across->magnetic[1]
                             ? 0.5 / period
                             : model->wave_vector[1 - at->axis],
                 cutoff = sqrt(creal(permittivity)) * frequency;
    const double complex way =
        at->gap + awc_pml_length(model, at->axis, at->high, 2 * AWC_PI * frequency);
    for (int n = 0; n < 4; n++) {
        const double order = floor(((n < 2 ? -cutoff : cutoff) - first) * period) + n % 2,
                     k = first + order / period;
        const double complex normal = csqrt(permittivity * frequency * frequency - k * k);
        const double share = exp(-4 * AWC_PI * cimag(normal * way));
        /* At the cutoff itself the admittance errs by the inverse of the way. */
        const double error =
            share * fmin(1, fmax(cabs(normal), 1 / (4 * AWC_PI * cabs(way))) / cutoff);
        if (error > MOST_RETURNED)
            awc_warn(model, AWC_WARNING_THIN_PML,
                     "at the frequency %g the order %.0f is so near grazing that %.1e of its "
                     "amplitude comes back through the PML at %c = %g; leave that at its default, "
                     "or make it thicker",
                     frequency, order, share, "xz"[at->axis], axis -> edge[at->high]);
    }
}

void awc_review_pml(const awc_maxwell *maxwell) {
    const awc_model *model = &maxwell->model;
    for (int n = 0; n < 4; n++) {
        side at = {maxwell, n / 2, n % 2, 0};
        if (model->axis[at.axis].end[at.high] != AWC_END_PML)
            continue;
        review_thickness(&at);
        if (!awc_ends_are_closed(model->axis[1 - at.axis].end) || !maxwell->spectra)
            continue;
        at.gap = find_gap(model, at.axis, at.high);
        for (const awc_spectrum *spectrum = maxwell->spectra; spectrum; spectrum = spectrum->next)
            for (int64_t f = 0; f < spectrum->frequency_count; f++)
                review_orders(&at, spectrum->frequencies[f]);
    }
}
