# Sourced by the scripts that compile for the browser, from the root of the project and after `packages.sh`.

readonly WASM_TARGET=wasm32-unknown-unknown
readonly WEB_TOOLS=${XDG_CACHE_HOME:-$HOME/.cache}/biotope/web-tools
# A folder of its own, as another compiler may fill it.
readonly WASM_BUILDS=${CARGO_TARGET_DIR:-target}/wasm

has_wasm_target() {
  [[ -d $(rustc --print target-libdir --target "$WASM_TARGET" 2>/dev/null) ]]
}

# Installs packages from conda-forge into a folder. It fails where there is no micromamba, mamba or conda.
install_from_conda() {
  local -r prefix=$1
  local installer
  installer=$(command -v micromamba || command -v mamba || command -v conda) || return
  echo "Installing ${*:2} from conda-forge into $prefix" >&2
  "$installer" create --yes --quiet --prefix "$prefix" --channel conda-forge --override-channels "${@:2}" >&2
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
    # conda-forge has this target from 1.96.
    if ! install_from_conda "$WEB_TOOLS" rust=1.96 "rust-std-$WASM_TARGET=1.96"; then
      echo "Rust's $WASM_TARGET target is missing. Install rustup (https://rustup.rs), or micromamba for conda-forge's Rust." >&2
      return 1
    fi
  fi
  PATH=$WEB_TOOLS/bin:$PATH
}

# Runs a cargo command for the browser. Panic messages name source files, so the builder's home folder is
# removed from those names. `web/inventory` says why it replaces the crate of that name.
cargo_for_web() {
  RUSTC_WORKSPACE_WRAPPER=$(install_rustc_wrapper scripts/web-rustc) cargo "$1" --locked --profile web --target "$WASM_TARGET" --target-dir "$WASM_BUILDS" \
    --config 'paths = ["web/inventory"]' \
    --config "target.$WASM_TARGET.rustflags = ['''--remap-path-prefix=${CARGO_HOME:-$HOME/.cargo}/registry/src=crates''']" \
    "${@:2}"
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

# Prints the path of a program from conda-forge, installing its package if need be.
from_conda() {
  local -r package=$1 program=$2 prefix=$WEB_TOOLS-$2
  [[ -x $prefix/bin/$program ]] || install_from_conda "$prefix" "$package" || return
  echo "$prefix/bin/$program"
}

# Prints the path of a recent wasm-opt. Older ones corrupt the tables that wasm-bindgen makes.
find_wasm_opt() {
  local -r version=$(wasm-opt --version 2>/dev/null | grep -oE '[0-9]+' | head -1)
  if ((${version:-0} >= 121)); then command -v wasm-opt; else from_conda 'binaryen>=121' wasm-opt; fi
}

# Builds the program of a package into a folder, as biotope.js and biotope_bg.wasm.
build_module() {
  local -r package=$1 folder=$2
  local bindgen wasm_opt
  bindgen=$(find_wasm_bindgen)
  # Loops with no fixed count are left for the browser to unroll. This happens at link time, so only the program needs the flags.
  cargo_for_web rustc --package "$package" --bin "$package" -- \
    -Cllvm-args={-unroll-runtime=false,-unroll-allow-partial=false,-unroll-threshold-aggressive=150}
  rm -rf "$folder"
  local -a options=(--target web --no-typescript --remove-producers-section --out-name biotope --out-dir "$folder")
  local -r built=$WASM_BUILDS/$WASM_TARGET/web/$package.wasm module=$folder/biotope_bg.wasm
  if wasm_opt=$(find_wasm_opt); then
    "$bindgen" "${options[@]}" "$built"
    python3 scripts/rank_functions.py "$module"
    # Its optimisation passes take minutes, and make the compressed module no smaller.
    "$wasm_opt" --reorder-functions-by-name --strip-debug "$module" --output "$module"
  else
    echo "There is no wasm-opt of version 121 or later, so the page will be a larger download." >&2
    "$bindgen" "${options[@]}" --remove-name-section "$built"
  fi
}

# Makes a page in a folder around the module in its subfolder `code`. That subfolder is renamed after a
# hash of the page's code, so that no cache or open tab can mix the files of two versions. A second argument
# names a file of links to show while the module loads.
build_page() {
  local -r folder=$1 highlights=${2:-/dev/null}
  local name bytes
  cp web/*.js web/*.css "$folder/code"
  name=code-$(cat "$folder"/code/* | openssl dgst -sha256 -r | cut -c 1-12)
  bytes=$(wc -c <"$folder/code/biotope_bg.wasm" | tr -d ' ')
  mv "$folder/code/loader.js" "$folder"
  mv "$folder/code" "$folder/$name"
  cp web/icon.svg "$folder"
  sed -e "s/MODULE_BYTES/$bytes/; s/CODE_FOLDER/$name/g" -e "/HIGHLIGHTS/r $highlights" -e /HIGHLIGHTS/d \
    web/index.html >"$folder/index.html"
}

# Prints the gzipped size, in bytes, of all that a page in a folder loads before it starts.
code_bytes() {
  gzip -c "$1"/{index.html,loader.js,icon.svg} "$1"/code-*/* | wc -c | tr -d ' '
}
