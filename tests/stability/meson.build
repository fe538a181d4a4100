test_programs += {'name': 'quiet', 'sources': files('test_quiet.c', 'devices.c'), 'slow': true}
test_programs += {'name': 'local-steps', 'sources': files('test_local_steps.c', 'devices.c'), 'slow': true}
if lapack_dep.found()
  test_programs += {'name': 'eigenvalues', 'sources': files('test_eigenvalues.c'), 'slow': true}
endif
