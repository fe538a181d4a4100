# shellcheck shell=bash
# The stages of .ci/run. Each runs at the top of the checkout under set -e, builds what it needs,
# and has an empty directory $scratch outside the checkout.

# Stages of one lane run in turn, and the lanes side by side. Only the first may use $release.
release_lane=(tests symbols abi consumers samples releases dist tidy)
side_lane=(format python shell doxygen headers sanitize threads minimal mpich aarch64 subproject pip)
# shellcheck disable=SC2034
stages=("${release_lane[@]}" "${side_lane[@]}" clean)

# The commit of each release.
declare -A releases=([0.1.0]=387a12a [0.2.0]=5faf563)

work=$PWD/build-ci
release=$work/release
# .ci/run sets these. $common is outside the checkout too, and lasts for the whole run.
scratch='' common='' results=''

# Tracked files and new ones, less the overlay on Check.
sources() {
    git ls-files --cached --others --exclude-standard -- "$@" ':!subprojects'
}

configure() {
    local name=$1
    shift
    tools/configure "$work/$name" -Dwerror=true "$@"
}

# Runs a command that ends in meson test, and keeps the results of that build for the final count.
counted() {
    local log=$1/meson-logs/testlog.json status=0
    shift
    rm -f "$log"
    "$@" || status=$?
    cat "$log" >>"$results"
    return $status
}

# The side lane gets little time while the other is busy.
run_tests() {
    counted "$1" meson test --no-rebuild --print-errorlogs --timeout-multiplier 5 -C "$@"
}

# Runs a command unless an earlier stage of this run has.
once() {
    [[ ! -e $common/$1.done ]] || return 0
    "$@"
    touch "$common/$1.done"
}

# GCC with every feature. The debug information is for the ABI check.
configure_release() {
    CC=gcc CXX=g++ configure release -Ddebug=true -Dauto_features=enabled -Dlibdir=lib \
        -Dprefix="$common/prefix"
}

build_release() {
    once configure_release
    meson compile -C "$release"
}

install_release() {
    once build_release
    meson install -C "$release" --no-rebuild --quiet
}

# What differs from the latest commit, new files included.
describe_checkout() {
    git status --porcelain --untracked-files=all
    git diff HEAD --binary
}

stage_format() {
    sources '*.c' '*.h' '*.cpp' '*.hpp' | xargs clang-format --dry-run --Werror
}

stage_python() {
    sources '*.py' | xargs flake8
    sources '*.py' ':!tests' | xargs mypy --cache-dir "$work/mypy"
}

stage_shell() {
    sources | xargs grep -IlE '^#(!.*\b(ba)?sh| shellcheck shell=.*)$' | xargs shellcheck -x
}

stage_doxygen() {
    doxygen
}

stage_headers() {
    local header compiler mpi
    mpi=$(pkg-config --variable=includedir ompi-c)
    for header in include/awc/*; do
        local compilers=("g++ -x c++ -std=c++17" "clang++ -x c++ -std=c++17")
        [[ $header == *.hpp ]] || compilers+=("gcc -x c -std=c11" "clang -x c -std=c11")
        for compiler in "${compilers[@]}"; do
            # Twice, which tests the include guard.
            printf '#include <%s>\n' "${header#include/}"{,} |
                $compiler -Iinclude -isystem "$mpi" -Wall -Wextra -Wpedantic -Wshadow -Werror \
                    -fsyntax-only -
        done
    done
}

stage_tests() {
    once configure_release
    AWC_BUILD_DIR=$release counted "$release" tools/run-tests --all
}

# All that a library defines starts with awc_, and the shared ones export just what is declared.
stage_symbols() {
    once build_release
    local libraries=("$release/src/libawc" "$release/src/io/libawc-io" "$release/src/mpi/libawc-mpi")
    nm --extern-only --defined-only --format=just-symbols "${libraries[@]/%/.a}" >"$scratch/static"
    if grep -Ev '^(awc_.*|.*:|)$' "$scratch/static"; then return 1; fi

    nm --dynamic --defined-only "${libraries[@]/%/.so}" |
        awk 'NF == 3 && $2 != "A" { sub(/@.*/, "", $3); print $3 }' | sort >"$scratch/exported"
    cat include/awc/*.h | grep -v '^#' | tr '\n' ' ' |
        grep -oP 'AWC_API [^(;]*?\K\w+(?=\()' | sort >"$scratch/declared"
    diff "$scratch/declared" "$scratch/exported"
}

stage_abi() {
    once build_release
    tools/abi check "$release"
}

stage_consumers() {
    once install_release
    tests/package/run pkgconfig "$common/prefix/lib"
    tests/package/run cmake "$common/prefix/lib"
}

stage_samples() {
    once install_release
    export PKG_CONFIG_PATH=$common/prefix/lib/pkgconfig
    export LD_LIBRARY_PATH=$common/prefix/lib OMP_NUM_THREADS=1
    sources '*.md' | xargs tools/check_samples.py
}

stage_releases() {
    once install_release
    local version
    for version in "${!releases[@]}"; do
        if git cat-file -e "${releases[$version]}^{commit}"; then
            tests/package/release "${releases[$version]}" "$work/awc-$version" "$common/prefix/lib" \
                "$release/python"
        else
            echo "Note: this clone's history lacks release $version, so it was not tested."
        fi
    done
}

stage_tidy() {
    once configure_release
    tools/tidy.py "$release"
}

# This is also the build with Clang and -Werror.
stage_sanitize() {
    CC=clang CXX=clang++ configure sanitize -Doptimization=1 -Db_sanitize=address,undefined \
        -Db_lundef=false -Dc_args='-gline-tables-only -fno-sanitize-recover=all' \
        -Dcpp_args='-gline-tables-only -fno-sanitize-recover=all'
    meson compile -C "$work/sanitize"
    # A process and a leak check for each test would take many times longer than the tests. And
    # Clang 14's leak check now and then crashes on the thread-local blocks that it intercepts.
    CK_FORK=no ASAN_OPTIONS=intercept_tls_get_addr=0 UBSAN_OPTIONS=print_stacktrace=1 \
        run_tests "$work/sanitize" --suite quick
}

# Without OpenMP, whose runtime synchronises in ways that ThreadSanitizer cannot see.
stage_threads() {
    CC=clang CXX=clang++ configure threads -Doptimization=0 -Db_sanitize=thread -Db_lundef=false \
        -Dc_args=-gline-tables-only -Dauto_features=disabled -Dtests=enabled
    ninja -C "$work/threads" tests/test-threads
    TSAN_OPTIONS=halt_on_error=1 run_tests "$work/threads" threads
}

stage_minimal() {
    configure minimal -Doptimization=1 -Ddefault_library=static -Dtests=enabled \
        -Dc_args=-DAWC_UNROLL= -Dopenmp=disabled -Dlapack=disabled -Dhdf5=disabled \
        -Dpng=disabled -Dzlib=disabled -Dyaml=disabled -Dmpi=disabled
    meson compile -C "$work/minimal"
    CK_FORK=no run_tests "$work/minimal" --suite quick --no-suite avx2 --no-suite avx512
}

# The release build has Open MPI, as Debian's mpi4py does.
stage_mpich() {
    local build=$work/mpich
    configure mpich -Doptimization=1 -Dc_args=-DAWC_UNROLL= -Ddefault_library=shared \
        -Dtests=enabled -Dmpi=enabled -Dmpi_package=mpich -Dpython=disabled -Dbench=disabled
    counted "$build" meson test --print-errorlogs --timeout-multiplier 5 -C "$build" --suite mpi
    mpicc.openmpi -Iinclude tests/mpi/other_mpi.c -L"$build/src" -L"$build/src/mpi" \
        -lawc-mpi -lawc -o "$scratch/other"
    LD_LIBRARY_PATH=$build/src:$build/src/mpi "$scratch/other"
}

stage_pip() {
    tests/package/python
}

# Fetches Debian's source archive of Check, leaving the system's package lists as they are.
fetch_check_source() (
    mkdir -p "$work/check/lists/partial" "$work/check/none"
    cd "$work/check" || return
    # shellcheck disable=SC2016
    apt-get indextargets --no-release-info --format 'deb-src $(REPO_URI) $(RELEASE) main' \
        'Identifier: Packages' "Release: $(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)" \
        'Component: main' | sort -u >sources.list
    local apt=(apt-get --quiet -o Acquire::Retries=1 -o Acquire::http::Timeout=15
         -o "Dir::Etc::sourcelist=$PWD/sources.list"
        -o "Dir::Etc::sourceparts=$PWD/none" -o "Dir::State::lists=$PWD/lists" -o "Dir::Cache=$PWD")
    "${apt[@]}" update
    "${apt[@]}" source --download-only check
)

# Gives a copy of the tree Debian's archive of the wrap's release, and so that archive's checksum.
offer_check_source() {
    local archive=$work/check/check_0.15.2.orig.tar.gz
    [[ -f $archive ]] || fetch_check_source || return
    install -D "$archive" "$1/subprojects/packagecache/check-0.15.2.tar.gz" &&
        cp -r subprojects/packagefiles "$1/subprojects" &&
        sed "s/^source_hash.*/source_hash = $(sha256sum <"$archive" | cut -d' ' -f1)/" \
            subprojects/check.wrap >"$1/subprojects/check.wrap"
}

# There is no Check for the target, so this also tests the wrap.
stage_aarch64() {
    local build=$scratch/build tests=enabled programs=(core plan transform derivative stored)
    sources | xargs cp --parents -t "$scratch"
    if ! offer_check_source "$scratch"; then
        echo "Note: Debian's source of Check is out of reach, so only the pulse ran on aarch64."
        tests=disabled programs=()
    fi
    meson setup "$build" "$scratch" --cross-file .ci/aarch64.ini -Dwerror=true -Doptimization=1 \
        -Ddefault_library=static -Dauto_features=disabled -Dopenmp=enabled -Dtests=$tests
    ninja -C "$build" src/libawc.a "${programs[@]/#/tests/test-}"
    aarch64-linux-gnu-gcc -Iinclude tests/package/pulse.c "$build/src/libawc.a" -fopenmp -lm \
        -o "$scratch/pulse"
    OMP_WAIT_POLICY=passive qemu-aarch64 -L /usr/aarch64-linux-gnu "$scratch/pulse"
    [[ $tests == disabled ]] ||
        CK_FORK=no run_tests "$build" core plan {transform,derivative,stored}-baseline
}

# This stage and the next take the latest commit, not the working tree.
stage_subproject() {
    tests/package/run subproject
}

# With Check hidden, and its wrap naming no server, the tools must not try to fetch it.
configure_without_check() {
    sed -i "s|_url *=.*|_url = file://$1/absent|" "$1/subprojects/check.wrap"
    CMAKE=false PKG_CONFIG_LIBDIR=$1/absent "$1/tools/configure" "$1/bare" | tee "$1/bare.log"
    grep -q 'downloading is disabled' "$1/bare.log"
}

stage_dist() {
    once configure_release
    meson dist -C "$release" --no-tests --allow-dirty --formats gztar
    tar -xf "$release"/meson-dist/awc-*.tar.gz -C "$scratch" --strip-components 1
    env -u AWC_BUILD_DIR "$scratch/tools/run-study" --out "$scratch/study"
    ls "$scratch"/study/*.png "$scratch"/study/*.csv
    configure_without_check "$scratch"
}

# This runs after both lanes.
stage_clean() {
    describe_checkout | diff "$common/checkout" -
}
