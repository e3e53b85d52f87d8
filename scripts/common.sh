# Shared by the scripts here and by .ci/run. Sourcing it moves to the root of the checkout.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}
export CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}
venv=$PWD/build/venv
# pip is told not to compile whole libraries to bytecode, so Python must keep what it does compile.
unset PYTHONDONTWRITEBYTECODE

say() { printf '\n== %s\n' "$*"; }

# Installs those Debian packages, named in the given files, that are missing.
install_packages() {
  if ! command -v apt-get >/dev/null; then
    echo "There is no apt-get here: install the equivalents of $* yourself." >&2
    return
  fi
  local package missing=()
  for package in $(sed 's/#.*//' "$@"); do
    dpkg-query --show --showformat='${db:Status-Status}\n' "$package" 2>/dev/null |
      grep -x installed >/dev/null || missing+=("$package")
  done
  ((${#missing[@]})) || return 0

  say "Installing ${missing[*]}"
  local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -q -o Acquire::Retries=3
    -o DPkg::Lock::Timeout=300)
  ((EUID == 0)) || apt=(sudo "${apt[@]}")
  # One unreachable source fails the update, although the others may hold all that we need.
  "${apt[@]}" update || true
  "${apt[@]}" install --yes --no-install-recommends "${missing[@]}"
}

# Makes a virtual environment, with the system's Python, whose headers we install, unless $PYTHON
# names another.
make_venv() { "${PYTHON:-/usr/bin/python3}" -m venv "$1"; }

# Installs the tools for testing and linting, in the versions that the project is checked with.
install_python_tools() {
  cmp -s scripts/requirements.txt "$venv/requirements.txt" && return
  say "Installing the Python tools in build/venv"
  make_venv "$venv"
  "$venv/bin/pip" install --quiet --no-compile --requirement scripts/requirements.txt
  cp scripts/requirements.txt "$venv/requirements.txt"
}
