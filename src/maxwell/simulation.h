/* The front of the stepper: the handle, and what its files offer each other. */
#ifndef AWC_MAXWELL_SIMULATION_H
#define AWC_MAXWELL_SIMULATION_H

#include "awc/monitor.h"
#include "awc/source.h"
#include "core/status.h"
#include "maxwell/engine.h"
#include "maxwell/sources/emission.h"
#include "maxwell/span.h"
#include "maxwell/warnings.h"

enum { AWC_COMPONENTS = 12 }; /* of E and H: the real parts, and then the imaginary ones */

/* What the caller described, with 0 or -1 for what is left to the library. */
typedef struct awc_settings {
    awc_span domain;
    awc_polarization polarization;
    awc_grid grid;
    awc_filter filter;
    awc_integrator integrator;
    awc_precision precision;
    int order, min_level, max_level;
    double tolerance, resolution, time_step, threshold;
    awc_scale scale;
    awc_end end[2][2]; /* [axis][side] */
    bool magnetic[2][2], bloch[2];
    double wave_vector[2];
    double pml[2][2];
    double pml_cells[2][2]; /* that each level needs at least; only the defaults set these */
    bool has_spacing;       /* the caller set a resolution or a finest level */
    bool has_precision;
    unsigned has_ends; /* the sides that the caller set */
    awc_geometry *geometry;
    awc_initial initial[AWC_COMPONENTS];
    bool has_initial_region;
    awc_span initial_region;
    awc_region *regions;
    int64_t region_count, region_capacity;
    awc_subgrid_request *subgrids;
    int64_t subgrid_count, subgrid_capacity;
} awc_settings;

static inline bool awc_has_initial_field(const awc_settings *settings) {
    for (int c = 0; c < AWC_COMPONENTS; c++)
        if (settings->initial[c].function || settings->initial[c].values)
            return true;
    return false;
}

typedef enum awc_phase {
    AWC_SETUP,
    AWC_UPDATE,
    AWC_ADAPT,
    AWC_DAMP,
    AWC_MONITOR,
    AWC_PHASES
} awc_phase;

/* The stored energy since the sources ended; 0 until it is measured. */
typedef struct awc_growth {
    double latest, least;
} awc_growth;

/* Where a run stands. */
typedef struct awc_progress {
    int64_t steps;
    double time;  /* of u */
    double lag;   /* of p behind u */
    double ahead; /* of the time reported, after landing between two fixed steps */
    double step;  /* the fixed one, or else the latest */
    double peak_energy;
    int64_t calm_checks;             /* in a row that found the energy decayed */
    double peak_field, recent_field; /* the largest |u| at any check, and at the latest */
    double read_field;               /* the same when a spectrum was last read, */
    int64_t read_at;                 /* and the step that was then to come */
    awc_growth growth;
    double updates;
    int64_t peak_points, peak_bytes;
    double seconds[AWC_PHASES];
} awc_progress;

/* Which of the caller's code is running inside the library. */
typedef enum awc_reentry { AWC_IDLE, AWC_IN_PROGRESS, AWC_BUSY } awc_reentry;

struct awc_maxwell {
    awc_settings settings;
    struct awc_source *sources; /* lists in the order of adding */
    struct awc_probe *probes;
    struct awc_spectrum *spectra;
    struct awc_ringdown *ringdown; /* NULL until spectra are awaited */
    awc_progress_fn progress;
    void *progress_user;
    int64_t progress_every;
    awc_reentry reentry;

    /* The context and the memory limit are set from the outset, and the rest by the start. */
    awc_model model;
    awc_emission emission;
    const awc_engine *ops;
    void *engine; /* NULL until started */
    bool fixed_step;
    bool held; /* the engine shows the reported instant, and must be restored */
    awc_progress run;
    awc_warnings warnings;
};

/* Keeps the caller's callbacks out. The result goes back into `reentry` afterwards. */
static inline awc_reentry awc_enter(awc_maxwell *maxwell) {
    const awc_reentry found = maxwell->reentry;
    maxwell->reentry = AWC_BUSY;
    return found;
}

static inline void awc_note_census(awc_maxwell *maxwell, awc_census *census) {
    maxwell->ops->census(maxwell->engine, census);
    if (census->points > maxwell->run.peak_points)
        maxwell->run.peak_points = census->points;
    if (census->bytes > maxwell->run.peak_bytes)
        maxwell->run.peak_bytes = census->bytes;
}

static inline bool awc_component_is_imaginary(awc_component component) {
    return component >= AWC_EX_IMAG && component <= AWC_HZ_IMAG;
}

static inline awc_component awc_component_real(awc_component component) {
    return awc_component_is_imaginary(component) ? (awc_component)(component - AWC_EX_IMAG)
                                                 : component;
}

/* Ey and Hy are u; the others are p turned by a right angle. */
static inline int awc_component_field(awc_component component) {
    const int axis = (int)awc_component_real(component) % 3;
    return axis == 1 ? AWC_U : axis == 2 ? AWC_PX : AWC_PZ;
}

/* The same, as an imaginary part if it is one. */
static inline int awc_component_field_part(awc_component component) {
    return awc_component_field(component) + AWC_IMAGINARY * awc_component_is_imaginary(component);
}

static inline int awc_component_sign(awc_component component) {
    return awc_component_real(component) == AWC_EX || awc_component_real(component) == AWC_HZ ? -1
                                                                                              : 1;
}

static inline awc_component awc_component_of(bool te, int field) {
    static const awc_component components[2][AWC_FIELDS] = {{AWC_EY, AWC_HZ, AWC_HX},
                                                            {AWC_HY, AWC_EZ, AWC_EX}};
    return components[te][field];
}

static inline const char *awc_component_name(awc_component component) {
    static const char names[][3] = {"Ex", "Ey", "Ez", "Hx", "Hy", "Hz"};
    return names[awc_component_real(component)];
}

/* Interpolates a component of E or H as the engine holds it now, at positions in finest cells. */
static inline awc_status awc_sample_component(const awc_maxwell *maxwell, awc_component component,
                                              int64_t count, const double (*positions)[2],
                                              double *values) {
    const bool absent =
        awc_component_is_imaginary(component) && awc_model_parts(&maxwell->model) == 1;
    if (!absent)
        AWC_TRY(maxwell->ops->sample(maxwell->engine, awc_component_field_part(component), count,
                                     positions, values));
    for (int64_t i = 0; i < count; i++)
        values[i] = absent ? 0 : awc_component_sign(component) * values[i];
    return AWC_OK;
}

/* checks.c */
/* Fails for NULL, and once the simulation has started. */
awc_status awc_check_describing(const awc_maxwell *maxwell);
/* One from AWC_EX to `last`, or an imaginary part. */
awc_status awc_check_component_range(awc_component component, awc_component last);
awc_status awc_check_component(const awc_model *model, awc_component component);
/* Finite corners in order; with `flat`, they may coincide along an axis. */
awc_status awc_check_box(const awc_span *box, bool flat);
/* Finite, distinct ends. */
awc_status awc_check_line(const awc_span *line);
awc_status awc_check_strides(int64_t nx, int64_t nz, int64_t stride_x, int64_t stride_z);
awc_status awc_check_frequencies(int64_t count, const double *frequencies);

/* lattice.c: sets the model's axes and levels, all but the PML's profile */
awc_status awc_lay_out(const awc_settings *settings, awc_model *model, double top_frequency);

/* time_step.c */
awc_status awc_choose_stepping(awc_maxwell *maxwell);
/* Whether strong losses cut the fourth-order step so short that leapfrog is the better choice. */
bool awc_losses_stall(const awc_model *model);
/* The longest step that is stable on the finest level. */
double awc_step_bound(const awc_model *model);
/* The longest step that the grid allows as it is now. */
double awc_next_step(const awc_maxwell *maxwell);
/* The angular frequency at which the integrator answers as continuous time does at `frequency`. */
awc_status awc_stepped_frequency(const awc_maxwell *maxwell, double frequency, double *omega);

/* start.c */
/* Starts from the initial fields, or from `archive`. A failure leaves it unstarted. */
awc_status awc_start(awc_maxwell *maxwell, awc_archive *archive);
void awc_stop(awc_maxwell *maxwell);

/* run.c */
/* Makes the engine show u, or with `in_plane` all fields, at the reported time. */
awc_status awc_synchronize(awc_maxwell *maxwell, bool in_plane);
/* Undoes that. */
void awc_resume(awc_maxwell *maxwell);

/* settings.c */
awc_settings awc_default_settings(const awc_span *domain);

/* description.c, checkpoint.c: a checkpoint's parts in order, the engine's before the last.
 * Loading replaces the library's choices by the stored ones, so whatever lattice.c or
 * awc_choose_stepping() decides must be stored. */
awc_status awc_archive_description(const awc_maxwell *maxwell, awc_archive *archive);
awc_status awc_archive_choices(awc_maxwell *maxwell, awc_archive *archive);
awc_status awc_archive_progress(awc_maxwell *maxwell, awc_archive *archive);
awc_status awc_archive_tail(awc_maxwell *maxwell, awc_archive *archive);

#endif
