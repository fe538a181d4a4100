/* The blocks that a tile can own. */
#ifndef AWC_MAXWELL_TILES_SLOTS_H
#define AWC_MAXWELL_TILES_SLOTS_H

#include "maxwell/model.h"

/* The fields come first. Poles follow, AWC_POLE_SLOTS for each. */
enum {
    AWC_SLOT_MEMORY = AWC_FIELDS,         /* the PML's, + 2 * group + axis */
    AWC_SLOT_WORK = AWC_SLOT_MEMORY + 4,  /* on grids of several levels */
    AWC_SLOT_INVERSE = AWC_SLOT_WORK + 1, /* 1 / eps, or M as xx, xz and zz */
    AWC_SLOT_CONDUCTIVITY = AWC_SLOT_INVERSE + 3,
    AWC_SLOT_NORMAL = AWC_SLOT_CONDUCTIVITY + 1, /* see awc_patch; in p's axes, as M is */
    AWC_SLOT_ACROSS = AWC_SLOT_NORMAL + 3,
    AWC_SLOT_POLES = AWC_SLOT_ACROSS + 1
};

/* A pole's current and charge are per unit strength, one of each for each component of E. */
enum {
    AWC_POLE_CURRENT = 0,
    AWC_POLE_CHARGE = 2,
    AWC_POLE_STRENGTH = 4,
    AWC_POLE_COUPLING, /* this and the rest are those of a group */
    AWC_POLE_SCREENING,
    AWC_POLE_RELAXATION,
    AWC_POLE_SLOTS
};

/* The field whose symmetry a slot has at a conductor; -1 for those that hold no state. */
static inline int awc_slot_field(const awc_model *model, int slot) {
    if (slot < AWC_FIELDS)
        return slot;
    if (slot < AWC_SLOT_WORK)
        return slot < AWC_SLOT_MEMORY + 2 ? AWC_U : AWC_PX + (slot - AWC_SLOT_MEMORY) % 2;
    const int part = (slot - AWC_SLOT_POLES) % AWC_POLE_SLOTS;
    if (slot < AWC_SLOT_POLES || part >= AWC_POLE_STRENGTH)
        return -1;
    return model->te ? AWC_PX + part % 2 : AWC_U;
}

#endif
