"""Runs a command on what looks like a machine with students' accounts. Nothing outside it sees them.

unshare --mount python accounts.py '{"name": "password"}' '["/a/folder/that/they/need"]' COMMAND…
"""

import json
import os
import stat
import subprocess
import sys
from pathlib import Path


def run(*command, **options):
    subprocess.run(command, check=True, **options)


def main(passwords, folders, command):
    assert Path("/proc/self/ns/mnt").readlink() != Path(os.environ["OUTER_MOUNTS"]), "Run it under unshare."
    spare = Path("/mnt")
    run("mount", "-t", "tmpfs", "-o", "mode=755", "none", spare)
    run("cp", "-a", "/etc", spare)
    run("mount", "--bind", spare / "etc", "/etc")

    # Python may be installed in root's home. The students get an empty home there, with only Python in it.
    for number, folder in enumerate(folders):
        run("mount", "--mkdir", "--bind", folder, spare / str(number))
    closed = {
        above for folder in folders for above in folder.parents if not above.stat().st_mode & stat.S_IXOTH
    }
    for hidden in sorted(closed | {Path("/home")}):
        run("mount", "--mkdir", "-t", "tmpfs", "-o", "mode=755", "none", hidden)
    for number, folder in enumerate(folders):
        run("mount", "--mkdir", "--bind", spare / str(number), folder)

    run("groupadd", "--force", "students")
    for name, password in passwords.items():
        groups = [] if name == "outsider" else ["--groups", "students"]
        run("useradd", "--no-log-init", "--create-home", *groups, name)
        run("chpasswd", input=f"{name}:{password}".encode())
    os.chdir(Path.cwd())
    os.execv(command[0], command)


if __name__ == "__main__":
    main(json.loads(sys.argv[1]), [Path(each).resolve() for each in json.loads(sys.argv[2])], sys.argv[3:])
