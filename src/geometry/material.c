#include "core/memory.h"
#include "core/status.h"
#include "geometry/passivity.h"

#include <math.h>

awc_material awc_dielectric(double permittivity) {
    return (awc_material){.permittivity = permittivity};
}

awc_material awc_conductor(void) {
    return (awc_material){.permittivity = 1, .conductivity = INFINITY};
}

static awc_status check_rate(const char *name, double value) {
    AWC_REQUIRE(value >= 0 && value <= AWC_FAR,
                "%s is %g; it must be from 0 to 1e100, as a material cannot give gain", name,
                value);
    return AWC_OK;
}

static awc_status check_term(awc_susceptibility term) {
    AWC_REQUIRE_RANGE(term.kind, AWC_LORENTZ, AWC_DEBYE);
    AWC_REQUIRE_POSITIVE(term.frequency);
    AWC_TRY(check_rate("term.frequency", term.frequency));
    AWC_REQUIRE(fabs(term.strength) <= AWC_FAR, "term.strength is %g; it must be within 1e100 of 0",
                term.strength);
    AWC_REQUIRE(term.kind != AWC_DEBYE || term.damping == 0,
                "term.damping is %g; it must be 0 in a Debye term, whose rate is its frequency",
                term.damping);
    return check_rate("term.damping", term.damping);
}

static awc_status check_material(awc_material material) {
    AWC_REQUIRE(!(material.permittivity <= 0),
                "material.permittivity is %g; it must be above 0. A constant negative permittivity "
                "is unstable in time: give a metal an AWC_DRUDE term",
                material.permittivity);
    AWC_REQUIRE_POSITIVE(material.permittivity);
    if (material.conductivity != INFINITY)
        AWC_TRY(check_rate("material.conductivity", material.conductivity));
    AWC_REQUIRE_RANGE(material.term_count, 0, AWC_MAX_POLES);
    AWC_REQUIRE(material.terms || !material.term_count,
                "material.terms is NULL; it must point to %d terms", material.term_count);
    for (int i = 0; i < material.term_count; i++)
        AWC_TRY(check_term(material.terms[i]));
    return AWC_OK;
}

static awc_term term_of(awc_susceptibility given) {
    const double omega = 2 * AWC_PI * given.frequency;
    if (given.kind == AWC_DEBYE)
        return (awc_term){{0, omega, true}, given.strength * omega};
    return (awc_term){{given.kind == AWC_DRUDE ? 0 : omega, 2 * AWC_PI * given.damping, false},
                      given.strength * omega * omega};
}

awc_status awc_medium_store(awc_geometry *geometry, awc_material material, awc_medium *medium) {
    AWC_TRY(check_material(material));
    AWC_TRY(awc_reserve(&geometry->context, &geometry->terms, &geometry->capacity.terms,
                        geometry->count.terms + material.term_count, sizeof *geometry->terms));
    awc_medium made = {.permittivity = material.permittivity,
                       .conductivity = awc_lesser(material.conductivity, AWC_FAR),
                       .first_term = geometry->count.terms};
    for (int i = 0; i < material.term_count; i++)
        if (material.terms[i].strength != 0)
            geometry->terms[made.first_term + made.term_count++] = term_of(material.terms[i]);
    AWC_TRY(awc_medium_check_passive(geometry, &made));
    geometry->count.terms += made.term_count;
    *medium = made;
    return AWC_OK;
}

bool awc_media_are_equal(const awc_geometry *geometry, const awc_medium *a, const awc_medium *b) {
    bool same = !a->profile && !a->pixels[0] && !b->profile && !b->pixels[0] &&
                a->permittivity == b->permittivity && a->conductivity == b->conductivity &&
                a->term_count == b->term_count;
    for (int64_t i = 0; same && i < a->term_count; i++) {
        const awc_term *x = &geometry->terms[a->first_term + i];
        const awc_term *y = &geometry->terms[b->first_term + i];
        same = x->strength == y->strength && awc_poles_are_equal(x->pole, y->pole);
    }
    return same;
}
