# A relative path lets the installed tree be moved.
includedir_from_libdir = get_option('includedir')
if import('fs').is_absolute(get_option('libdir'))
  includedir_from_libdir = get_option('prefix') / includedir_from_libdir
elif not import('fs').is_absolute(includedir_from_libdir)
  foreach folder : get_option('libdir').split('/')
    includedir_from_libdir = '..' / includedir_from_libdir
  endforeach
endif

foreach name : ['awc-config.cmake', 'awc-config-version.cmake']
  configure_file(
    input: name + '.in',
    output: name,
    format: 'cmake@',
    configuration: {
      'INCLUDEDIR_FROM_LIBDIR': includedir_from_libdir,
      'VERSION': meson.project_version(),
      'MAJOR': meson.project_version().split('.')[0],
      'POINTER_BYTES': cc.sizeof('void *'),
    },
    install_dir: get_option('libdir') / 'cmake' / 'awc',
  )
endforeach
