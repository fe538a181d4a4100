packages = {'awc': {'about': 'Adaptive wavelet collocation', 'requires': [], 'links': awc_deps}}
if awc_io_dep.found()
  packages += {
    'awc-io': {'about': 'Files and pictures for libawc', 'requires': ['awc'], 'links': awc_io_deps},
  }
endif

# A program brings its own MPI, through that one's compiler wrapper or package.
if awc_mpi_dep.found()
  packages += {'awc-mpi': {'about': 'libawc on several processes', 'requires': ['awc'], 'links': []}}
endif

# Requires.private would pass each dependency's include path on to programs, where a serial HDF5's
# hides their own. Our headers need none, so dependencies appear as linker flags alone.
pkg_config = find_program('pkg-config', 'pkgconf', required: false)
can_ask = pkg_config.found() and not meson.is_cross_build()
search = {'PKG_CONFIG_PATH': ':'.join(get_option('pkg_config_path'))}

foreach name, package : packages
  private = []
  foreach dep : package['links']
    if can_ask and dep.found() and dep.type_name() == 'pkgconfig'
      flags = run_command(pkg_config, '--libs', '--static', dep.name(), env: search, check: false)
      # As one string, or Meson would drop the repeats that a static link needs.
      private += flags.returncode() == 0 ? flags.stdout().strip() : dep
    else
      private += dep
    endif
  endforeach
  import('pkgconfig').generate(
    name: name,
    description: package['about'],
    requires: package['requires'],
    libraries: ['-L${libdir}', '-l' + name],
    libraries_private: private,
  )
endforeach
