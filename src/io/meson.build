awc_io_dep = dependency('', required: false)
if get_option('io').disabled()
  subdir_done()
endif

# pkg-config alone: HDF5's compiler wrappers would bring in its static libraries.
hdf5_dep = dependency('hdf5', version: '>=1.10', language: 'c', method: 'pkg-config', include_type: 'system',
                      required: get_option('hdf5'))
png_dep = dependency('libpng', version: '>=1.6', include_type: 'system', required: get_option('png'))
zlib_dep = dependency('zlib', include_type: 'system', required: get_option('zlib'))
yaml_dep = dependency('yaml-0.1', include_type: 'system', required: get_option('yaml'))

awc_io_sources = files(
  'canvas.c',
  'checkpoint.c',
  'choice.c',
  'csv.c',
  'features.c',
  'file.c',
  'font.c',
  'gds.c',
  'gds_cells.c',
  'gds_flatten.c',
  'gds_kfactory.c',
  'gds_parse.c',
  'gds_path.c',
  'gds_ports.c',
  'gzip.c',
  'heading.c',
  'index_columns.c',
  'index_file.c',
  'index_formula.c',
  'index_table.c',
  'index_yaml.c',
  'npy_read.c',
  'npy_write.c',
  'npz_read.c',
  'mesh_snapshot.c',
  'number.c',
  'outline.c',
  'panel.c',
  'permittivity.c',
  'picture.c',
  'png.c',
  'png_read.c',
  'ranks.c',
  'raster.c',
  'raster_file.c',
  'series.c',
  'table.c',
  'text.c',
  'text_read.c',
  'touchstone.c',
  'view.c',
)
awc_io_args = ['-D_FILE_OFFSET_BITS=64']
if hdf5_dep.found()
  awc_io_sources += files('hdf5_file.c', 'hdf5_read.c', 'hdf5_values.c', 'snapshot.c')
  awc_io_args += '-DAWC_HAVE_HDF5'
else
  awc_io_sources += files('no_hdf5.c')
endif
if png_dep.found()
  awc_io_args += '-DAWC_HAVE_PNG'
endif
if zlib_dep.found()
  awc_io_sources += files('zip.c')
  awc_io_args += '-DAWC_HAVE_ZLIB'
endif
if yaml_dep.found()
  awc_io_args += '-DAWC_HAVE_YAML'
endif

awc_io_deps = [m_dep, hdf5_dep, png_dep, yaml_dep, zlib_dep]
io_version_script = meson.current_source_dir() / 'awc-io.map'

awc_io_lib = library(
  'awc-io',
  awc_io_sources,
  c_args: awc_io_args,
  include_directories: [public_include, private_include],
  link_with: awc_lib,
  dependencies: awc_io_deps,
  gnu_symbol_visibility: 'hidden',
  link_args: cc.get_supported_link_arguments('-Wl,--version-script=' + io_version_script),
  link_depends: io_version_script,
  version: meson.project_version(),
  soversion: 0,
  install: not wheel,
  # A program's own run path does not serve its libraries' needs.
  install_rpath: host_machine.system() == 'darwin' ? '@loader_path' : '$ORIGIN',
)

awc_io_dep = declare_dependency(link_with: awc_io_lib, dependencies: awc_dep)
meson.override_dependency('awc-io', awc_io_dep)
