#!/usr/bin/env bash
# What the scripts in bin share. They set $root and then source this file.
: "${root:?}"

fail() {
  echo "$1" >&2
  exit 1
}

find_java() {
  java=${JAVA_HOME:+$JAVA_HOME/bin/}java
  local version
  command -v "$java" > /dev/null || fail "Cannot find Java. Install Java 17 or later, or set JAVA_HOME."
  version=$("$java" -version 2>&1 | sed -n 's/.* version "\([0-9]*\).*/\1/p')
  ((version >= 17)) || fail "Cannot run on Java $version. Set JAVA_HOME to Java 17 or later."
}

# build MODULE [MAVEN ARGUMENT...] builds the module unless it is current, and sets $class_path.
build() {
  local module=$1
  local target=$root/$module/target
  shift
  if [[ ! -f $target/built || ! $target/built -nt $target/class-path ||
    -n $(find "$root/pom.xml" "$root"/*/pom.xml "$root"/*/src/main -newer "$target/built" -print -quit) ]]; then
    command -v mvn > /dev/null || fail "Cannot build spark-molap: mvn is not on the PATH. Install Maven 3.8 or later."
    echo "Building spark-molap. The first build downloads Spark, and takes a few minutes." >&2
    mkdir -p "$target"
    if ! (cd "$root" && mvn --batch-mode -DskipTests --projects "$module" --also-make "$@" package) \
      < /dev/null > "$target/build.log" 2>&1; then
      tail -n 30 "$target/build.log" >&2
      fail "Cannot build spark-molap. The whole log is in $target/build.log."
    fi
    # Some shells compare the times of files in whole seconds.
    sleep 1
    touch "$target/built"
  fi
  class_path="$target/*:$(< "$target/class-path")"
}

# launch DEFAULT_HEAP CLASS [ARGUMENT...] runs the class on $class_path.
launch() {
  local heap=$1 terminal=false interactive=false options
  shift
  [[ -t 2 ]] && terminal=true
  [[ -t 0 ]] && interactive=true
  read -ra options <<< "${JAVA_OPTS:-}"
  exec "$java" "@$root/bin/spark-jvm.args" "$heap" -XX:+UseParallelGC -Dfile.encoding=UTF-8 \
    "-Dmolap.terminal=$terminal" "-Dmolap.interactive=$interactive" \
    ${options[@]+"${options[@]}"} -cp "$class_path" "$@"
}
