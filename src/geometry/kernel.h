/* The smoothing kernel as one cell sees it, and the quadrature rule that integrates it. It is the
 * quintic B-spline: positive, and with zeros of sixth order where the grid would alias an edge. */
#ifndef AWC_GEOMETRY_KERNEL_H
#define AWC_GEOMETRY_KERNEL_H

/* The cell from point 0 to point 1 lies under the kernels of the points -2 to 3, its taps. */
enum { AWC_REACH = 3, AWC_TAPS = 2 * AWC_REACH, AWC_KERNEL_STEPS = 512, AWC_GAUSS_POINTS = 8 };

typedef double awc_kernel_table[AWC_KERNEL_STEPS + 1][AWC_TAPS];

typedef struct awc_kernel {
    awc_kernel_table value;
    awc_kernel_table integral; /* from the start of the cell */
} awc_kernel;

void awc_kernel_init(awc_kernel *kernel);

/* Reads one of the kernel's tables at u, from 0 to 1 across the cell. */
void awc_kernel_read(const double (*table)[AWC_TAPS], double u, double taps[AWC_TAPS]);

/* Node i of the Gauss-Legendre rule from a to b, and its weight. */
double awc_gauss_node(int i, double a, double b, double *weight);

#endif
