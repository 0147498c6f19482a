config_sources = files(
  'settings.c',
  'sources.c',
)

config_needs = [base_dep, inih]
config_lib = static_library('config', config_sources, include_directories: root, dependencies: config_needs)
config_dep = declare_dependency(link_with: config_lib, include_directories: root, dependencies: config_needs)
