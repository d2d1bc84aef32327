# shellcheck shell=bash
# What the scripts share: installing packages and building. Set `root` to the checkout before sourcing this.

: "${root:?}"
build=$root/build

say() { printf 'hullfit: %s\n' "$*" >&2; }

# install_packages GROUP...: installs those of the groups' packages in packages.txt that are missing.
install_packages() {
  local group packages package installed missing=() as_root=()
  if ! command -v dpkg-query >/dev/null; then
    say "this is not Debian; assuming that the equivalents of scripts/packages.txt are installed"
    return
  fi
  installed=$(dpkg-query --show --showformat='${db:Status-Status}:${Package} ')
  while read -r group packages; do
    [[ " $* " == *" $group "* ]] || continue
    for package in $packages; do
      [[ " $installed" == *" installed:$package "* ]] || missing+=("$package")
    done
  done <"$root/scripts/packages.txt"
  ((${#missing[@]} > 0)) || return 0

  say "installing ${missing[*]}"
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      say "there is no sudo here; as root, run: apt-get update && apt-get install ${missing[*]}"
      return 1
    fi
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get -qq update || say "could not refresh the package lists; trying with the old ones"
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get -qq -o DPkg::Lock::Timeout=300 install --yes --no-install-recommends "${missing[@]}"
}

# configure FOLDER [CMAKE-ARGUMENT...]: a new folder gets Ninja, and ccache if there is one.
configure() {
  local folder=$1 defaults=()
  shift
  if [[ ! -f $folder/CMakeCache.txt ]]; then
    defaults=(-G Ninja)
    if command -v ccache >/dev/null; then defaults+=(-DCMAKE_CXX_COMPILER_LAUNCHER=ccache); fi
  fi
  cmake -S "$root" -B "$folder" --log-level=WARNING "${defaults[@]}" "$@"
}

is_configured() { [[ -f $1/build.ninja || -f $1/Makefile ]]; }

# build_targets FOLDER TARGET...: one compiler for each core, as far as there is a gigabyte of memory for it.
build_targets() {
  local folder=$1 cores gigabytes
  shift
  cores=$(nproc)
  gigabytes=$(awk '/^MemTotal:/ { print int($2 / 1048576 + 0.5) }' /proc/meminfo)
  cmake --build "$folder" --parallel "$((gigabytes < 1 ? 1 : gigabytes < cores ? gigabytes : cores))" --target "$@"
}

# exclusively COMMAND...: waits for any other build in this checkout. The command gets no standard input and writes
# to standard error, so that both stay free for the program that runs next.
exclusively() {
  mkdir -p "$build"
  (
    flock 9
    "$@"
  ) 9>"$build/.lock" </dev/null >&2
}
