"""The fit of src/geometry/sharpen_fits.c."""
