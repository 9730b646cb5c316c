"""Each student's own Jupyter server. jupyterhub_config.py points it to this file."""

c = get_config()  # noqa: F821

# The student's own `refnb serve`, behind their login, at /user/NAME/dashboards/.
c.ServerProxy.servers = {
    "dashboards": {
        "command": ["refnb", "serve", "--no-browser", "--port={port}", "--base-url={base_url}dashboards"],
        "absolute_url": True,
        # This server has checked these already, so the hub may have any name.
        "request_headers_override": {"Host": "localhost", "Origin": "http://localhost"},
        "timeout": 300,
        "launcher_entry": {"title": "Dashboards"},
    }
}

# Otherwise another account could listen in on the kernels' ports.
c.MappingKernelManager.transport_encryption = "required"

# These two would contact other hosts.
c.LabApp.check_for_updates_class = "jupyterlab.NeverCheckForUpdate"
c.LabApp.extension_manager = "readonly"
