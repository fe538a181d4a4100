# Each file here is compiled once for every instruction set; see vector.h.
kernel_sources = files(
  'blocks.c',
  'dense.c',
  'fourier.c',
  'tile_medium.c',
  'tile_stencil.c',
  'transfer.c',
  'points.c',
  'poles.c',
)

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
  kernel_objects += static_library(
    'kernels-' + name,
    kernel_sources,
    c_args: [flags, kernel_args, '-DAWC_VARIANT=' + name],
    include_directories: [public_include, private_include],
    gnu_symbol_visibility: 'hidden',
    pic: true,
  ).extract_all_objects(recursive: false)
endforeach
