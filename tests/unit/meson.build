# One program for each source folder, linked with all of that folder and nothing above it.
suites = {
  'base': [base_lib, base_dep, files('base/number.c', 'base/parallel.c', 'base/text.c')],
  'models': [models_lib, models_dep, files(
    'models/band.c',
    'models/catalog.c',
    'models/drift.c',
    'models/families.c',
    'models/kernels.c',
    'models/logbook.c',
    'models/search.c',
    'models/sequence.c',
    'models/solar.c',
    'models/statistics.c',
    'models/watch.c',
    'models/weibull.c',
    'models/wind.c',
  )],
  'proto': [proto_lib, proto_dep, files(
    'proto/model_file.c',
    'proto/scanner.c',
    'proto/table.c',
    'proto/timestamp.c',
    'proto/verdict_write.c',
  )],
  'config': [config_lib, config_dep, files('config/settings.c')],
}

foreach name, suite : suites
  test(name, executable('unit_' + name, 'main.c', suite[2],
    link_whole: suite[0],
    dependencies: [suite[1], check],
    c_args: '-Wno-conversion',
    override_options: 'b_lto=false',
  ), timeout: 300)
endforeach
