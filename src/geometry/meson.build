awc_sources += files()
