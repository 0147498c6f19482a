# libFuzzer targets, which `scripts/test --fuzz` builds with Clang.
fuzzers = []
foreach name : ['inference', 'model_file', 'reading', 'table', 'time']
  fuzzers += executable('fuzz_' + name, name + '.c', 'fuzz.c',
    dependencies: proto_dep,
    link_args: '-fsanitize=fuzzer',
    build_by_default: false,
  )
endforeach
alias_target('fuzzers', fuzzers)
