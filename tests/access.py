"""Tokens, certificates, and the daemon's route table."""

import re
import ssl
import subprocess

from harness import ROOT, solvane

ROLES = ["none", "read", "ingest", "admin"]
NAMES = dict(asset="T1", name="T1", version="1", id="0", edition="0", file="app.js")


def make_token(state, name, role):
    return solvane("token", "create", name, "--role", role, "--state", state).stdout.strip()


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


def route_table():
    """Each route's method, path and role, from the source."""
    text = (ROOT / "daemon" / "routes" / "table.def").read_text()
    macros = dict(re.findall(r"#define (\w+) (.*)", text))

    def spell(words):
        parts = re.findall(r'"([^"]*)"|(\w+)', words)
        return "".join(spell(macros[name]) if name else quoted for quoted, name in parts)

    rows = re.findall(r'\("([A-Z]+)", ([^,]+), ROLE_(\w+),', text)
    assert len(rows) == text.count("ROLE_") > 40
    return [(method, spell(path), role.lower()) for method, path, role in rows]


def make_certificate(folder, name="first", key="ec -pkeyopt ec_paramgen_curve:P-256"):
    """Replaces cert.pem and key.pem, and returns a context that trusts only that certificate."""
    command = f"openssl req -x509 -nodes -days 30 -newkey {key} -subj /CN={name}"
    command += " -addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem"
    subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    return ssl.create_default_context(cafile=folder / "cert.pem")


def examples(page, language):
    """The code blocks of a page of the manual."""
    text = (ROOT / "docs" / page).read_text()
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.M | re.S)
