# What the scripts of this folder share. Sourcing it checks the tools, builds the translator and makes
# the scratch folder `$scratch`.

proofs=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)

# Each proved crate, and the name of its translation. Its lemmas are in the folder of its name.
declare -A translations=([kernel]=code.mlw [engines]=engines.mlw)

# Z3's steps repeat exactly from run to run, as seconds would not.
steps=5000000

# The prover's name in provers/why3.conf.
export prover=z3
export PATH=$proofs/provers:$PATH

fail() {
    echo "$(basename "$0"): $*" >&2
    exit 1
}

for tool in cargo why3 z3; do
    command -v $tool >/dev/null ||
        fail "$tool is missing. On Debian: apt-get install --no-install-recommends why3 z3"
done

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cargo build --quiet --manifest-path "$proofs/../tools/translator/Cargo.toml"

# prepare FOLDER: fills FOLDER with the specification, and with what Why3 needs to call a prover.
prepare() {
    mkdir -p "$1"
    cp "$proofs"/{spec,grammar}/*.mlw "$proofs"/provers/* \
        "$(why3 --print-datadir)/drivers/smt-libv2.gen" "$1"
}

# assume_nothing FILE...: for lemmas that do not pass through the translator, which would refuse such
# words. `any` is no assumption: Why3 asks for a proof that there is a value to choose.
assume_nothing() {
    grep -nwE 'assume|axiom|clone|diverges|meta|partial|val' "$@" &&
        fail "a proof may take nothing for granted"
    grep -nF '[@' "$@" && fail "an attribute may change what Why3 asks for"
    return 0
}

# vet FOLDER FILE: has Why3 see that no ghost code in FILE calls what is `partial`. The word has then
# done its work, and is dropped: with it Why3 would make a goal for each path through a condition.
vet() {
    (cd "$1" && why3 prove -L . --debug=ignore_unused_vars --type-only "$2" &&
        sed -i -E 's/\b(val|let|rec) partial /\1 /' ./*.mlw)
}

# translate_to FOLDER FILE [--vacuity] SOURCES LEMMAS: fills FOLDER with all that Why3 needs for FILE.
translate_to() {
    prepare "$1" &&
        cargo run --quiet --manifest-path "$proofs/../tools/translator/Cargo.toml" -- "${@:3}" >"$1/$2" &&
        vet "$1" "$2"
}

# translate FOLDER CRATE [--vacuity] SOURCES
translate() {
    translate_to "$1" "${translations[$2]}" "${@:3}" "$proofs/$2"
}

# prove FOLDER STEPS SELECTION...: prints a line a goal, `proved` or `open` and then its place.
# It fails if Why3 does anything but answer goals. A goal that exhausts Z3's memory is open.
prove() {
    local folder=$1 limit=$2 prover=$prover log status=0
    shift 2
    # Their goals hold many rules of a grammar, which Z3 would unfold without end.
    [[ $prover != z3 || ! $* =~ readings.mlw|-T\ Aiger ]] || prover=z3-shallow
    log=$(cd "$folder" && why3 -C why3.conf prove -L . --debug=ignore_unused_vars -a split_vc \
        -P "$prover" -s "$limit" -t 0 "$@" 2>&1) || status=$?
    local crash='/result is: [^\n]*[Ff]ailure/ && !/out of memory/ { found = 1 } END { exit !found }'
    if ((status != 0 && status != 2)) || awk -v RS= "$crash" <<<"$log"; then
        echo "$log" >&2
        return 1
    fi
    awk -v RS= '/Prover result is: / {
        verdict = /Prover result is: Valid/ ? "proved" : "open"
        sub(/\nProver result.*/, ""); gsub(/\n/, " "); sub(/, characters 0-0/, "")
        print verdict, $0
    }' <<<"$log"
}
