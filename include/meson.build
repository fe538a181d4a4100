install_subdir('awc', install_dir: get_option('includedir'))
