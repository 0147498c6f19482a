daemon_sources = files(
  'daemon.c',
  'http/intake.c',
  'http/linger.c',
  'http/listener.c',
  'http/request.c',
  'http/server.c',
  'registry.c',
  'routes/models.c',
  'routes/probes.c',
  'routes/routes.c',
  'routes/score.c',
  'score_job.c',
)

daemon_needs = [proto_dep, config_dep, libuv, microhttpd, sqlite, curl_headers, libdl]
daemon_lib = static_library('daemon', daemon_sources, include_directories: root, dependencies: daemon_needs)
daemon_dep = declare_dependency(link_with: daemon_lib, include_directories: root, dependencies: daemon_needs)
