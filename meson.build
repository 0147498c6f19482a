project('solvane', 'c',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>=1.0',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=2', 'b_lto=true'],
)

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_GNU_SOURCE',
  '-DSOLVANE_VERSION="@0@"'.format(meson.project_version()),
  # A fused multiply-add in a loop's vector body but not in its tail would make a row's result
  # depend on its place in the batch.
  '-ffp-contract=off',
  '-fno-math-errno',
  '-fno-trapping-math',
  cc.get_supported_arguments(
    '-Wshadow', '-Wconversion', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wvla',
    '-Wformat=2', '-Wno-missing-field-initializers', '-fstack-protector-strong', '-fno-plt',
  ),
  language: 'c',
)

root = include_directories('.')
libm = cc.find_library('m')
threads = dependency('threads')
cminpack = dependency('cminpack', include_type: 'system')
glib = dependency('glib-2.0', version: '>=2.68', include_type: 'system')
inih = dependency('inih', include_type: 'system')
jansson = dependency('jansson', version: '>=2.13', include_type: 'system')
libuv = dependency('libuv', version: '>=1.44', include_type: 'system')
microhttpd = dependency('libmicrohttpd', version: '>=0.9.75', include_type: 'system')
gnutls = dependency('gnutls', version: '>=3.6.3', include_type: 'system')
sqlite = dependency('sqlite3', version: '>=3.37', include_type: 'system')
# Only the headers: daemon/http/client.c loads the library when it is first needed.
curl_headers = dependency('libcurl', include_type: 'system').partial_dependency(compile_args: true, includes: true)
# The same, in daemon/cluster/libnats.c.
nats_headers = dependency('libnats', version: '>=3.4', include_type: 'system').partial_dependency(compile_args: true, includes: true)
# And in models/numeric/blas.c.
blas_headers = dependency('openblas', include_type: 'system').partial_dependency(compile_args: true, includes: true)
cc.has_header('lapack.h', required: true)
libdl = cc.find_library('dl', required: false)
zlib = dependency('zlib', include_type: 'system')

# Each folder is a library that may use only those before it. Each test program links one of them
# whole, so a call that points the wrong way fails to link.
subdir('base')
subdir('models')
subdir('proto')
subdir('config')
subdir('daemon')
subdir('cli')

solvane = executable('solvane', cli_sources, dependencies: [daemon_dep], install: true)
subdir('deploy')

check = dependency('check', required: false, include_type: 'system')
if check.found()
  subdir('tests/unit')
  shared_module('slow_reader', 'tests/slow_reader.c', dependencies: [glib, nats_headers, libdl], override_options: 'b_sanitize=none')
endif

subdir('tests/fuzz')

executable('bare_sqlite', 'bench/bare_sqlite.c', dependencies: [glib, sqlite], build_by_default: false)
executable('sender', 'bench/sender.c', dependencies: [glib, dependency('libnats', include_type: 'system')], build_by_default: false)
executable('kernel', 'bench/kernel.c', dependencies: [proto_dep], build_by_default: false)
