"""HTTPS, and a new certificate with no restart."""

import signal
import ssl
import subprocess
from contextlib import closing

import pytest
from access import make_certificate
from harness import Daemon, as_csv, post_head, read_reply, solvane, wait_until
from live import Stream, feed

pytestmark = pytest.mark.threaded


@pytest.fixture
def secure(farm, tmp_path):
    trust = make_certificate(tmp_path)
    files = ["--tls-cert", tmp_path / "cert.pem", "--tls-key", tmp_path / "key.pem"]
    with Daemon("--models", farm, "--header-timeout", 1, "--max-streams", 1, *files) as running:
        running.trust = trust
        yield running


def reload(daemon):
    before = daemon.log.count("reloaded")
    daemon.process.send_signal(signal.SIGHUP)
    wait_until(lambda: daemon.log.count("reloaded") > before)


def test_every_kind_of_reply_comes_over_tls(secure, tmp_path):
    assert "listening on https://" in secure.log
    assert secure.post('{"asset":"T1","wind_speed":8}\n' * 50_000).body.count(b"estimate") == 50_000
    push = ["push", "-", "--url", f"https://127.0.0.1:{secure.port}"]
    assert "certificate" in solvane(*push, stdin=as_csv(feed(2)), status=1).stderr
    with Stream(secure) as stream:
        solvane(*push, "--ca-cert", tmp_path / "cert.pem", stdin=as_csv(feed(2)))
        assert [event["event"] for event in stream.take(2)] == ["verdict"] * 2
    for start in (b"GET /he", post_head(5000)):
        with secure.trust.wrap_socket(secure.send_raw(b""), server_hostname="127.0.0.1") as slow:
            slow.sendall(start)
            assert read_reply(slow).json["code"] == "too_slow"
    with Stream(secure):
        assert b"solvane_tls_expiry_timestamp_seconds 1" in secure.request("GET", "/metrics").body


def test_plain_text_and_a_stalled_handshake_are_dropped(secure):
    for first_bytes in (b"GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n", b"\x16\x03\x01"):
        with secure.send_raw(first_bytes) as connection:
            try:
                assert b"HTTP" not in connection.makefile("rb").read()
            except ConnectionResetError:
                pass
    assert secure.request("GET", "/healthz").status == 200


@pytest.mark.parametrize(
    "flags, is_taken",
    [
        ("-tls1_3", True),
        ("-tls1_2", True),
        ("-tls1_1 -cipher ALL:@SECLEVEL=0", False),
        ("-tls1_2 -cipher ECDHE-ECDSA-AES128-SHA", False),
    ],
)
def test_only_modern_tls_is_spoken(secure, flags, is_taken):
    command = ["openssl", "s_client", "-connect", f"127.0.0.1:{secure.port}", *flags.split()]
    assert (subprocess.run(command, input=b"", capture_output=True).returncode == 0) == is_taken


def test_sighup_brings_a_new_certificate_and_a_bad_one_changes_nothing(secure, tmp_path):
    with closing(secure.connect()) as earlier:
        earlier.request("GET", "/healthz")
        earlier.getresponse().read()
        fresh = make_certificate(tmp_path, "second", "rsa:2048")
        reload(secure)
        earlier.request("GET", "/healthz")
        assert earlier.getresponse().status == 200
    with pytest.raises(ssl.SSLCertVerificationError):
        secure.request("GET", "/healthz")
    secure.trust, old_key = fresh, (tmp_path / "key.pem").read_text()
    make_certificate(tmp_path, "third")
    (tmp_path / "key.pem").write_text(old_key)
    reload(secure)
    assert "the certificate stays as it was" in secure.log
    assert secure.request("GET", "/healthz").status == 200


def test_a_daemon_with_half_a_pair_does_not_start(tmp_path):
    make_certificate(tmp_path)
    given = ["serve", "--tls-cert", tmp_path / "cert.pem"]
    assert "both" in solvane(*given, status=2).stderr
    assert "must be PEM" in solvane(*given, "--tls-key", tmp_path / "cert.pem", status=1).stderr
    assert "absent" in solvane(*given, "--tls-key", tmp_path / "absent", status=1).stderr
