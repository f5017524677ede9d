"""Fetch OpenSearch's jars, compile the launcher, and say how a JVM runs it."""

import fcntl
import hashlib
import os
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

SOURCES = Path(__file__).resolve().parent
BUILD = SOURCES.parent.parent / "build" / "opensearch"
ARCHIVE = BUILD / "classes.jsa"

# A short-lived JVM never earns back what the optimising compiler and a concurrent collector cost.
QUICK_START = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"]
FULL_SPEED = ["-XX:+UseG1GC"]
ALWAYS = [
    "-XX:+ExitOnOutOfMemoryError",
    "-XX:MetaspaceSize=128m",  # or loading classes sets off full collections
    "-XX:-UsePerfData",  # a killed JVM would leave its counters' file behind
    "-Dfile.encoding=UTF-8",
    "-Djava.net.preferIPv4Stack=true",
    "-Dlog4j2.disable.jmx=true",
    "-Dlog4j2.level=INFO",
    # As in OpenSearch's distribution.
    "-Dio.netty.noKeySetOptimization=true",
    "-Dio.netty.noUnsafe=true",
    "-Dio.netty.recycler.maxCapacityPerThread=0",
    "-Dlog4j.shutdownHookEnabled=false",
]


class ClusterError(Exception):
    """The cluster could not be set up, started or reached. The message says why."""


def missing_tools() -> str | None:
    """Why no cluster can run on this machine, if none can: the reason for a test to be skipped."""
    if not (_jdk_tool("java") and _jdk_tool("javac")):
        where = "in JAVA_HOME" if os.environ.get("JAVA_HOME") else "on PATH"
        return f"OpenSearch needs Java, and there is no JDK {where}. Install one (Debian: default-jdk)."
    if not shutil.which("mvn"):
        return "OpenSearch's jars come from Maven, and there is no mvn on PATH. Install it (Debian: maven)."
    return None


def install(rehearse: Callable[[list[str]], None]) -> None:
    """Fill build/opensearch/, unless it was made from these sources with this Java.

    `rehearse` runs a node with the given JVM options. The classes that it loads go into a class data sharing
    archive, which later nodes map instead of loading them.
    """
    if reason := missing_tools():
        raise ClusterError(reason)
    stamp, wanted = BUILD / "stamp", _fingerprint()
    BUILD.parent.mkdir(exist_ok=True)
    with BUILD.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if stamp.exists() and stamp.read_text() == wanted:
            return
        print(f"Setting up OpenSearch in {BUILD}, once.", file=sys.stderr)
        shutil.rmtree(BUILD, ignore_errors=True)
        _fetch_jars()
        _compile_launcher()
        rehearse([f"-XX:ArchiveClassesAtExit={ARCHIVE}"])
        stamp.write_text(wanted)


def command(home: Path, heap: str, options: list[str]) -> list[str]:
    """The command that runs the node at `home`."""
    sharing = [f"-XX:SharedArchiveFile={ARCHIVE}"] if ARCHIVE.exists() else []
    memory = [f"-Xms{heap}", f"-Xmx{heap}", f"-Djava.io.tmpdir={home}"]
    return [
        _jdk_tool("java"),
        *ALWAYS,
        *sharing,
        *memory,
        *options,
        "-cp",
        _class_path(),
        "Launcher",
        str(home),
    ]


def _fetch_jars() -> None:
    maven = ["mvn", "--batch-mode", "--quiet", "--file", str(SOURCES / "pom.xml")]
    goal = ["dependency:copy-dependencies", "-DincludeScope=runtime", f"-DoutputDirectory={BUILD / 'lib'}"]
    environment = {"MAVEN_OPTS": " ".join(QUICK_START), **os.environ}
    _run("Maven could not fetch OpenSearch's jars", [*maven, *goal], environment)


def _compile_launcher() -> None:
    classes = BUILD / "launcher"
    javac = [_jdk_tool("javac"), *(f"-J{option}" for option in QUICK_START), "-proc:none"]
    arguments = ["-cp", _class_path(), "-d", str(classes), str(SOURCES / "Launcher.java")]
    _run("The launcher did not compile", [*javac, *arguments])
    # Only classes from jars can be shared.
    Path(shutil.make_archive(str(classes), "zip", classes)).rename(BUILD / "lib" / "launcher.jar")
    shutil.rmtree(classes)


def _run(failure: str, arguments: list[str], environment: dict[str, str] | None = None) -> None:
    done = subprocess.run(
        arguments, env=environment, stdin=subprocess.DEVNULL, capture_output=True, text=True
    )
    if done.returncode:
        raise ClusterError(f"{failure}:\n{done.stdout}{done.stderr}".rstrip())


def _class_path() -> str:
    return os.pathsep.join(sorted(map(str, BUILD.glob("lib/*.jar"))))


def _jdk_tool(name: str) -> str:
    """The tool's path, or "". JAVA_HOME comes first, as it does for Maven."""
    home = os.environ.get("JAVA_HOME")
    return shutil.which(name, path=os.path.join(home, "bin") if home else None) or ""


def _fingerprint() -> str:
    """An archive of classes serves only the JVM and the paths that it was made with."""
    java = Path(_jdk_tool("java")).resolve()
    digest = hashlib.sha256(f"{BUILD} {java} {java.stat().st_mtime_ns}".encode())
    for name in "pom.xml", "Launcher.java":
        digest.update((SOURCES / name).read_bytes())
    return digest.hexdigest()
