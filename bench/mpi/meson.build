executable('partition', 'partition.c', dependencies: awc_internal_dep)
if awc_mpi_dep.found()
  executable('ranks', 'ranks.c', dependencies: [awc_mpi_dep, m_dep])
endif
