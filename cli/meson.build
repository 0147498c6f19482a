cli_sources = files(
  'command.c',
  'demo.c',
  'fit.c',
  'fit_flags.c',
  'fit_report.c',
  'fleet.c',
  'main.c',
  'score.c',
  'serve.c',
  'table_file.c',
)
