# Sourced by `.ci/run` and by the scripts that test and lint, from the root of the project. It makes them
# share one build, which outlasts the clone.

# An archive of the project has no index to list its sources by, so it keeps a build of its own.
[[ -e .git ]] || : "${CARGO_TARGET_DIR:=$PWD/target}"
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-${XDG_CACHE_HOME:-$HOME/.cache}/biotope/target}
mkdir -p "$CARGO_TARGET_DIR"
export CARGO_INCREMENTAL=1

# A copy of each source file as the last check saw it, with the time at which it got that content.
readonly SEEN=$CARGO_TARGET_DIR/seen-sources
# An empty file with the true time of each source file that is dated back during a check.
readonly TRUE_TIMES=$CARGO_TARGET_DIR/true-times
# Touched when a check ends. Anything that was compiled after that came from unknown sources.
readonly CHECKED=$CARGO_TARGET_DIR/last-check

sources() {
  git ls-files -z --cached --others --exclude-standard
}

# Cargo compiles a file again if its time is later than the last build, which says nothing when clones
# share a build. This dates each file by its content: it keeps its old time if it is unchanged.
date_sources_by_content() {
  local file folder
  if [[ ! -f $CHECKED ]] || [[ -n $(find "$CARGO_TARGET_DIR" -name incremental -prune -o -name deps -prune \
    -o -path '*/.fingerprint/biotope*' -newer "$CHECKED" -print -quit) ]]; then
    rm -rf "$SEEN"
  fi
  rm -rf "$TRUE_TIMES"
  sources | xargs -0 dirname | sort -u | while read -r folder; do mkdir -p "$SEEN/$folder" "$TRUE_TIMES/$folder"; done
  while IFS= read -r -d '' file; do
    if cmp -s "$file" "$SEEN/$file"; then
      if [[ $file -nt $SEEN/$file ]]; then
        touch -r "$file" "$TRUE_TIMES/$file"
        touch -r "$SEEN/$file" "$file"
      elif [[ $file -ot $SEEN/$file ]]; then
        touch -r "$SEEN/$file" "$file"
      fi
    elif [[ -f $file ]]; then
      touch "$file"
      cp -p "$file" "$SEEN/$file"
    fi
  done < <(sources)
}

# Gives the sources their true times back, which other builds go by. A file that was edited during the check
# is forgotten instead, as either content may have been compiled.
end_check() {
  local file
  while IFS= read -r -d '' file; do
    if [[ $file -nt $SEEN/$file ]]; then
      rm -f "$SEEN/$file"
    elif [[ -f $TRUE_TIMES/$file && -f $file ]]; then
      touch -r "$TRUE_TIMES/$file" "$file"
    fi
  done < <(sources)
  touch "$CHECKED"
}

# Runs a command, and prints how long it took.
stage() {
  local -r name=$1 began=$SECONDS
  local status=0
  "${@:2}" || status=$?
  printf '== %s: %s in %d s\n' "$name" "$( ((status)) && echo FAILED || echo passed)" $((SECONDS - began))
  return "$status"
}

# Lints every crate and target. It uses the profile of the tests, to share their build scripts and macros.
lint_rust() {
  cargo clippy --release --locked --workspace --all-targets --all-features -- -D warnings
}

# Only the outermost script dates the sources.
if [[ -z ${BIOTOPE_CHECKING:-} && -e .git ]]; then
  export BIOTOPE_CHECKING=1
  # Clones that share the build take turns.
  if command -v flock >/dev/null; then
    exec 9>"$CARGO_TARGET_DIR/check.lock"
    flock --nonblock 9 || { echo "Waiting for another check to end" >&2 && flock 9; }
  fi
  date_sources_by_content
  trap end_check EXIT
fi
