stock_source = custom_target('stock_models',
  input: stock_files,
  output: 'stock_models.c',
  command: [find_program('../scripts/embed'), 'proto/model/stock.h', 'stock_models', '@INPUT@'],
  capture: true,
)

proto_sources = files(
  'body.c',
  'fit_options.c',
  'json/alarm_json.c',
  'json/document.c',
  'json/json_forms.c',
  'json/reading_scan.c',
  'json/scanner.c',
  'model/model_dir.c',
  'model/model_listing.c',
  'model/model_loader.c',
  'model/model_parse.c',
  'model/model_write.c',
  'model/stock.c',
  'reading_write.c',
  'scoring.c',
  'table/csv.c',
  'table/encoding.c',
  'table/event_log.c',
  'table/header.c',
  'table/numbers.c',
  'table/table.c',
  'table/table_options.c',
  'table/timeline.c',
  'table/units.c',
  'table/written_time.c',
  'table/zone.c',
  'timestamp.c',
  'verdict_write.c',
)

proto_needs = [models_dep, jansson]
proto_lib = static_library('proto', proto_sources, stock_source, include_directories: root, dependencies: proto_needs)
proto_dep = declare_dependency(link_with: proto_lib, include_directories: root, dependencies: proto_needs)
