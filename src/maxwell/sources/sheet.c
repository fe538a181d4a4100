/* The currents that make a plane wave jump from nothing at the face are w for p, and Y w for u.
 * With the wavenumber along the face fixed, the admittance Y depends on the frequency:
 *
 *     Y / Y0 = sqrt(1 + a^2 / s^2) = 1 + a r / s,   r = (sqrt(s^2 + a^2) - s) / a,
 *
 * where s is d/dt and a the cutoff. Since s r = a (1 - r^2) / 2, the signals y[m] = r^m w obey
 * dy[m]/dt = a (y[m - 1] - y[m + 1]) / 2. That chain is stepped with the fields, odd links with u
 * and even ones with p, so it shares the integrator's error. Whatever lies past the face, layers
 * or a grating, is in the total field and does not concern the source. A dispersive host has
 * another Y, whose ratio to this one is smooth if their cutoffs agree. That goes into a filter on
 * w. */
#include "maxwell/sources/sheet.h"
#include "core/memory.h"
#include "maxwell/bloch.h"
#include "maxwell/medium.h"
#include "maxwell/sources/host.h"

#include <string.h>

/* Frequencies above the cutoff die away along the chain. The others are absorbed towards its end.
 */
enum { LINKS = 128 };
/* What is emitted at the cutoff lingers. If it is above this share of the peak, it is faded out
 * after the waveform's end, over this many radians of its beat with the carrier. */
static const double LINGERING = 1e-4, FADE = 20;

struct awc_sheet {
    double cutoff, admittance; /* a and Y0 */
    double fade;               /* its duration */
    awc_equalizer equalizer;
    /* y[m], with the integral of a y[1] in place of y[0]; and a copy. */
    double complex chain[2][LINKS + 1];
};

/* The face that a wave enters by. */
typedef struct face {
    int along;      /* the periodic axis, or -1 if the box is not open at both ends of one */
    double tangent; /* the direction's part along it */
    int sense;      /* of the direction along the other */
    double at;
    bool far_open;
} face;

static bool is_open(const awc_source *source, int a, int side) {
    const double past = source->span.at[side][a] - source->owner->settings.domain.at[side][a];
    return side ? past >= 0 : past <= 0;
}

static face face_of(const awc_source *source) {
    const double direction[2] = {cos(source->angle), sin(source->angle)};
    for (int a = 0; a < 2 && source->kind == AWC_SOURCE_PLANE_WAVE; a++) {
        const int b = 1 - a, entry = direction[b] < 0;
        if (source->owner->settings.end[a][0] == AWC_END_PERIODIC && is_open(source, a, 0) &&
            is_open(source, a, 1) && fabs(direction[b]) >= 1e-8 && !is_open(source, b, entry))
            return (face){a, fabs(direction[a]) < 1e-8 ? 0 : direction[a], entry ? -1 : 1,
                          source->span.at[entry][b], is_open(source, b, !entry)};
    }
    return (face){.along = -1};
}

bool awc_is_sheet(const awc_source *source) {
    const face entry = face_of(source);
    return entry.along >= 0 && source->owner->model.bloch[entry.along] &&
           (entry.tangent != 0 || entry.far_open);
}

static awc_status find_index(const awc_source *source, const face *entry, double *index) {
    double complex permittivity = 0;
    AWC_TRY(awc_period_permittivity(source->owner, entry->along, entry->at,
                                    source->waveform.frequency, &permittivity));
    AWC_REQUIRE(awc_is_transparent(permittivity),
                "the plane wave enters at %c = %g, in a lossy or opaque material; that face must "
                "lie in a lossless dielectric",
                "zx"[entry->along], entry -> at);
    *index = sqrt(creal(permittivity));
    return AWC_OK;
}

static awc_status suit_wave(awc_model *model, const awc_source *source, const face *entry) {
    const int a = entry->along;
    double index = 1;
    if (entry->tangent != 0)
        AWC_TRY(find_index(source, entry, &index));
    const double k = index * source->waveform.frequency * entry->tangent;
    if (!model->bloch[a]) {
        model->bloch[a] = k != 0;
        model->wave_vector[a] = k;
    }
    AWC_REQUIRE(fabs(k - model->wave_vector[a]) <= 1e-6 * index * source->waveform.frequency,
                "a plane wave at the angle %g has k%c = %.9g, but the Bloch boundary or another "
                "wave has %.9g; make the sides plainly periodic, and the wave sets it",
                source->angle, "xz"[a], k, model -> wave_vector[a]);
    return AWC_OK;
}

awc_status awc_choose_bloch(awc_maxwell *maxwell) {
    awc_model *model = &maxwell->model;
    for (int a = 0; a < 2; a++) {
        model->bloch[a] = maxwell->settings.bloch[a];
        model->wave_vector[a] = maxwell->settings.wave_vector[a];
    }
    /* The second round holds the earlier waves to what a later one has set. */
    for (int round = 0; round < 2; round++)
        for (const awc_source *source = maxwell->sources; source; source = source->next) {
            const face entry = face_of(source);
            if (entry.along >= 0 && source->waveform.shape != AWC_WAVEFORM_UNSET)
                AWC_TRY(suit_wave(model, source, &entry));
        }
    return AWC_OK;
}

static awc_status check_face(const awc_source *source, const face *entry) {
    const int b = 1 - entry->along;
    const awc_axis *axis = source->owner->model.axis + b;
    AWC_REQUIRE(entry->far_open,
                "the box of an oblique plane wave in a periodic cell has two faces across %c; "
                "leave the far one open",
                "xz"[b]);
    AWC_REQUIRE(axis->end[0] != AWC_END_PERIODIC,
                "the plane wave's box is open at one end of the periodic %c only; give that axis "
                "a PML",
                "xz"[b]);
    AWC_REQUIRE(entry->at > axis->edge[0] && entry->at < axis->edge[1],
                "the plane wave's box has a face at %c = %g; it must lie in the domain", "xz"[b],
                entry -> at);
    return awc_check_uniform_period(source->owner, "the face that the plane wave enters by",
                                    entry->along, entry->at);
}

typedef struct mismatch {
    const awc_model *model;
    awc_host host;
    double along; /* the angular wavenumber */
    const struct awc_sheet *sheet;
} mismatch;

/* The square of the wavenumber across the face. */
static double normal_square(const mismatch *m, double omega) {
    return creal(awc_host_permittivity(&m->host, omega)) * omega * omega - m->along * m->along;
}

static double complex admittance_ratio(double omega, const void *data) {
    const mismatch *m = data;
    const double index = awc_host_index(m->model, &m->host, omega), a = m->sheet->cutoff;
    if (index == 0)
        return NAN;
    return sqrt(normal_square(m, omega) / (omega * omega - a * a)) /
           (m->sheet->admittance * (m->model->te ? index * index : 1));
}

/* Moves the cutoff to the host's own, by bisection from the carrier down. One that is far below the
 * band stays, for the host need not be transparent there. */
static awc_status suit_host(const awc_source *source, const face *entry, struct awc_sheet *sheet) {
    const awc_model *model = &source->owner->model;
    const awc_axis *axis = model->axis + entry->along;
    mismatch m = {model, .along = 2 * AWC_PI * model->wave_vector[entry->along], .sheet = sheet};
    double point[2] = {entry->at, entry->at}, band[2];
    point[entry->along] = (axis->edge[0] + axis->edge[1]) / 2;
    AWC_TRY(awc_host_find(source, "the face that the plane wave enters by", point, &m.host));
    if (m.host.count == 0)
        return AWC_OK;
    awc_source_band(source, band);
    double low = band[0] / 2, high = 2 * AWC_PI * source->waveform.frequency;
    if (normal_square(&m, low) < 0) {
        for (int n = 0; n < 60; n++)
            *(normal_square(&m, (low + high) / 2) < 0 ? &low : &high) = (low + high) / 2;
        sheet->cutoff = high;
    }
    awc_equalizer_fit(source, admittance_ratio, &m, &sheet->equalizer);
    return AWC_OK;
}

awc_status awc_sheet_start(awc_source *source) {
    const awc_model *model = &source->owner->model;
    const face entry = face_of(source);
    double index = 1;
    AWC_TRY(check_face(source, &entry));
    AWC_TRY(find_index(source, &entry, &index));
    struct awc_sheet *sheet = source->sheet = awc_alloc(&model->context, 1, sizeof *sheet);
    if (!sheet)
        return AWC_ERROR_MEMORY;
    const double cutoff = fabs(model->wave_vector[entry.along]) / index;
    sheet->cutoff = 2 * AWC_PI * cutoff;
    sheet->admittance = model->te ? 1 / index : index;
    AWC_TRY(suit_host(source, &entry, sheet));
    if (cutoff > 0 && awc_waveform_share(&source->waveform, cutoff) > LINGERING)
        sheet->fade = FADE / (2 * AWC_PI * fmax(source->waveform.frequency - cutoff, cutoff / 200));
    source->end += sheet->fade + AWC_FILTER_REACH * sheet->equalizer.interval;
    AWC_TRY(awc_current_fill_period(source, AWC_U, entry.along, entry.at, 1));
    return awc_current_fill_period(source, AWC_PZ - entry.along, entry.along, entry.at,
                                   -entry.sense);
}

/* Advances every other link from `first` on. `before` stands for y[0]. */
static void advance(struct awc_sheet *sheet, int first, double complex before, double length) {
    double complex *y = sheet->chain[0];
    for (int m = first; m < LINKS; m += 2) {
        const double depth = (double)m / LINKS, loss = depth * depth * depth * depth;
        y[m] += sheet->cutoff * length *
                (((m > 1 ? y[m - 1] : before) - y[m + 1]) / 2 - loss * y[m]) /
                (1 + sheet->cutoff * length * loss / 2);
    }
}

double complex awc_sheet_drive(awc_source *source, awc_group group, double length, double time) {
    struct awc_sheet *sheet = source->sheet;
    double complex *y = sheet->chain[0];
    if (group == AWC_GROUP_P) {
        y[0] += sheet->cutoff * length * y[1];
        advance(sheet, 2, 0, length);
        return awc_source_signal(source, time);
    }
    const double complex w = awc_equalized_signal(source, &sheet->equalizer, time);
    advance(sheet, 1, w, length);
    const double late = time - awc_waveform_end(&source->waveform);
    const double kept = late <= 0            ? 1
                        : late < sheet->fade ? (1 + cos(AWC_PI * late / sheet->fade)) / 2
                                             : 0;
    return sheet->admittance * (w + kept * y[0]);
}

void awc_sheet_hold(awc_source *source, bool back) {
    memcpy(source->sheet->chain[!back], source->sheet->chain[back], sizeof source->sheet->chain[0]);
}

void awc_sheet_archive(awc_source *source, awc_archive *archive) {
    awc_archive_array(archive, (double *)source->sheet->chain[0], (int64_t)2 * LINKS);
}
