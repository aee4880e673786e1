# Gets Debian's packages for the ports, without removing or changing any that are installed.

need() {
  command -v apt-get >/dev/null || { echo "The ports need Debian's package tools." >&2; exit 1; }
  local missing=() package root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f='${Status}' "$package" 2>/dev/null) == *' installed' ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  echo "Installing ${missing[*]}" >&2
  ((EUID == 0)) || root=(sudo)
  "${root[@]}" apt-get update -qq
  "${root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends --no-remove "${missing[@]}"
}

# unpack ARCHITECTURE FOLDER PACKAGE...
# Unpacks them and their dependencies into the folder. apt keeps a state of its own for this.
unpack() {
  local folder=$2 state=$2.apt package
  [[ $(cat "$folder/contents" 2>/dev/null) != "$*" ]] || return 0
  rm -rf "$folder" "$state"
  mkdir -p "$folder" "$state"/{lists,archives}/partial
  touch "$state/status"
  local apt=(apt-get -qq -o APT::Architecture="$1" -o APT::Architectures="$1" -o Dir::State="$state"
    -o Dir::State::status="$state/status" -o Dir::Cache="$state" -o APT::Sandbox::User="$(id -un)")
  "${apt[@]}" update
  "${apt[@]}" install --download-only --no-install-recommends "${@:3}"
  for package in "$state"/archives/*.deb; do
    case ${package##*/} in
      libc6* | libgcc* | libstdc++*) ;;  # the compiler brings its own
      *) dpkg-deb --extract "$package" "$folder" ;;
    esac
  done
  rm -rf "$state"
  echo "$*" >"$folder/contents"
}
