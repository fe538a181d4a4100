/** @file
 * libawc-mpi: runs on several processes. Link with `awc-mpi`, and with the MPI that it was built
 * with.
 */
#ifndef AWC_MPI_H
#define AWC_MPI_H

#include "awc/core.h"

#ifndef OMPI_SKIP_MPICXX
/** Open MPI's C++ bindings left the standard, and would need a library of their own. */
#define OMPI_SKIP_MPICXX 1
#endif
#ifndef MPICH_SKIP_MPICXX
/** The same for MPICH. */
#define MPICH_SKIP_MPICXX 1
#endif
#include <mpi.h>

AWC_BEGIN_DECLS

/** Creates a context that spreads simulations, meshes and S-matrices over the ranks of
 * `communicator`. Other handles made from it stay with their own process.
 *
 * This call is collective, and so is every call on such a handle or on its sources and monitors:
 * all ranks make it, in the same order and with the same arguments. All get the same results, which
 * have the bits of a run on one process, and the same status and message.
 *
 * The caller destroys the context with awc_context_destroy(), which may be before its handles, but
 * must be before `MPI_Finalize`, as must their destruction. The communicator is duplicated, so the
 * caller's is free for other use. Each rank sets its own threads and allocator. MPI is called from
 * the calling thread alone, and a context's handles must not be used from two threads at once. An
 * error within MPI ends the job. Under `MPI_THREAD_SINGLE`, which `MPI_Init` may give, each rank
 * uses one thread whatever is set.
 *
 * @return #AWC_ERROR_STATE unless MPI is running and takes calls from this thread,
 * #AWC_ERROR_ARGUMENT for a null communicator or an intercommunicator, #AWC_ERROR_UNSUPPORTED if
 * libawc is of another release or the program has another MPI, #AWC_ERROR_LIMIT if the communicator
 * cannot be duplicated, or #AWC_ERROR_MEMORY.
 */
AWC_API awc_status awc_mpi_context_create(MPI_Comm communicator, awc_context **context);

AWC_END_DECLS

#endif
