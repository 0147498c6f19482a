"""Measures one network beside MLServer over HTTP, and beside ONNX Runtime with no server."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

import servers
from load import Load, rates, read_options, take_turns
from network_peers import columns_of, first_form, layers_of, onnx_session, write_for_mlserver
from report import MIB, compare
from servers import CORES, SOLVANE
from turbines import INLAND_INPUTS, Reading, Turbine, encode, inland

KERNEL = SOLVANE.with_name("kernel")
INFER, READY = "/v2/models/T1/infer", "/v2/models/T1/ready"
SERVED = "20,10"
TURN_SECONDS = 0.3


def train(turbine: Turbine, folder: Path, family: str, *options: str) -> Path:
    """On a sample of the rows, as only the model's shape bears on its speed."""
    models = folder / "-".join([family, *options[:1]]).replace("=", "")
    flags = [f"--set={option}" for option in options] + ["--inputs", ",".join(INLAND_INPUTS)]
    if not models.exists():
        Turbine("", turbine.readings[::20]).train(models, "--family", family, "--no-clean", *flags)
    return models / "T1" / "1.json"


def train_network(turbine: Turbine, folder: Path, hidden: str) -> Path:
    return train(turbine, folder, "mlp", f"hidden={hidden}", "restarts=1")


def check_close(ours: Any, theirs: Any, tolerance: float) -> None:
    worst = np.abs(np.ravel(ours) - np.ravel(theirs)).max()
    if not worst <= tolerance:
        raise SystemExit(f"the predictions differ by up to {worst}")


def run_kernel(model_file: Path, kind: str, columns: Any) -> tuple[float, Any]:
    """Rows a second, and the results."""
    command = [str(KERNEL), str(model_file), kind, str(len(columns)), str(TURN_SECONDS)]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    output = subprocess.check_output(command, input=columns.T.tobytes(), env=environment)
    numbers = np.frombuffer(output)
    return float(numbers[0]), numbers[1:]


def run_onnx(session: Any, columns: Any) -> tuple[float, Any]:
    """The buffers are bound once, so that a call copies and allocates nothing."""
    out = np.empty((len(columns), 1), columns.dtype)
    binding = session.io_binding()
    binding.bind_cpu_input("x0", columns)
    binding.bind_output("y", "cpu", 0, out.dtype, out.shape, out.ctypes.data)
    start, rows = time.perf_counter(), 0
    while (seconds := time.perf_counter() - start) < TURN_SECONDS:
        session.run_with_iobinding(binding)
        rows += len(columns)
    return rows / seconds, out


def measure_kernel(model_file: Path, title: str, batch: list[Reading], rounds: int) -> bool:
    form = first_form(model_file)
    columns = columns_of(form, batch)
    peers = {"ONNX Runtime, float32": np.float32, "ONNX Runtime, float64": np.float64}
    sessions = {name: onnx_session(layers_of(form), number) for name, number in peers.items()}
    figures: dict[str, list[float]] = {name: [] for name in ("Solvane", *peers)}
    for _ in range(rounds):
        rate, ours = run_kernel(model_file, "fastest", columns)
        figures["Solvane"].append(rate)
        for name, number in peers.items():
            rate, theirs = run_onnx(sessions[name], columns.astype(number))
            check_close(ours, theirs, 1e-2 if number is np.float32 else 1e-6)
            figures[name].append(rate)
    return compare(f"The kernel alone, {title}, in rows a second", figures, 1)


def measure_vectors(
    model_file: Path, title: str, batch: list[Reading], rounds: int, target: float
) -> bool:
    columns = columns_of(first_form(model_file), batch)
    figures: dict[str, list[float]] = {"avx2": [], "portable": []}
    for _ in range(rounds):
        turns = [run_kernel(model_file, kind, columns) for kind in figures]
        check_close(turns[0][1], turns[1][1], 1e-6)
        for values, (rate, _) in zip(figures.values(), turns):
            values.append(rate)
    return compare(f"Prediction with {title}, in rows a second", figures, target)


def tensor(name: str, values: Any) -> dict[str, Any]:
    return {
        "name": name,
        "shape": values.shape,
        "datatype": "FP64",
        "data": values.ravel().tolist(),
    }


def write_requests(folder: Path, form: dict[str, Any], readings: list[Reading]) -> list[Path]:
    """Solvane's and the peer's. Each asks for the one output."""
    named = [tensor(name, np.array([each[name] for each in readings])) for name in INLAND_INPUTS]
    requests = {
        "ours.json": {"inputs": named, "outputs": [{"name": "expected"}]},
        "theirs.json": {"inputs": [tensor("x", columns_of(form, readings).round(9))]},
    }
    for name, request in requests.items():
        (folder / name).write_bytes(encode(request))
    return [folder / name for name in requests]


def measure_requests(model_file: Path, batch: list[Reading], options: argparse.Namespace) -> bool:
    folder, form, met = model_file.parents[2], first_form(model_file), []
    limits = json.loads(model_file.read_text())["turbine"]
    with ExitStack() as stack:
        field = {"Solvane": stack.enter_context(servers.solvane(model_file.parents[1]))}
        for workers in (0, CORES):
            peer = servers.mlserver(folder / "peer", workers, READY)
            field[f"MLServer, {workers} workers"] = stack.enter_context(peer)
        for readings, connections in ((batch[:1], 32), (batch, 4 * CORES)):
            ours, theirs = write_requests(folder, form, readings)
            bodies = {name: ours if name == "Solvane" else theirs for name in field}
            own, *others = (
                np.array(
                    json.loads(field[name].ask(INFER, body.read_bytes()))["outputs"][0]["data"]
                )
                for name, body in bodies.items()
            )
            # Solvane holds a prediction within what the turbine can make.
            is_free = (own > max(limits["min_power_kw"], 0)) & (own < limits["rated_power_kw"] - 1)
            if is_free.mean() < 0.8:
                raise SystemExit("too few predictions can be compared")
            for other in others:
                check_close(own[is_free], other[is_free], 1e-3)
            loads = {
                name: Load(field[name].url(INFER), bodies[name], connections) for name in field
            }
            title = f"Open Inference, {len(readings):,} a request, in rows a second"
            met.append(compare(title, rates(take_turns(loads, options), len(readings)), 10))
    return all(met)


def measure_start(model_file: Path, rounds: int) -> bool:
    """MLServer is at its smallest and quickest with no workers."""
    seconds: dict[str, list[float]] = {"MLServer": [], "Solvane": []}
    memory: dict[str, list[float]] = {"MLServer": [], "Solvane": []}
    for _ in range(rounds):
        for name, starting in (
            ("MLServer", servers.mlserver(model_file.parents[2] / "peer", 0, READY)),
            ("Solvane", servers.solvane(model_file.parents[1], ready_path=READY)),
        ):
            with starting as server:
                time.sleep(1)
                seconds[name].append(server.seconds_to_ready)
                memory[name].append(server.memory("VmRSS") / MIB)
    is_quick = compare("From start to the model's being ready, in seconds", seconds, 20)
    return compare("Resident when idle, in MiB", memory, 20) and is_quick


def main() -> int:
    options = read_options(__doc__, ["kernel", "vectors", "requests", "start"])
    subprocess.run(["ninja", "--quiet", "-C", KERNEL.parent, KERNEL.name], check=True)
    turbine, met = inland(), []
    batch = turbine.batch()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        served = train_network(turbine, folder, SERVED)
        write_for_mlserver(layers_of(first_form(served)), folder / "peer", "T1")
        for hidden in ("6", SERVED):
            network, title = train_network(turbine, folder, hidden), f"mlp of {hidden} units"
            if "kernel" in options.only:
                met.append(measure_kernel(network, title, batch, options.rounds))
            if "vectors" in options.only:
                met.append(measure_vectors(network, title, batch, options.rounds, 2))
        for family in ("spline", "rbf") if "vectors" in options.only else ():
            measure_vectors(train(turbine, folder, family), family, batch, options.rounds, 0)
        if "requests" in options.only:
            met.append(measure_requests(served, batch, options))
        if "start" in options.only:
            met.append(measure_start(served, options.rounds))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
