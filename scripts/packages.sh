# Sourced by the other scripts.

# What building needs, and what the window loads at run time.
readonly APP_PACKAGES=(gcc libc6-dev libvulkan1 mesa-vulkan-drivers libx11-6 libx11-xcb1 libxcursor1
  libxi6 libxkbcommon-x11-0)

# Installs those of the named Debian packages that are missing, and says so.
install_missing() {
  if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
    if [[ $(uname) == Linux ]]; then
      echo "This is not Debian, so nothing is installed. Biotope needs the likes of: $*" >&2
    fi
    return
  fi
  local -a missing=() as_root=()
  local package
  for package in "$@"; do
    if [[ $(dpkg-query -W -f='${db:Status-Status}\n' "$package" 2>/dev/null) != installed* ]]; then
      missing+=("$package")
    fi
  done
  ((${#missing[@]})) || return 0
  echo "Installing Debian packages: ${missing[*]}" >&2
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# Copies a wrapper of rustc into the cache, and prints the copy's path. Cargo knows a wrapper by its
# path, so this one is the same in every clone, and changes with the wrapper's content.
install_rustc_wrapper() {
  local -r copy=${XDG_CACHE_HOME:-$HOME/.cache}/biotope/$(basename "$1")-$(cksum <"$1" | cut -d' ' -f1)
  [[ -x $copy ]] || { mkdir -p "$(dirname "$copy")" && cp "$1" "$copy"; }
  echo "$copy"
}
