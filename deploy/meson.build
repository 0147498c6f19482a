# What `meson install` puts beside the program.
doc_dir = get_option('datadir') / 'doc' / 'solvane'
install_data('../config/solvane.conf', install_dir: doc_dir)
install_data('compose.yaml', 'compose-cluster.yaml', 'nats.conf', 'nginx.conf', 'prometheus-rules.yml', install_dir: doc_dir / 'examples')
install_data('solvane.bash', rename: 'solvane', install_dir: get_option('datadir') / 'bash-completion' / 'completions')

configure_file(
  input: '../systemd/solvane.service.in',
  output: 'solvane.service',
  configuration: {'bindir': get_option('prefix') / get_option('bindir')},
  install_dir: get_option('unitdir'),
)
install_data('../systemd/solvane.sysusers', rename: 'solvane.conf', install_dir: 'lib' / 'sysusers.d')

pages = []
if find_program('help2man', required: false).found() and not meson.is_cross_build()
  manual = find_program('../scripts/manual')
  foreach page : ['solvane.1', 'solvane.conf.5', 'solvane-backup.1', 'solvane-change.1', 'solvane-clean.1',
      'solvane-cluster.1', 'solvane-compare.1', 'solvane-demo.1', 'solvane-fit.1', 'solvane-inspect.1', 'solvane-push.1',
      'solvane-report.1', 'solvane-score.1', 'solvane-serve.1', 'solvane-token.1', 'solvane-weibull.1']
    pages += custom_target(
      output: page,
      command: [manual, page, solvane, files('../config/solvane.conf')],
      capture: true,
      build_by_default: true,
      install: true,
      install_dir: get_option('mandir') / 'man' + page[-1],
    )
  endforeach
endif
alias_target('manuals', solvane, pages)
