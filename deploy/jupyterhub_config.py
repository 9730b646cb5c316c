"""JupyterHub for a class on one Linux machine. docs/serving.md has the steps."""

import shlex
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
COMMANDS = Path(sys.executable).parent

c = get_config()  # noqa: F821

# Students log in with their accounts on this machine, and their code runs under those accounts.
c.PAMAuthenticator.allowed_groups = {"students"}

c.JupyterHub.port = 8000
c.JupyterHub.ssl_cert = str(HERE / "hub.crt")
c.JupyterHub.ssl_key = str(HERE / "hub.key")
c.ConfigurableHTTPProxy.command = [str(HERE / "node_modules" / ".bin" / "configurable-http-proxy")]

# As a student's server starts: keep their files private, and give them the compiled solver and the notebooks.
START = f"""
umask 077
mkdir -p ~/.cache/refnb && cp -ru {shlex.quote(str(HERE / "cache"))}/. ~/.cache/refnb
refnb lab ~/refnb --copy-only
exec jupyterhub-singleuser "$@"
"""
c.Spawner.cmd = ["sh", "-c", START, "sh"]
c.Spawner.environment = {"PATH": f"{COMMANDS}:/usr/local/bin:/usr/bin:/bin", "JUPYTER_CONFIG_PATH": str(HERE)}
c.Spawner.default_url = "/lab/tree/refnb/00_start.ipynb"
# A class logs in all at once.
c.Spawner.http_timeout = 300
