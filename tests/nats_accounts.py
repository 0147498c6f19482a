"""A NATS operator, account and user, made afresh as `nsc` would make them."""

import base64
import binascii
import json
import os
import subprocess

OPERATOR, ACCOUNT, USER, SEED = 14 << 3, 0, 20 << 3, 18 << 3
ED25519_PKCS8_START = bytes.fromhex("302e020100300506032b657004220420")
UNLIMITED = {"subs": -1, "data": -1, "payload": -1}


def spelled(prefix, key):
    raw = bytes(prefix) + key
    return (
        base64.b32encode(raw + binascii.crc_hqx(raw, 0).to_bytes(2, "little")).decode().strip("=")
    )


def url_safe(data):
    return base64.urlsafe_b64encode(data).strip(b"=")


def openssl(*arguments):
    return subprocess.run(["openssl", *arguments], check=True, capture_output=True).stdout


class Key:
    def __init__(self, folder, kind):
        secret = os.urandom(32)
        self.path = folder / f"{os.urandom(8).hex()}.der"
        self.path.write_bytes(ED25519_PKCS8_START + secret)
        public = openssl("pkey", "-inform", "DER", "-in", self.path, "-pubout", "-outform", "DER")
        self.public = spelled([kind], public[-32:])
        self.seed = spelled([SEED | kind >> 5, (kind & 31) << 3], secret)

    def vouch(self, holder, kind, **claims):
        body = {"iss": self.public, "sub": holder.public, "name": kind, "iat": 1}
        body["nats"] = {"type": kind, "version": 2} | claims
        parts = [{"typ": "JWT", "alg": "ed25519-nkey"}, body]
        text = b".".join(url_safe(json.dumps(part).encode()) for part in parts)
        (unsigned := self.path.with_suffix(".txt")).write_bytes(text)
        flags = ["-rawin", "-keyform", "DER", "-inkey", self.path, "-in", unsigned]
        return (text + b"." + url_safe(openssl("pkeyutl", "-sign", *flags))).decode()


def make_operator(folder):
    """Writes user.creds, and returns the lines that make a server accept it."""
    operator, user = Key(folder, OPERATOR), Key(folder, USER)
    system, plant = Key(folder, ACCOUNT), Key(folder, ACCOUNT)
    limits = UNLIMITED | {"conn": -1, "mem_storage": -1, "disk_storage": -1, "streams": -1}
    blocks = {"NATS USER JWT": plant.vouch(user, "user", **UNLIMITED), "USER NKEY SEED": user.seed}
    (folder / "user.creds").write_text(
        "".join(
            f"-----BEGIN {name}-----\n{text}\n------END {name}------\n\n"
            for name, text in blocks.items()
        )
    )
    return f"""
        operator: "{operator.vouch(operator, "operator")}"
        system_account: {system.public}
        resolver: MEMORY
        resolver_preload {{
            {system.public}: "{operator.vouch(system, "account")}"
            {plant.public}: "{operator.vouch(plant, "account", limits=limits)}"
        }}"""
