"""Finding the phibp command, and running it."""

import os
import re
import shutil
import subprocess
import sys
import warnings
from typing import List, Mapping

OLDEST_VERSION = "0.2.0"

ADVICE = (
    "With Node 20.19 or later, run `npm install --global .` in a clone of phibp. If it is "
    "installed but not on the PATH, set the environment variable PHIBP_COMMAND to its path."
)


def _numbers(version: str) -> List[int]:
    return [int(part) for part in re.findall(r"\d+", version)]


def find_command() -> List[str]:
    """The program and its first arguments."""
    wanted = os.environ.get("PHIBP_COMMAND") or "phibp"
    command = ["node", wanted] if wanted.endswith(".js") else [wanted]
    if shutil.which(command[0]) is None:
        raise RuntimeError(f'The command "{command[0]}" was not found. {ADVICE}')
    answer = subprocess.run([*command, "--version"], capture_output=True, text=True)
    if answer.returncode != 0:
        raise RuntimeError(f"{wanted} does not run: is `node` on the PATH? {ADVICE}")
    version = answer.stdout.strip()
    if _numbers(version) < _numbers(OLDEST_VERSION):
        raise RuntimeError(
            f"{wanted} is version {version}, and {OLDEST_VERSION} or later is needed. {ADVICE}"
        )
    return command


def _flag(name: str, value: object) -> str:
    text = ",".join(value) if isinstance(value, list) else value
    return f"--{name.replace('_', '-')}={text}"


def run_phibp(subcommand: str, path: object, options: Mapping[str, object]) -> None:
    """Passes on the command's progress, and raises its warnings and errors as Python's."""
    flags = [_flag(name, value) for name, value in options.items() if value is not None]
    arguments = [*find_command(), subcommand, str(path), *flags]
    reason: List[str] = []
    with subprocess.Popen(arguments, stderr=subprocess.PIPE, encoding="utf-8") as process:
        try:
            for line in process.stderr or []:
                if reason or line.startswith("error: "):
                    reason.append(re.sub("^error: ", "", line))
                elif line.startswith("warning: "):
                    warnings.warn(line.partition(" ")[2].strip(), stacklevel=2)
                else:
                    sys.stderr.write(line)
        except BaseException:
            process.kill()
            raise
    if process.returncode != 0:
        message = "".join(reason).strip() or f"phibp ended with status {process.returncode}."
        raise (ValueError if process.returncode == 2 else RuntimeError)(message)
