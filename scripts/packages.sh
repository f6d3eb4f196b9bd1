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
