base_sources = files(
  'buffer.c',
  'error.c',
  'log.c',
  'memory.c',
  'number.c',
  'number_write.c',
  'parallel.c',
  'text.c',
)

base_needs = [glib, libm, threads]
base_lib = static_library('base', base_sources, include_directories: root, dependencies: base_needs)
base_dep = declare_dependency(link_with: base_lib, include_directories: root, dependencies: base_needs)
