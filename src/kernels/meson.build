# Each file here is compiled once for every instruction set; see vector.h.
kernel_sources = files('blocks.c', 'dense.c', 'fourier.c', 'mesh.c', 'points.c', 'resample.c')
# These hold the tiles' values, and so are compiled for floats as well.
tile_kernel_sources = files('poles.c', 'tile_medium.c', 'tile_stencil.c', 'transfer.c')

kernel_variants = {'baseline': []}
if host_machine.cpu_family() == 'x86_64'
  kernel_variants += {
    'avx2': ['-mavx2', '-mfma'],
    'avx512': ['-mavx512f', '-mavx512dq', '-mavx512vl', '-mfma', '-mprefer-vector-width=512'],
  }
endif

kernel_args = ['-ffp-contract=fast', '-fno-math-errno']
# At low optimisation Clang cannot unroll every loop that asks for it, which is no fault.
kernel_args += cc.get_supported_arguments('-Wno-pass-failed')
if get_option('b_sanitize') != 'none'
  # Unrolled loops with a check at each load take minutes to compile.
  kernel_args += '-DAWC_UNROLL='
endif

kernel_objects = []
foreach name, flags : kernel_variants
  copies = {
    name: [kernel_sources + tile_kernel_sources, []],
    'single_' + name: [tile_kernel_sources, ['-DAWC_SINGLE']],
  }
  foreach variant, copy : copies
    kernel_objects += static_library(
      'kernels-' + variant,
      copy[0],
      c_args: [flags, kernel_args, copy[1], '-DAWC_VARIANT=' + variant],
      include_directories: [public_include, private_include],
      gnu_symbol_visibility: 'hidden',
      pic: true,
    ).extract_all_objects(recursive: false)
  endforeach
endforeach
