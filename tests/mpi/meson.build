if not awc_mpi_dep.found() or not mpiexec.found()
  subdir_done()
endif

# Check runs each test in a process of its own, which MPI does not allow.
foreach name : ['maxwell', 'mesh', 'failures']
  exe = executable('test-mpi-' + name, 'test_' + name + '.c', 'ranks.c', dependencies: [awc_mpi_dep, m_dep])
  test('mpi-' + name, mpiexec, args: ['-n', '4', exe], suite: ['slow', 'mpi'], env: test_env + local_mpi_env,
       timeout: 300, is_parallel: false)
endforeach
