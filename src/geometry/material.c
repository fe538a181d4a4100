#include "core/memory.h"
#include "core/status.h"
#include "geometry/shape.h"

awc_material awc_dielectric(double permittivity) {
    return (awc_material){.permittivity = permittivity};
}

static awc_status check_rate(const char *name, double value) {
    AWC_REQUIRE(value >= 0 && value <= AWC_FAR,
                "%s is %g; it must be from 0 to 1e100, as a material cannot give gain", name,
                value);
    return AWC_OK;
}

static awc_status check_term(awc_susceptibility term) {
    AWC_REQUIRE_RANGE(term.kind, AWC_LORENTZ, AWC_DRUDE);
    AWC_REQUIRE_POSITIVE(term.frequency);
    AWC_TRY(check_rate("term.frequency", term.frequency));
    AWC_TRY(check_rate("term.strength", term.strength));
    return check_rate("term.damping", term.damping);
}

static awc_status check_material(awc_material material) {
    AWC_REQUIRE(!(material.permittivity <= 0),
                "material.permittivity is %g; it must be above 0. A constant negative permittivity "
                "is unstable in time: give a metal an AWC_DRUDE term",
                material.permittivity);
    AWC_REQUIRE_POSITIVE(material.permittivity);
    AWC_TRY(check_rate("material.conductivity", material.conductivity));
    AWC_REQUIRE_RANGE(material.term_count, 0, AWC_MAX_POLES);
    AWC_REQUIRE(material.terms || !material.term_count,
                "material.terms is NULL; it must point to %d terms", material.term_count);
    for (int i = 0; i < material.term_count; i++)
        AWC_TRY(check_term(material.terms[i]));
    return AWC_OK;
}

awc_status awc_medium_store(awc_geometry *geometry, awc_material material, awc_medium *medium) {
    AWC_TRY(check_material(material));
    AWC_TRY(awc_reserve(&geometry->context, &geometry->terms, &geometry->capacity.terms,
                        geometry->count.terms + material.term_count, sizeof *geometry->terms));
    *medium = (awc_medium){.permittivity = material.permittivity,
                           .conductivity = material.conductivity,
                           .first_term = geometry->count.terms};
    for (int i = 0; i < material.term_count; i++) {
        const awc_susceptibility *term = &material.terms[i];
        const double omega = 2 * AWC_PI * term->frequency;
        const awc_pole pole = {term->kind == AWC_DRUDE ? 0 : omega, 2 * AWC_PI * term->damping};
        if (term->strength > 0)
            geometry->terms[geometry->count.terms++] =
                (awc_term){pole, term->strength * omega * omega};
    }
    medium->term_count = geometry->count.terms - medium->first_term;
    return AWC_OK;
}

double complex awc_medium_response(const awc_geometry *geometry, const awc_medium *medium,
                                   double omega) {
    double complex sum = medium->conductivity > 0 ? I * (medium->conductivity / omega) : 0;
    for (int64_t i = 0; i < medium->term_count; i++) {
        const awc_term *term = &geometry->terms[medium->first_term + i];
        sum += term->strength / (term->pole.omega * term->pole.omega - omega * omega -
                                 I * (term->pole.gamma * omega));
    }
    return sum;
}
