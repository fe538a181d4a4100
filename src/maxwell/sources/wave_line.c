/* A plane wave in one dielectric, on a line with the grid's stencil and steps. */
#include "core/memory.h"
#include "maxwell/sources/plane_wave.h"

enum {
    ABSORBER = 64,           /* points at each end of the line */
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
    /* The fields and their copy are followed by the absorbers' loss, and by room for a sweep. */
    line->values = awc_alloc(&model->context, 6 * line->length, sizeof *line->values);
    if (!line->values)
        return AWC_ERROR_MEMORY;
    double *loss = line->values + 4 * line->length;
    for (int i = 0; i < ABSORBER; i++)
        loss[i] = loss[line->length - 1 - i] =
            pow(1 - (double)i / ABSORBER, 4) * sqrt(box->inverse) / line->spacing;
    return AWC_OK;
}

/* The waveform as the integrator would delay it. Leapfrog's waves outrun true ones by the share
 * (omega dt)^2 / 24, which a third difference makes up for. */
static double delayed(const awc_source *source, double time, double delay) {
    static const double third[4] = {-1, 3, -3, 1};
    const double step = source->owner->run.step;
    double value = awc_waveform_at(&source->waveform, time - delay);
    for (int n = 0; n < 4 && !source->owner->model.fourth; n++)
        value -= delay / (24 * step) * third[n] *
                 awc_waveform_at(&source->waveform, time - delay + (n - 1.5) * step);
    return value;
}

/* The incident u, or p along the line, at a point of the line. */
static double incident(const awc_source *source, const awc_wave_box *box, const awc_wave_line *line,
                       awc_group group, int64_t point, double time) {
    const double index = 1 / sqrt(box->inverse),
                 admittance = source->owner->model.te ? 1 / index : index;
    return delayed(source, time,
                   line->sense * ((double)point - line->corner) * line->spacing * index) *
           (group == AWC_GROUP_P ? -line->sense * admittance : 1);
}

/* At t = 0 the wave has come from the entry as far as the corner of the box that it meets first. */
static void fill_line(const awc_source *source, const awc_wave_box *box, awc_wave_line *line) {
    line->corner = line->offset;
    for (int a = 0; a < 2; a++) {
        const awc_axis *axis = source->owner->model.axis + a;
        const double face = source->span.at[box->direction[a] < 0][a];
        line->corner += line->slope[a] * (face - axis->origin) / axis->spacing;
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

void awc_wave_line_advance(const awc_source *source, const awc_wave_box *box, awc_wave_line *line,
                           awc_group group, double length, double time) {
    const awc_model *model = &source->owner->model;
    const int reach = 2 * model->order - 2;
    const int64_t end = line->length - AWC_MAX_REACH;
    const double *taps = model->stencils.derivative[group] + AWC_MAX_REACH;
    const double *restrict frozen = line->values + (group == AWC_GROUP_U ? line->length : 0),
                           *restrict loss = line->values + 4 * line->length;
    double *restrict moving = line->values + (group == AWC_GROUP_U ? 0 : line->length),
                     *sums = line->values + 5 * line->length;
    const double gain = (model->te == (group == AWC_GROUP_P) ? box->inverse : 1) / line->spacing;
    /* Each loop is simple enough for the compiler to vectorise. */
    for (int64_t i = AWC_MAX_REACH; i < end; i++)
        sums[i] = taps[0] * frozen[i];
    for (int t = 1; t <= reach; t++) {
        const double before = taps[-t], after = taps[t];
        for (int64_t i = AWC_MAX_REACH; i < end; i++)
            sums[i] += before * frozen[i - t] + after * frozen[i + t];
    }
    add_entry(source, box, line, group, time, sums);
    for (int64_t i = AWC_MAX_REACH; i < end; i++) {
        const double x = loss[i] * length;
        moving[i] +=
            length * (gain * sums[i] - loss[i] * moving[i]) / (1 + x * (0.5 + x * (1.0 / 12)));
    }
}
