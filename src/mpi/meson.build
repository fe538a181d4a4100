awc_mpi_dep = dependency('', required: false)
mpi_wanted = get_option('mpi').disable_auto_if(meson.is_cross_build())
mpi_package = get_option('mpi_package')
mpi_dep = dependency('', required: false)
if mpi_package == '' and mpi_wanted.allowed()
  mpi_dep = dependency('mpi', language: 'c', include_type: 'system', required: false)
endif
# Meson's own search knows Open MPI's compiler wrapper, but not MPICH's.
if not mpi_dep.found()
  mpi_package = mpi_package == '' ? 'mpich' : mpi_package
  mpi_dep = dependency(mpi_package, method: 'pkg-config', include_type: 'system', required: mpi_wanted)
endif
if not mpi_dep.found()
  subdir_done()
endif

mpi_version_script = meson.current_source_dir() / 'awc-mpi.map'

awc_mpi_lib = library(
  'awc-mpi',
  'context.c',
  c_args: awc_args,
  include_directories: [public_include, private_include],
  link_with: awc_lib,
  dependencies: mpi_dep,
  gnu_symbol_visibility: 'hidden',
  link_args: cc.get_supported_link_arguments('-Wl,--version-script=' + mpi_version_script),
  link_depends: mpi_version_script,
  version: meson.project_version(),
  soversion: 0,
  install: not wheel,
  install_rpath: host_machine.system() == 'darwin' ? '@loader_path' : '$ORIGIN',
)

awc_mpi_dep = declare_dependency(link_with: awc_mpi_lib, dependencies: [awc_dep, mpi_dep])
meson.override_dependency('awc-mpi', awc_mpi_dep)

# For tests and benchmarks: this machine alone, with more ranks than cores if need be. Debian can
# have both launchers, and names them so.
mpiexec = find_program(mpi_package == 'mpich' ? 'mpiexec.mpich' : 'mpiexec.openmpi', 'mpiexec', required: false)
local_mpi_env = {
  'HYDRA_IFACE': 'lo',
  'HYDRA_LAUNCHER': 'fork',
  'UCX_TLS': 'self,sm',
  'OMPI_ALLOW_RUN_AS_ROOT': '1',
  'OMPI_ALLOW_RUN_AS_ROOT_CONFIRM': '1',
  'OMPI_MCA_pml': 'ob1',
  'OMPI_MCA_btl': 'self,vader',
  'OMPI_MCA_btl_vader_single_copy_mechanism': 'none',
  'OMPI_MCA_oob_tcp_if_include': '127.0.0.0/8',
  'OMPI_MCA_plm': 'isolated',
  'OMPI_MCA_hwloc_base_binding_policy': 'none',
  'OMPI_MCA_mpi_yield_when_idle': '1',
  'OMPI_MCA_rmaps_base_oversubscribe': '1',
}
