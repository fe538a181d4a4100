if not package_python.found()
  subdir_done()
endif
if run_command(package_python, '-c', 'import numpy, pytest', check: false).returncode() != 0
  warning('The Python package is not tested, for lack of NumPy or pytest.')
  subdir_done()
endif

pytest_env = test_env + {
  'PYTHONPATH': python_path,
  'MPLBACKEND': 'Agg',
  'OMP_NUM_THREADS': '1',
  'OPENBLAS_NUM_THREADS': '1',
}
if awc_mpi_dep.found() and mpiexec.found()
  pytest_env += local_mpi_env + {'MPIEXEC': mpiexec.full_path()}
endif
test('python', package_python, args: ['-m', 'pytest', '-q', '-p', 'no:cacheprovider', meson.current_source_dir()],
     suite: 'slow', env: pytest_env, timeout: 300, priority: 1)
test('mode-converter', package_python, args: ['-m', 'pytest', '-q', '-p', 'no:cacheprovider', files('long_converter.py')],
     suite: 'long', env: pytest_env + {'AWC_ISA': 'avx2'}, timeout: 1200, priority: 1)
