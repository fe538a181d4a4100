/* A plane wave in one dielectric, on a line with the grid's stencil and steps. */
#include "core/memory.h"
#include "maxwell/sources/plane_wave.h"

enum {
    ABSORBER = 64, /* points at each end of the line */
    MOST_EARLY_STEPS = 1 << 16,
    LEAD = 3 * AWC_MAX_REACH /* between an absorber, the entry and the points in use */
};

static awc_status place_line(const awc_model *model, const awc_wave_box *box, awc_wave_line *line) {
    const int leading = fabs(box->direction[1]) * model->axis[1].spacing >
                        fabs(box->direction[0]) * model->axis[0].spacing;
    line->sense = box->direction[leading] > 0 ? 1 : -1;
    line->spacing = box->direction[1 - leading] == 0
                        ? model->axis[leading].spacing
                        : fmax(model->axis[0].spacing, model->axis[1].spacing);
    double low = 0, high = 0;
    for (int a = 0; a < 2; a++) {
        line->slope[a] = line->sense * box->direction[a] * model->axis[a].spacing / line->spacing;
        if (line->slope[a] == 0)
            continue;
        const double first = box->range[a][isinf(box->range[a][0]) != 0] * line->slope[a],
                     last = box->range[a][!isinf(box->range[a][1])] * line->slope[a];
        low += fmin(first, last);
        high += fmax(first, last);
    }
    line->offset = ABSORBER + 2 * LEAD - floor(low);
    line->length = (int64_t)ceil(high + line->offset) + ABSORBER + (int64_t)2 * LEAD;
    line->entry = line->sense > 0 ? ABSORBER + LEAD : line->length - 1 - ABSORBER - LEAD;
    /* The state and its copy are followed by the absorbers' loss, and by room for a sweep. */
    line->state = (2 + 2 * (int64_t)box->host.count) * line->length;
    line->values =
        awc_alloc(&model->context, 2 * (line->state + line->length), sizeof *line->values);
    if (!line->values)
        return AWC_ERROR_MEMORY;
    double *loss = line->values + 2 * line->state;
    for (int i = 0; i < ABSORBER; i++)
        loss[i] = loss[line->length - 1 - i] =
            pow(1 - (double)i / ABSORBER, 4) * sqrt(box->inverse) / line->spacing;
    return AWC_OK;
}

/* The waveform as the integrator would delay it. Leapfrog's waves outrun true ones by the share
 * (omega dt)^2 / 24, which a third difference makes up for. */
static double delayed(const awc_source *source, const awc_wave_line *line, double time,
                      double delay) {
    static const double third[4] = {-1, 3, -3, 1};
    const double step = source->owner->run.step;
    double value = creal(awc_equalized_signal(source, &line->equalizer, time - delay));
    for (int n = 0; n < 4 && !source->owner->model.fourth; n++)
        value -=
            delay / (24 * step) * third[n] *
            creal(awc_equalized_signal(source, &line->equalizer, time - delay + (n - 1.5) * step));
    return value;
}

/* The incident u, or p along the line, at a point of the line. */
static double incident(const awc_source *source, const awc_wave_box *box, const awc_wave_line *line,
                       awc_group group, int64_t point, double time) {
    const double index = 1 / sqrt(box->inverse),
                 admittance = source->owner->model.te ? 1 / index : index;
    return delayed(source, line, time,
                   line->sense * ((double)point - line->corner) * line->spacing * index) *
           (group == AWC_GROUP_P ? -line->sense * admittance : 1);
}

typedef struct lead_in {
    const awc_model *model;
    const awc_wave_box *box;
    double distance; /* from the entry to the corner */
} lead_in;

/* The entry is made for the carrier's index. With another it launches the mean of its two fields,
 * which then gains another phase on its way to the corner. This undoes both. */
static double complex undo_lead_in(double omega, const void *data) {
    const lead_in *lead = data;
    const double index = awc_host_index(lead->model, &lead->box->host, omega),
                 carrier = 1 / sqrt(lead->box->inverse),
                 ratio = lead->model->te ? index / carrier : carrier / index;
    return index > 0 ? 2 / (1 + ratio) * cexp(I * (omega * (carrier - index) * lead->distance))
                     : NAN;
}

/* Poles have a past, so the line starts early. Half steps are stable with either integrator. */
static void run_in(const awc_source *source, const awc_wave_box *box, awc_wave_line *line) {
    const double distance =
        (line->sense * (line->corner - (double)line->entry) + 0.5) * line->spacing;
    awc_equalizer_fit(source, undo_lead_in, &(lead_in){&source->owner->model, box, distance},
                      &line->equalizer);
    const double step = source->owner->run.step / 2,
                 early = (distance + LEAD * line->spacing) / sqrt(box->inverse) +
                         AWC_FILTER_REACH * line->equalizer.interval;
    for (int64_t n = -(int64_t)fmin(early / step, MOST_EARLY_STEPS); n < 0; n++) {
        awc_wave_line_advance(source, box, line, AWC_GROUP_P, step / 2, (double)n * step);
        awc_wave_line_advance(source, box, line, AWC_GROUP_U, step, ((double)n + 0.5) * step);
        awc_wave_line_advance(source, box, line, AWC_GROUP_P, step / 2, (double)(n + 1) * step);
    }
}

/* At t = 0 the wave has come from the entry as far as the corner of the box that it meets first. */
static void fill_line(const awc_source *source, const awc_wave_box *box, awc_wave_line *line) {
    line->corner = line->offset;
    for (int a = 0; a < 2; a++) {
        const awc_axis *axis = source->owner->model.axis + a;
        const double face = source->span.at[box->direction[a] < 0][a];
        line->corner += line->slope[a] * (face - axis->origin) / axis->spacing;
    }
    if (box->host.count > 0) {
        run_in(source, box, line);
        return;
    }
    for (int64_t i = line->entry; line->sense * ((double)i - line->corner) < 0; i += line->sense) {
        line->values[i] = incident(source, box, line, AWC_GROUP_U, i, 0);
        line->values[line->length + i] = incident(source, box, line, AWC_GROUP_P, i, 0);
    }
}

awc_status awc_wave_line_create(const awc_source *source, const awc_wave_box *box,
                                awc_wave_line *line) {
    AWC_TRY(place_line(&source->owner->model, box, line));
    fill_line(source, box, line);
    return AWC_OK;
}

/* A pulse travels at its group index, which is highest at an end of the band. */
double awc_wave_line_delay(const awc_source *source, const awc_wave_box *box,
                           const awc_wave_line *line) {
    const awc_model *model = &source->owner->model;
    double band[2], slowness = 1;
    awc_source_band(source, band);
    for (int end = 0; end < 2 && box->host.count > 0; end++) {
        const double own = awc_host_index(model, &box->host, band[end]),
                     next = awc_host_index(model, &box->host, 1.01 * band[end]);
        if (own > 0 && next > 0)
            slowness = fmax(slowness, (101 * next - 100 * own) * sqrt(box->inverse));
    }
    return slowness * (double)line->length * line->spacing / sqrt(box->inverse) +
           AWC_FILTER_REACH * line->equalizer.interval;
}

/* The waveform enters the line by the same commutator, from the exact wave round the entry. */
static void add_entry(const awc_source *source, const awc_wave_box *box, const awc_wave_line *line,
                      awc_group group, double time, double *sums) {
    const awc_model *model = &source->owner->model;
    const double *taps = model->stencils.derivative[group] + AWC_MAX_REACH;
    const int reach = 2 * model->order - 2, first = line->sense > 0 ? -reach : 1 - reach;
    for (int from = first; from < first + 2 * reach; from++) {
        const double entering =
            incident(source, box, line, group == AWC_GROUP_U ? AWC_GROUP_P : AWC_GROUP_U,
                     line->entry + from, time);
        for (int t = -reach; t <= reach; t++) {
            const int jump = (line->sense * (from - t) >= 0) - (line->sense * from >= 0);
            sums[line->entry + from - t] += jump ? jump * taps[t] * entering : 0;
        }
    }
}

/* As the grid does: its current moves while `e` is frozen, and else its charge, which takes from
 * `sums`. The absorbers damp all of D, or they would reflect. */
static void advance_pole(const struct awc_host_pole *pole, const awc_wave_line *line,
                         double *current, const double *e, double length, double *sums) {
    double *charge = current + line->length;
    const double *loss = line->values + 2 * line->state, gamma = pole->pole.gamma,
                 square = pole->pole.omega * pole->pole.omega, x = gamma * length,
                 step = length / (1 + x * (0.5 + x * (1.0 / 12)));
    for (int64_t i = 0; i < line->length && e; i++)
        current[i] += step * (e[i] - square * charge[i] - gamma * current[i]);
    for (int64_t i = 0; i < line->length && !e; i++) {
        sums[i] -= line->spacing * pole->strength *
                   (current[i] + loss[i] * (charge[i] + length / 2 * current[i]));
        charge[i] += length * current[i];
    }
}

void awc_wave_line_advance(const awc_source *source, const awc_wave_box *box, awc_wave_line *line,
                           awc_group group, double length, double time) {
    const awc_model *model = &source->owner->model;
    const int reach = 2 * model->order - 2;
    const int64_t end = line->length - AWC_MAX_REACH;
    const double *taps = model->stencils.derivative[group] + AWC_MAX_REACH;
    const double *restrict frozen = line->values + (group == AWC_GROUP_U ? line->length : 0),
                           *restrict loss = line->values + 2 * line->state;
    double *restrict moving = line->values + (group == AWC_GROUP_U ? 0 : line->length),
                     *sums = line->values + 2 * line->state + line->length;
    const bool electric = awc_model_is_electric(model, group);
    const double inverse = box->host.count > 0 ? 1 / box->host.instant : box->inverse,
                 gain = (electric ? inverse : 1) / line->spacing;
    /* Each loop is simple enough for the compiler to vectorise. */
    for (int64_t i = AWC_MAX_REACH; i < end; i++)
        sums[i] = taps[0] * frozen[i];
    for (int t = 1; t <= reach; t++) {
        const double before = taps[-t], after = taps[t];
        for (int64_t i = AWC_MAX_REACH; i < end; i++)
            sums[i] += before * frozen[i - t] + after * frozen[i + t];
    }
    add_entry(source, box, line, group, time, sums);
    for (int p = 0; p < box->host.count; p++)
        advance_pole(box->host.poles + p, line, line->values + (2 + 2 * p) * line->length,
                     electric ? NULL : frozen, length, sums);
    for (int64_t i = AWC_MAX_REACH; i < end; i++) {
        const double x = loss[i] * length;
        moving[i] +=
            length * (gain * sums[i] - loss[i] * moving[i]) / (1 + x * (0.5 + x * (1.0 / 12)));
    }
}
