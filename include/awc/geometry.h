/** @file
 * Materials, and the shapes that they fill in the x-z plane.
 *
 * Lengths are in any one unit, and a frequency is f = 1/λ in that unit. Angles are in radians,
 * from +x towards +z. A shape covers those added before it. Coordinates and lengths must be finite
 * and at most 1e100 in size, unless a function says otherwise.
 */
#ifndef AWC_GEOMETRY_H
#define AWC_GEOMETRY_H

#include "awc/core.h"

AWC_BEGIN_DECLS

/** Which field points out of the x-z plane. */
typedef enum awc_polarization {
    AWC_TM = 0, /**< Ey, with Hx and Hz. */
    AWC_TE = 1  /**< Hy, with Ex and Ez. */
} awc_polarization;

/** What a term adds to ε at the frequency f, for fields that vary as exp(−2πi f t). */
typedef enum awc_dispersion {
    AWC_LORENTZ = 0, /**< strength · frequency² / (frequency² − f² − i f damping) */
    AWC_DRUDE = 1,   /**< strength · frequency² / (−f² − i f damping) */
    AWC_DEBYE = 2    /**< strength / (1 − i f / frequency), where frequency is 1 / (2π cτ) */
} awc_dispersion;

/** One Drude, Lorentz or Debye term. This struct will not grow. */
typedef struct awc_susceptibility {
    awc_dispersion kind; /**< Its formula. */
    double strength;     /**< Meep's `sigma`. Below 0 only if the material stays passive. */
    double frequency;    /**< Above 0, as 1/λ. */
    double damping;      /**< At least 0, as 1/λ; 0 in a Debye term. Meep's `gamma`. */
} awc_susceptibility;

/** A material, with ε(f) = permittivity + i conductivity / (2πf) + its terms.
 * It is passed by value, and its terms are copied. This struct will not grow. */
typedef struct awc_material {
    double permittivity;             /**< The instantaneous, relative ε; above 0. */
    double conductivity;             /**< 0 to INFINITY, in 1/length: J = conductivity · E. */
    int term_count;                  /**< 0 to 64. */
    const awc_susceptibility *terms; /**< May be NULL if there are none. */
} awc_material;

/** A background and a stack of shapes. */
typedef struct awc_geometry awc_geometry;

/** A relative permittivity, finite and above 0, that depends on nothing but the position.
 * It runs on the thread that calls the library. */
typedef double (*awc_permittivity_fn)(double x, double z, void *user);

/** The lossless material of a relative permittivity, the square of its index. @anythread */
AWC_API awc_material awc_dielectric(double permittivity);

/** A perfect electric conductor, whose conductivity is INFINITY. A shape of it lets nothing
 * through, however thin it is. It needs the tiles or the full grid, and the dual filter.
 * @anythread */
AWC_API awc_material awc_conductor(void);

/** Creates a geometry that is vacuum everywhere. @onethread */
AWC_API awc_status awc_geometry_create(const awc_context *context, awc_geometry **geometry);

/** Destroys a geometry. @onethread */
AWC_API void awc_geometry_destroy(awc_geometry *geometry);

/** Sets the material that lies under all shapes. @onethread */
AWC_API awc_status awc_geometry_set_background(awc_geometry *geometry, awc_material material);

/** Adds the box [x0, x1] × [z0, z1]. Its sides may be at ±INFINITY. @onethread */
AWC_API awc_status awc_geometry_add_box(awc_geometry *geometry, double x0, double z0, double x1,
                                        double z1, awc_material material);

/** Adds a rectangle centred on (x, z), whose `length` runs in the direction `angle`.
 * If it is tilted, its sides may differ by a factor of 1e9 at most. @onethread */
AWC_API awc_status awc_geometry_add_rectangle(awc_geometry *geometry, double x, double z,
                                              double length, double width, double angle,
                                              awc_material material);

/** Adds a disc centred on (x, z). @onethread */
AWC_API awc_status awc_geometry_add_circle(awc_geometry *geometry, double x, double z,
                                           double radius, awc_material material);

/** Adds an ellipse centred on (x, z), with the semi-axis `a` in the direction `angle` and the
 * semi-axis `b` across it. @onethread */
AWC_API awc_status awc_geometry_add_ellipse(awc_geometry *geometry, double x, double z, double a,
                                            double b, double angle, awc_material material);

/** Adds a ring centred on (x, z), between the radii 0 ≤ inner < outer.
 * What lies under its hole stays visible. @onethread */
AWC_API awc_status awc_geometry_add_ring(awc_geometry *geometry, double x, double z, double inner,
                                         double outer, awc_material material);

/** Adds the part of a ring from the angle `start` to the angle `end`, which is larger.
 * A span of 2π or more gives the whole ring. @onethread */
AWC_API awc_status awc_geometry_add_arc(awc_geometry *geometry, double x, double z, double inner,
                                        double outer, double start, double end,
                                        awc_material material);

/** Adds a polygon of `count` ≥ 3 vertices, given in either order as x₀, z₀, x₁, z₁, …
 * If its outline crosses itself, every point that it winds round is inside. @onethread */
AWC_API awc_status awc_geometry_add_polygon(awc_geometry *geometry, const double *vertices,
                                            int64_t count, awc_material material);

/** Adds a guide of a constant width, centred on a path of `count` ≥ 2 points x₀, z₀, x₁, z₁, …
 * Its ends are cut square, unless the last point equals the first, which closes it. Turns of up to
 * 120° get a pointed corner, and sharper ones a bevel. @onethread */
AWC_API awc_status awc_geometry_add_guide(awc_geometry *geometry, const double *path, int64_t count,
                                          double width, awc_material material);

/** Fills the box [x0, x1] × [z0, z1] with nx × nz equal pixels, each of one permittivity.
 * The i-th pixel along x and k-th along z is `permittivity[i * stride_x + k * stride_z]`. The
 * array is copied. @onethread */
AWC_API awc_status awc_geometry_add_array(awc_geometry *geometry, double x0, double z0, double x1,
                                          double z1, const double *permittivity, int64_t nx,
                                          int64_t nz, int64_t stride_x, int64_t stride_z);

/** As awc_geometry_add_array(), with a conductivity for each pixel, in 1/length and at least 0.
 * Both arrays have the same strides and are copied. A NULL `conductivity` is 0 everywhere.
 * To give ε the imaginary part ε″ at the frequency f, pass 2πf ε″. @onethread */
AWC_API awc_status awc_geometry_add_lossy_array(awc_geometry *geometry, double x0, double z0,
                                                double x1, double z1, const double *permittivity,
                                                const double *conductivity, int64_t nx, int64_t nz,
                                                int64_t stride_x, int64_t stride_z);

/** Fills the box [x0, x1] × [z0, z1], whose sides may be at ±INFINITY, with a smooth profile.
 * The profile is sampled at grid points, not smoothed, so draw jumps with shapes. It is called
 * inside the box only. `user` must outlive the geometry and every simulation that is given it.
 * @onethread */
AWC_API awc_status awc_geometry_add_profile(awc_geometry *geometry, double x0, double z0, double x1,
                                            double z1, awc_permittivity_fn permittivity,
                                            void *user);

/** The unsmoothed ε at (x, z), at a frequency above 0; INFINITY gives the instantaneous ε.
 * On an interface it is that of either side. `imaginary` may be NULL.
 * @return ::AWC_ERROR_NUMERIC at the very frequency of an undamped Lorentz term. @anythread */
AWC_API awc_status awc_geometry_get_permittivity(const awc_geometry *geometry, double x, double z,
                                                 double frequency, double *real, double *imaginary);

AWC_END_DECLS

#endif
