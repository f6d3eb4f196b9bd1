# Sourced by the scripts that compile for the browser, from the root of the project.

readonly WASM_TARGET=wasm32-unknown-unknown
readonly WEB_TOOLS=${XDG_CACHE_HOME:-$HOME/.cache}/biotope/web-tools
# A folder of its own, as another compiler may fill it.
readonly WASM_BUILDS=${CARGO_TARGET_DIR:-target}/wasm

has_wasm_target() {
  [[ -d $(rustc --print target-libdir --target "$WASM_TARGET" 2>/dev/null) ]]
}

# Puts a Rust that has the target on the PATH: the user's own if rustup can add the target, and
# otherwise conda-forge's.
use_wasm_toolchain() {
  if has_wasm_target; then
    return
  fi
  if [[ ! -d $WEB_TOOLS/lib/rustlib/$WASM_TARGET ]]; then
    if command -v rustup >/dev/null && RUSTUP_MAX_RETRIES=0 rustup target add "$WASM_TARGET" >&2; then
      return
    fi
    local installer
    if ! installer=$(command -v micromamba || command -v mamba || command -v conda); then
      echo "Rust's $WASM_TARGET target is missing. Install rustup (https://rustup.rs), or micromamba for conda-forge's Rust." >&2
      return 1
    fi
    echo "rustup cannot add $WASM_TARGET, so conda-forge's Rust goes into $WEB_TOOLS" >&2
    # conda-forge has this target from 1.96.
    "$installer" create --yes --quiet --prefix "$WEB_TOOLS" --channel conda-forge --override-channels \
      rust=1.96 "rust-std-$WASM_TARGET=1.96" >&2
  fi
  PATH=$WEB_TOOLS/bin:$PATH
}

# Runs a cargo command for the browser.
cargo_for_web() {
  cargo "$1" --locked --profile web --target "$WASM_TARGET" --target-dir "$WASM_BUILDS" "${@:2}"
}

# Prints the path of a wasm-bindgen that matches the library in the lock file, installing it if need be.
find_wasm_bindgen() {
  local version root
  version=$(sed -n '/^name = "wasm-bindgen"$/{n;s/[^"]*"\([^"]*\)".*/\1/p;}' Cargo.lock)
  root=$WEB_TOOLS-bindgen-$version
  if [[ $(wasm-bindgen --version 2>/dev/null) == "wasm-bindgen $version" ]]; then
    command -v wasm-bindgen
    return
  fi
  if [[ ! -x $root/bin/wasm-bindgen ]]; then
    echo "Installing wasm-bindgen $version into $root" >&2
    local -ra install=(cargo install wasm-bindgen-cli --version "$version" --bin wasm-bindgen --root "$root")
    # A mirror of the registry may lack a version that the tool's own lock file names.
    "${install[@]}" --locked >&2 || "${install[@]}" >&2 || return
  fi
  echo "$root/bin/wasm-bindgen"
}

# Builds the program of a package into a folder of static files.
build_site() {
  local -r package=$1 folder=$2
  local bindgen bytes
  bindgen=$(find_wasm_bindgen)
  cargo_for_web build --package "$package"
  rm -rf "$folder"
  "$bindgen" --target web --no-typescript --remove-name-section --remove-producers-section \
    --out-name biotope --out-dir "$folder" "$WASM_BUILDS/$WASM_TARGET/web/$package.wasm"
  cp web/*.js web/*.css web/*.svg "$folder"
  bytes=$(wc -c <"$folder/biotope_bg.wasm" | tr -d ' ')
  sed "s/MODULE_BYTES/$bytes/" web/index.html >"$folder/index.html"
}
