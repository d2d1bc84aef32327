#!/bin/bash
# usage: check.sh BUILD-FOLDER    Installs that build, moves the installation, and uses every part of it.
set -euo pipefail
trap 'echo "failed at line $LINENO: $BASH_COMMAND" >&2' ERR

build=$(readlink -f "$1")
here=$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")
cmake=${CMAKE:-cmake}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# expect PATTERN COMMAND...: the command succeeds, and its output matches.
expect() {
  local output
  output=$("${@:2}")
  [[ $output =~ $1 ]] || { printf '%s\nprinted this, which does not match %s:\n%s\n' "${*:2}" "$1" "$output" >&2 && false; }
}

# Prints what bash would offer for the last of these words.
offers() {
  COMP_WORDS=(hullfit "$@") COMP_CWORD=$#
  _hullfit
  echo "${COMPREPLY[*]}"
}

check_program() {
  expect 'tau += 1[78]\.' hullfit solve examples/cooling.fit
  hullfit solve examples/cooling.fit --quiet --json cooling.json
  expect 'Audit passed' hullfit verify --audit cooling.json
  hullfit compile examples/cooling.fit -o cooling
  expect 'tau += 1[78]\.' ./cooling --quiet
  diff <(ls "$build/lib/hullfit") <(ls "$prefix/lib/hullfit")
  if readelf --dynamic cooling "$prefix"/{bin/hullfit,lib/libhullfit.so,lib/hullfit/*.so} | grep -F "$build/"; then false; fi
  if grep -rF "$build/" "$prefix/lib/cmake" "$prefix/lib/hullfit/link-arguments.txt"; then false; fi
  # Such files come from development packages, which a user need not have.
  if grep -E '^/.*\.(a|so)$' "$prefix/lib/hullfit/link-arguments.txt"; then false; fi
}

check_cmake_package() {
  "$cmake" -S "$here/consumer" -B consumer -G Ninja -DCMAKE_PREFIX_PATH="$prefix" >/dev/null
  "$cmake" --build consumer
  expect $'^a in \\[9.0, 25.0\\]\ny in \\[3.0, 5.0\\]\ninner \\[9, 25\\]\na in \\[3.0, 5.0\\]\ntau in \\[17\\..*\nbest 17.0, se 8.0, proved 1\nmodel.fit:4:.*absent.csv' consumer/consumer
}

check_shell_help() {
  local command option page
  page=$(zcat "$prefix/share/man/man1/hullfit.1.gz" | sed 's/\\-/-/g')
  # shellcheck source=/dev/null
  source "$prefix/share/bash-completion/completions/hullfit"
  expect '^compile$' offers com
  for command in $(hullfit --help | sed -n '/^Subcommands:/,/^$/s/^  \([a-z]\+\).*/\1/p'); do
    expect "\\.SS hullfit $command" echo "$page"
    for option in $(hullfit "$command" --help | sed -n 's/^  \(-.,\)\?\(--[a-z-]*\).*/\2/p'); do
      expect "$option\\\\fR" echo "$page"
      expect "$option( |$)" offers "$command" "$option"
    done
  done
  expect '^examples/cooling.fit$' offers solve examples/coo
  expect '^$' offers solve examples/data/coo
  expect '^examples/data/cooling.csv$' offers solve --data readings = examples/data/coo
  expect '^avx512 avx2$' offers solve --vector-width a
  expect '^llvm$' offers compile --emit = l
}

"$cmake" --install "$build" --prefix "$scratch/first" >/dev/null
prefix=$scratch/prefix
mv first "$prefix"
PATH=$prefix/bin:$PATH
cp -r "$prefix/share/hullfit/examples" .
check_program
check_cmake_package
check_shell_help
