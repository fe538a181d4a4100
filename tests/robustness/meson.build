robustness_support = static_library(
  'robustness-support',
  files('device.c', 'tape.c'),
  include_directories: [public_include, test_include],
  dependencies: check_dep,
)
robustness_dep = declare_dependency(
  link_with: robustness_support,
  dependencies: [awc_dep, openmp_dep, dependency('threads')],
)

foreach name, sources : {
  'input': files('test_input.c'),
  'callbacks': files('test_callbacks.c'),
  'reading': files('test_reading.c'),
  'environment': files('test_environment.c'),
  'allocation': files('test_allocation.c'),
  'threads': files('test_threads.c'),
  'blocking': files('test_blocking.c'),
  'sequences': files('test_sequences.c', 'random_maxwell.c', 'random_toolbox.c'),
  'restart': files('test_restart.c'),
  'damage': files('test_damage.c'),
  'open-waves': files('test_open_waves.c'),
  'subgrid-runs': files('test_subgrid_runs.c'),
  'stored': files('test_stored.c'),
}
  test_programs += {'name': name, 'sources': sources, 'dependencies': robustness_dep, 'isa': name == 'stored'}
endforeach
test_programs += {'name': 'single', 'sources': files('test_single.c'), 'dependencies': robustness_dep, 'isa': true}

test_programs += {
  'name': 'fork',
  'sources': files('test_fork.c', 'device.c'),
  'dependencies': [awc_internal_dep, dependency('threads')],
}

# Few other processors can trap, and few other C libraries can ask them to.
if host_machine.cpu_family() == 'x86_64' and cc.has_function('feenableexcept', dependencies: m_dep)
  traps_deps = [robustness_dep, declare_dependency(compile_args: awc_args)]
  if awc_io_dep.found()
    traps_deps += declare_dependency(
      compile_args: '-DHAVE_IO',
      sources: files('../io/scratch.c'),
      dependencies: awc_io_dep,
    )
  endif
  test_programs += {'name': 'traps', 'sources': files('test_traps.c'), 'dependencies': traps_deps}
endif
